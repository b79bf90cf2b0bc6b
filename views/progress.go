package views

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
)

// Progress words how far a load has come: by its rows if it has many, and
// otherwise by its requests.
func Progress(look Look, p loader.Progress) (label string, fraction float64) {
	const onePage = 300
	done, all := p.Done, p.Requests
	if p.Expected > onePage && p.Rows < p.Expected {
		done, all = p.Rows, p.Expected
	}
	return DatasetTitle(look, p.Set) + " " + Count(done) + " / " + Count(all), float64(done) / float64(max(all, 1))
}

// DatasetTitle names a data set in a word.
func DatasetTitle(look Look, set data.Dataset) string { return look.Say(set.Definition().Title) }
