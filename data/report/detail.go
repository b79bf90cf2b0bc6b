package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// detailParts reads both sides at the finest level there is. Each account has two
// parts, the earlier side first.
func (q Query) detailParts(r data.Reader, c compared) (parts []query.Part, status Status) {
	q.background = true
	status = q.eachPayer(r, func(r data.Reader) Status {
		both, status := q.finestDetail(r, c)
		parts = append(parts, both...)
		return status
	})
	return parts, status
}

func (q Query) finestDetail(r data.Reader, c compared) ([]query.Part, Status) {
	if set := q.cheapest(q.Span.Last, false).Set; set == data.Amortized || set == data.SplitItems {
		return q.detailOf(r, c, set)
	}
	parts, status := q.detailOf(r, c, data.Items)
	if data.KindOf(status.Err) == data.Unavailable {
		return q.detailOf(r, c, data.Instances)
	}
	return parts, status
}

func (q Query) detailOf(r data.Reader, c compared, set data.Dataset) (parts []query.Part, status Status) {
	both := q.sideRows(r, c.sides, set)
	for place, w := range []window{c.before, c.after} {
		rows := both[place]
		// Older detail would leave the days that it lacks to "rounding".
		needed := min(w.lastDay(), c.extents[payerOf(r)][place].CompleteDays(w.month))
		if rows.status.Complete() && rows.extent.CompleteDays(w.month) < needed {
			rows.status.incomplete = true
			if !rows.status.Loading {
				rows.status.Err = cmp.Or(rows.status.Err, q.errOlderDetail(w))
			}
		}
		measures := make([]*data.NumberColumn, 2*sideMeasures)
		if rows.status.Complete() {
			prices := q.priceMeasures(rows.Selection, &rows.status)
			own := measures[place*sideMeasures:]
			own[sideCost] = prices[costMeasure]
			own[sideList] = prices[listMeasure]
			if slices.Contains(q.By, query.Item) {
				own[sideUsage] = usages(rows.Selection)
			}
		}
		parts = append(parts, query.Part{Selection: rows.Selection, Measures: measures})
		status.include(rows.status)
	}
	return parts, status
}

func (q Query) errOlderDetail(w window) error {
	advice := data.Say("Run alicost sync --daily where the API can be reached, or leave out --offline.")
	if q.Files {
		advice = data.Say("Open a later export, or choose an earlier day.")
	}
	cause := data.Say("The causes are left out: the detail rows do not hold all of %s.", w.String())
	return data.Fail(data.Unavailable, cause, advice)
}
