package views

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
)

// Progress words how far a load has come: by its rows if it has many, and
// otherwise by its requests.
func Progress(look Look, p loader.Progress) (label string, fraction float64) {
	const onePage = 300
	if p.Expected > onePage && p.Rows < p.Expected {
		return DatasetTitle(look, p.Set) + " " + Count(p.Rows) + " / " + Count(p.Expected), float64(p.Rows) / float64(p.Expected)
	}
	return DatasetTitle(look, p.Set) + " " + Count(p.Done) + " / " + Count(p.Requests), float64(p.Done) / float64(max(p.Requests, 1))
}

// DatasetTitle names a data set in a word.
func DatasetTitle(look Look, set data.Dataset) string {
	switch set {
	case data.Overview, data.Balance:
		return look.T("bills")
	case data.Settlements:
		return look.T("lines")
	case data.AccountBill:
		return look.T("days")
	case data.Instances:
		return look.T("instances")
	case data.Items, data.SplitItems:
		return look.T("items")
	case data.Amortized, data.AmortizedBill:
		return look.T("amortized")
	}
	return look.T("plans")
}
