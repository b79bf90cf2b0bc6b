package paging

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

// A part can ask for one page per round trip, which leaves most of the quota
// unused. So a large one is split into pieces that load side by side.

const (
	// Below these sizes a split costs more requests than it saves time.
	minSplitRows = 3600
	minPieceRows = 1200
	maxWidth     = 16
)

// splitLargeParts splits what is worth it, and what must be. Until the overview
// is in, parts that need not be split go on.
func (w *walker) splitLargeParts(ctx context.Context, wanted int) error {
	for p := range w.load.root.all() {
		if !p.hasPagesLeft() {
			continue
		}
		needed := w.needsSplit(p, wanted)
		if !needed && (wanted > 0 || !w.isWorthSplitting(p)) {
			continue
		}
		if w.overview == nil {
			w.askForOverview(ctx)
			return nil
		}
		if !w.split(p, needed) && (p.stoppedByCap || p.Capped) {
			p.forgetSplitsTried() // by the next walk, the overview may have changed
			return w.capError(p)
		}
	}
	return nil
}

// canSplit reports whether p has a split left to try.
func (w *walker) canSplit(p *part) bool {
	return p.Tried < len(w.splits) && (w.overview == nil || w.overview.Complete)
}

// needsSplit reports whether p's pages would not, or might not, reach the rows
// that are wanted. It then waits to be split.
func (w *walker) needsSplit(p *part, wanted int) bool {
	rowCap := w.rowCap()
	wantsPastCap := rowCap > 0 && (wanted == 0 || wanted >= rowCap)
	switch {
	case p.stoppedByCap, p.Capped && wantsPastCap:
		return true
	case p.Cursor == "" || !w.canSplit(p):
		return false
	case wantsPastCap && p.Total > rowCap:
		return true
	}
	// A part that ended short of its count suggests a cap that the source does not know.
	return w.endedEarlyAt > 0 && p.Total > w.endedEarlyAt
}

// isWorthSplitting reports whether p would outlast the rest of the load.
func (w *walker) isWorthSplitting(p *part) bool {
	if !w.canSplit(p) || p.Narrow.Instance != "" {
		return false
	}
	whole := p.top().Total
	if w.load.root.ByDay {
		whole *= len(w.load.root.Parts)
	}
	isLarge := whole > minSplitRows && p.Total > minPieceRows
	hasBarelyBegun := p.rowCount() < p.Total/3
	// The pieces that it takes to use the quota, and some to spare.
	width := min(1.25*w.options.QPS*p.latency.Seconds(), maxWidth)
	outlastsTheRest := width > 1.5 && float64(p.Total)*width > float64(whole)
	// Days of about one size use the quota between them.
	isAmongOtherDays := w.request.Day > 0 && float64(w.options.Loads()) >= width
	return isLarge && hasBarelyBegun && outlastsTheRest && !isAmongOtherDays
}

// split divides p by the first split that is left and yields several pieces.
func (w *walker) split(p *part, needed bool) bool {
	for ; w.canSplit(p); p.Tried++ {
		pieces := w.piecesAlong(w.splits[p.Tried], p)
		// Each piece wastes half a page at its end.
		isWasteful := len(pieces)*minPieceRows/8 > p.Total
		if len(pieces) < 2 || isWasteful && !needed {
			continue
		}
		w.load.discard(p)
		p.Parts = pieces
		return true
	}
	return false
}

// undoSplit gives up a split whose pieces are not the whole. The part starts
// again, which also shows whether its count has moved, and may try its next split.
func (w *walker) undoSplit(p *part) {
	w.options.Log.Info("split given up", "set", w.request.Set, "month", w.request.Month, "product", p.Narrow.Product)
	w.load.discard(p)
	p.Tried++
	p.latency = 0
}

func (p *part) forgetSplitsTried() {
	p.Tried = 0
	if p.isPiece() {
		p.Tried = p.parent.Tried + 1
	}
}

// piecesAlong lists the pieces of p, dearest first, as those tend to be largest.
// It gives none if some rows of the overview would fall in no piece.
func (w *walker) piecesAlong(split data.Split, p *part) []*part {
	amounts := map[data.Narrow]data.Money{}
	rows := w.overview.Rows
	request := w.request
	for row := range rows.Len() {
		if !Matches(p.Narrow, rows, row) {
			continue
		}
		request.Narrow = narrowAlong(split, p.Narrow, rows, row)
		narrow := w.options.Served(request).Narrow
		if narrow == p.Narrow {
			return nil
		}
		amounts[narrow] = amounts[narrow].Add(rows.Number(data.PretaxGrossAmount, row).Abs())
	}
	narrows := slices.SortedFunc(maps.Keys(amounts), func(a, b data.Narrow) int {
		return cmp.Or(amounts[b].Cmp(amounts[a]), cmp.Compare(a.Product, b.Product), cmp.Compare(a.ProductType, b.ProductType),
			cmp.Compare(a.Subscription, b.Subscription), cmp.Compare(a.Owner, b.Owner), cmp.Compare(a.Type, b.Type))
	})
	var pieces []*part
	for _, narrow := range narrows {
		// The overview is of the month, and says nothing of one day.
		charged := narrow.Day == 0 && !amounts[narrow].IsZero()
		pieces = append(pieces, &part{Narrow: narrow, Total: unknown, Tried: p.Tried + 1, Charged: charged, parent: p})
	}
	return pieces
}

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
