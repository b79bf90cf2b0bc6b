package loader

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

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

// axis narrows a part to the values of one row of the overview.
type axis func(n data.Narrow, overview *data.Table, row int) data.Narrow

// A Marketplace product is only found together with its type.
func byProduct(n data.Narrow, overview *data.Table, row int) data.Narrow {
	n.Product, n.ProductType = overview.Text(data.ProductCode, row), overview.Text(data.ProductType, row)
	return n
}

func bySubscription(n data.Narrow, overview *data.Table, row int) data.Narrow {
	n.Subscription = overview.Text(data.SubscriptionType, row)
	return n
}

func byOwner(n data.Narrow, overview *data.Table, row int) data.Narrow {
	n.Owner = ownerOf(overview, row)
	return n
}

func ownerOf(rows *data.Table, row int) string {
	return cmp.Or(rows.Text(data.BillOwnerID, row), rows.Text(data.OwnerID, row))
}

func axesOf(set data.Dataset) []axis {
	switch set {
	case data.Settlements, data.Instances, data.Items, data.SplitItems, data.AmortizedBill:
		return []axis{byProduct, bySubscription, byOwner}
	case data.Amortized:
		// Earlier months' orders may be of products that this month's overview
		// lacks. Splitting them off first keeps them from spoiling the rest.
		return []axis{bySubscription, byProduct, byOwner}
	}
	return nil
}

// directory is the month's overview, which lists what there is to split by.
type directory struct {
	asked    bool
	overview *data.Snapshot
}

// splitLargeParts splits what is worth it, and what must be. Until the overview
// is in, parts that need not be split walk on.
func (w *walker) splitLargeParts(limit int) error {
	for p := range w.load.root.all() {
		if p.Done || len(p.Parts) > 0 || !w.cannotBeWalked(p) && (limit > 0 || !w.isWorthSplitting(p)) {
			continue
		}
		if w.overview == nil {
			w.askForOverview()
			return nil
		}
		if !w.split(p) && w.exceedsRowLimit(p) {
			if !w.overview.Complete {
				return w.overview.Err
			}
			return data.Fail(data.Incomplete,
				data.Say("This key's operation stops at row %s, and %s has a part of %s rows that cannot be split further.",
					strconv.Itoa(w.limits.RowLimit(w.request.Set)), w.request.Month.String(), strconv.Itoa(p.Total)),
				data.Say("Grant it the RAM action %s.", "bssapi:DescribeInstanceBill"))
		}
	}
	return nil
}

// exceedsRowLimit is also true at the limit, where the count may have been cut
// off like the rows.
func (w *walker) exceedsRowLimit(p *part) bool {
	limit := w.limits.RowLimit(w.request.Set)
	return limit > 0 && p.Total >= limit && p.Cursor != ""
}

// cannotBeWalked also suspects a limit that no document states, once a walk has
// stopped short of its count.
func (w *walker) cannotBeWalked(p *part) bool {
	return w.exceedsRowLimit(p) || w.stoppedAt > 0 && p.Total > w.stoppedAt && p.Cursor != "" && p.Tried < len(axesOf(w.request.Set))
}

// isWorthSplitting reports whether p's walk would outlast the rest of the load.
func (w *walker) isWorthSplitting(p *part) bool {
	whole := p.top().Total
	if w.load.root.ByDay {
		whole *= len(w.load.root.Parts)
	}
	// The walks that it takes to use the quota, and some to spare.
	width := min(1.25*w.options.QPS*p.latency.Seconds(), maxWidth)
	return p.Tried < len(axesOf(w.request.Set)) && p.Narrow.Instance == "" && width > 1.5 &&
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
func (w *walker) split(p *part) bool {
	for axes := axesOf(w.request.Set); p.Tried < len(axes) && w.overview.Complete; p.Tried++ {
		narrows := w.narrowsAlong(axes[p.Tried], p.Narrow)
		// A walk wastes half a page at its end.
		if len(narrows) < 2 || len(narrows)*minPieceRows/8 > p.Total && !w.cannotBeWalked(p) {
			continue
		}
		w.load.clear(p)
		for _, narrow := range narrows {
			p.Parts = append(p.Parts, &part{Narrow: narrow, Total: unknown, Tried: p.Tried + 1})
		}
		return true
	}
	p.Tried = len(axesOf(w.request.Set))
	return false
}

// narrowsAlong lists the parts of n, dearest first, as those tend to be largest.
// It gives none if some rows of the overview would fall in no part.
func (w *walker) narrowsAlong(along axis, n data.Narrow) []data.Narrow {
	amounts, rows, request := map[data.Narrow]data.Money{}, w.overview.Rows, w.request
	for row := range rows.Len() {
		if !holds(n, rows, row) {
			continue
		}
		request.Narrow = along(n, rows, row)
		narrow := w.limits.Served(request).Narrow
		if narrow == n {
			return nil
		}
		amounts[narrow] = amounts[narrow].Add(rows.Number(data.PretaxGrossAmount, row).Abs())
	}
	return slices.SortedFunc(maps.Keys(amounts), func(a, b data.Narrow) int {
		return cmp.Or(amounts[b].Cmp(amounts[a]), cmp.Compare(a.Product, b.Product), cmp.Compare(a.ProductType, b.ProductType),
			cmp.Compare(a.Subscription, b.Subscription), cmp.Compare(a.Owner, b.Owner))
	})
}

// holds reports whether nothing in a row contradicts the filters that splits use.
func holds(n data.Narrow, rows *data.Table, row int) bool {
	agrees := func(filter, value string) bool { return filter == "" || value == "" || filter == value }
	return agrees(n.Product, rows.Text(data.ProductCode, row)) && agrees(n.ProductType, rows.Text(data.ProductType, row)) &&
		agrees(n.Subscription, rows.Text(data.SubscriptionType, row)) && agrees(n.Owner, ownerOf(rows, row))
}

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
