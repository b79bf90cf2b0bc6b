package loader

import (
	"cmp"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

// A walk can ask for one page per round trip, which leaves most of the quota
// unused. So a large one is split into walks that run side by side. The parts
// are proved to be the whole when each holds only its own rows and their counts
// add up to the unsplit count.

const (
	// Below these sizes a split costs more requests than it saves time.
	minSplitRows = 3600
	minPieceRows = 1200
	maxWidth     = 16
)

// narrowAlong narrows n to the value that one row of the overview has for a split.
func narrowAlong(split data.Split, n data.Narrow, overview *data.Table, row int) data.Narrow {
	switch split {
	case data.SplitByProduct:
		n.Product = overview.Text(data.ProductCode, row)
		// A Marketplace product is only found together with its type. But no filter
		// finds a blank type alone, so a product that has one stays in one part.
		if n.ProductType == "" && !hasBlankType(overview, n.Product) {
			n.ProductType = overview.Text(data.ProductType, row)
		}
	case data.SplitBySubscription:
		n.Subscription = overview.Text(data.SubscriptionType, row)
	case data.SplitByOwner:
		n.Owner = ownerOf(overview, row)
	case data.SplitByType:
		n.Type = overview.Text(data.Item, row)
	}
	return n
}

func hasBlankType(overview *data.Table, product string) bool {
	for row := range overview.Len() {
		if overview.Text(data.ProductType, row) == "" && overview.Text(data.ProductCode, row) == product {
			return true
		}
	}
	return false
}

func ownerOf(rows *data.Table, row int) string {
	return cmp.Or(rows.Text(data.BillOwnerID, row), rows.Text(data.OwnerID, row))
}

func axesOf(set data.Dataset) []data.Split { return set.Definition().Splits }

// directory is the month's overview, which lists what there is to split by.
type directory struct {
	asked    bool
	overview *data.Snapshot
}

// splitLargeParts splits what is worth it, and what must be. Until the overview
// is in, parts that need not be split walk on.
func (w *walker) splitLargeParts(limit int) error {
	for p := range w.load.root.all() {
		if p.Done || len(p.Parts) > 0 {
			continue
		}
		needed := w.needsSplit(p, limit)
		if !needed && (limit > 0 || !w.isWorthSplitting(p)) {
			continue
		}
		if w.overview == nil {
			w.askForOverview()
			return nil
		}
		if !w.split(p, needed) && (p.stopped || p.Capped) {
			return w.capError(p)
		}
	}
	return nil
}

// canSplit reports whether p has a split left to try.
func (w *walker) canSplit(p *part) bool {
	return p.Tried < len(axesOf(w.request.Set)) && (w.overview == nil || w.overview.Complete)
}

// needsSplit reports whether p's walk would not, or might not, reach the rows
// that are wanted. It then waits to be split.
func (w *walker) needsSplit(p *part, limit int) bool {
	rowCap, _ := w.rowCap()
	wantsPastCap := rowCap > 0 && (limit == 0 || limit >= rowCap)
	switch {
	case p.stopped, p.Capped && wantsPastCap:
		return true
	case p.Cursor == "" || !w.canSplit(p):
		return false
	case wantsPastCap && p.Total > rowCap:
		return true
	}
	// A walk that stopped short of its count suggests a cap that nobody knew of.
	return w.stoppedAt > 0 && p.Total > w.stoppedAt
}

// isWorthSplitting reports whether p's walk would outlast the rest of the load.
func (w *walker) isWorthSplitting(p *part) bool {
	whole := p.top().Total
	if w.load.root.ByDay {
		whole *= len(w.load.root.Parts)
	}
	// The walks that it takes to use the quota, and some to spare.
	width := min(1.25*w.options.QPS*p.latency.Seconds(), maxWidth)
	return w.canSplit(p) && p.Narrow.Instance == "" && width > 1.5 &&
		whole > minSplitRows && p.Total > minPieceRows && p.rowCount() < p.Total/3 && float64(p.Total)*width > float64(whole)
}

func (w *walker) askForOverview() {
	if w.asked {
		return
	}
	w.asked = true
	w.fetchers.Go(func() {
		var overview data.Snapshot
		want := data.Want{Background: w.entry.claim.background.Load()}
		read := func(r data.Reader) { overview = r.Read(data.Request{Set: data.Overview, Month: w.request.Month}, want) }
		if w.Settle(w.ctx, read, nil) == nil {
			w.send(w.ctx, func() error {
				w.overview = &overview
				return nil
			})
		}
	})
}

// split divides p along the first axis that is left and yields several parts.
func (w *walker) split(p *part, needed bool) bool {
	for axes := axesOf(w.request.Set); w.canSplit(p); p.Tried++ {
		parts := w.partsAlong(axes[p.Tried], p)
		// A walk wastes half a page at its end.
		if len(parts) < 2 || len(parts)*minPieceRows/8 > p.Total && !needed {
			continue
		}
		w.load.clear(p)
		p.Parts = parts
		return true
	}
	return false
}

// partsAlong lists the parts of p, dearest first, as those tend to be largest.
// It gives none if some rows of the overview would fall in no part.
func (w *walker) partsAlong(split data.Split, p *part) []*part {
	amounts := map[data.Narrow]data.Money{}
	rows := w.overview.Rows
	request := w.request
	for row := range rows.Len() {
		if !holds(p.Narrow, rows, row) {
			continue
		}
		request.Narrow = narrowAlong(split, p.Narrow, rows, row)
		narrow := w.limits.Served(request).Narrow
		if narrow == p.Narrow {
			return nil
		}
		amounts[narrow] = amounts[narrow].Add(rows.Number(data.PretaxGrossAmount, row).Abs())
	}
	narrows := slices.SortedFunc(maps.Keys(amounts), func(a, b data.Narrow) int {
		return cmp.Or(amounts[b].Cmp(amounts[a]), cmp.Compare(a.Product, b.Product), cmp.Compare(a.ProductType, b.ProductType),
			cmp.Compare(a.Subscription, b.Subscription), cmp.Compare(a.Owner, b.Owner), cmp.Compare(a.Type, b.Type))
	})
	var parts []*part
	for _, narrow := range narrows {
		// The overview is of the month, and says nothing of one day.
		charged := narrow.Day == 0 && !amounts[narrow].IsZero()
		parts = append(parts, &part{Narrow: narrow, Total: unknown, Tried: p.Tried + 1, Charged: charged})
	}
	return parts
}

// holds reports whether nothing in a row contradicts the filters that splits use.
func holds(n data.Narrow, rows *data.Table, row int) bool {
	return agrees(n.Product, rows.Text(data.ProductCode, row)) &&
		agrees(n.ProductType, rows.Text(data.ProductType, row)) &&
		agrees(n.Subscription, rows.Text(data.SubscriptionType, row)) &&
		agrees(n.Owner, ownerOf(rows, row)) &&
		agrees(n.Type, rows.Text(data.Item, row))
}

func agrees(filter, value string) bool { return filter == "" || value == "" || filter == value }

func (p *part) holdsOnlyItsOwn(rows *data.Table) bool {
	for row := range rows.Len() {
		if !holds(p.Narrow, rows, row) {
			return false
		}
	}
	return true
}

// refute gives up a split whose parts are not the whole. The part starts again,
// which also shows whether its count has moved, and may try its next axis.
func (w *walker) refute(p *part) {
	w.options.Log.Info("split given up", "set", w.request.Set, "month", w.request.Month, "product", p.Narrow.Product)
	w.load.clear(p)
	p.Tried, p.latency = p.Tried+1, 0
}
