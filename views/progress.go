package views

import (
	"time"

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
	fraction = float64(done) / float64(max(all, 1))
	if p.Remaining > 0 {
		return DatasetTitle(look, p.Set) + " · " + look.T("about %s left", Duration(look, p.Remaining)), fraction
	}
	return DatasetTitle(look, p.Set) + " " + Count(done) + " / " + Count(all), fraction
}

// Duration words an estimate, in steps coarse enough to hold still.
func Duration(look Look, d time.Duration) string {
	const step = 5 * time.Second
	if d < 100*time.Second {
		return look.T("%s s", Count(int(max(d.Round(step), step).Seconds())))
	}
	return look.T("%s min", Count(int(d.Round(time.Minute).Minutes())))
}

// DatasetTitle names a data set in a word.
func DatasetTitle(look Look, set data.Dataset) string { return look.Say(set.Definition().Title) }
