package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
)

// The service sends detail rows one day at a time, and each day has nearly as
// many as the month. So a month's first days are read either one by one, or as
// the month less its last days, whichever leaves less to fetch.

// firstDays is one side of a comparison, as it is being read.
type firstDays struct {
	window
	added, taken []monthRows
	status       Status
	extent       data.Extent
}

// inPieces returns the data set in which a month's first days are read piece by
// piece. It is 0 where all the month's days are read at once instead.
func (q Query) inPieces(r data.Reader, daily data.Request) data.Dataset {
	isDetail := slices.Contains(daily.Set.Definition().Splits, data.SplitByProduct)
	if !isDetail || q.Files || q.Day > 0 || q.findsByName() || held.StateOf(r, daily) == held.Yes {
		return 0
	}
	if daily.Set == data.Instances && q.survivesSubtraction() {
		return data.Items // their usage tells a free instance from an absent one
	}
	return daily.Set
}

// survivesSubtraction reports whether a day's row and the month's row of one
// charge agree in all that the query uses. Tags, names and the like may change.
func (q Query) survivesSubtraction() bool {
	lasting := []query.Dimension{
		query.Product, query.ProductDetail, query.Account, query.Subscription, query.Type, query.Item, query.Instance,
		query.Region, query.Currency, query.Payer, query.Month,
	}
	lasting = append(lasting, modelDimensions()...)
	// The parts of a month's row are not exactly the sums of those of its days.
	sharesOut := slices.ContainsFunc(q.categories(), (*category).sharesOut)
	// The account bill, which proves the result, has nothing to say of one instance.
	return len(without(q.needed(), lasting...)) == 0 && !sharesOut && q.Basis != Cash && !isFixed(q.Filter, query.Instance)
}

// planFirstDays reads by the cheaper way. Where the subtraction cannot be proved,
// it takes the other.
func (q Query) planFirstDays(r data.Reader, set data.Dataset, w window) firstDays {
	if set == data.Items && q.survivesSubtraction() && q.subtractionIsCheaper(r, w) {
		if days, holds := q.bySubtraction(r, w); holds {
			return days
		}
	}
	return q.dayByDay(r, set, w)
}

func dayRequest(set data.Dataset, month data.Month, day int) data.Request {
	return data.Request{Set: set, Month: month, Period: data.Daily, Narrow: data.Narrow{Day: day}}
}

// missingDays counts those of a span whose billing items are not at hand.
func missingDays(r data.Reader, month data.Month, product string, first, last int) int {
	count := 0
	for day := first; day <= last; day++ {
		request := dayRequest(data.Items, month, day)
		request.Product = product
		if held.StateOf(r, request) != held.Yes {
			count++
		}
	}
	return count
}

func (q Query) subtractionIsCheaper(r data.Reader, w window) bool {
	product, _, _ := q.Filter.Only(query.Product)
	missingFirst := missingDays(r, w.month, product, 1, w.last)
	month := data.Request{Set: data.Items, Month: w.month}
	ofProduct := month
	ofProduct.Product = product
	last := w.month.DaysBegun(r.Now())
	if held.StateOf(r, ofProduct) != held.Yes {
		return 1+missingDays(r, w.month, product, w.last+1, last) < missingFirst
	}
	if missingFirst > 0 {
		// Offline, the month may have ended for these rows long before now.
		if read := q.read(r, month); read.Complete {
			last = read.Extent.BegunDays(w.month)
		} else if read.Loading {
			last = w.last
		}
	}
	return missingDays(r, w.month, product, w.last+1, last) < missingFirst
}

// readDay keeps to the day, as the answer may be that of the whole month.
func (q Query) readDay(r data.Reader, set data.Dataset, month data.Month, day int) monthRows {
	rows := q.rows(r, dayRequest(set, month, day))
	date := month.Date(day)
	rows.Selection = rows.WhereText(data.BillingDate, func(text string) bool { return text == date })
	return rows
}

func (q Query) dayByDay(r data.Reader, set data.Dataset, w window) firstDays {
	days := firstDays{window: w}
	for day := 1; day <= w.last; day++ {
		rows := q.readDay(r, set, w.month, day)
		if rows.status.Complete() && rows.extent.CompleteDays(w.month) < day {
			rows.status.incomplete = true
			if !rows.status.Loading && rows.status.Err == nil {
				rows.status.Err = q.errOlderDetail(w)
			}
		}
		days.added = append(days.added, rows)
		days.status.include(rows.status)
		days.extent = rows.extent
	}
	return days
}

// bySubtraction reports false once it is known not to give the window's rows.
func (q Query) bySubtraction(r data.Reader, w window) (days firstDays, holds bool) {
	days = q.monthAndLastDays(r, w)
	// The proof is of whole products, whatever else the filter narrows.
	products := q.derived(Bill)
	products.Filter = q.Filter.Without(func(t query.Term) bool { return t.Dimension != query.Product })
	bill := products.rows(r, data.Request{Set: data.AccountBill, Month: w.month, Period: data.Daily})
	switch {
	case days.status.hasFailed():
		return days, !days.status.isOutOfReach()
	case bill.status.hasFailed():
		return days, false
	case !days.status.Complete():
		return days, true
	case !bill.status.Complete() || days.status.Loading || bill.status.Loading:
		// Rows that are being replaced cannot be set against those that have been.
		days.status.include(Status{Loading: true, incomplete: true})
		return days, true
	}
	if older := days.olderPieces(); len(older) > 0 {
		days.status.include(Status{Loading: true, incomplete: true})
		return days, !slices.ContainsFunc(older, func(request data.Request) bool { return !held.Renew(r, request) })
	}
	reachesWindow := min(days.extent.CompleteDays(w.month), bill.extent.CompleteDays(w.month)) >= w.last
	bill.Selection = bill.WhereText(data.BillingDate, w.holds)
	return days, reachesWindow && products.monthAndLastDays(r, w).addsUpTo(bill.Selection)
}

// olderPieces lists those that were fetched well before the others. A correction
// in between could move money within a product, which no sum would show.
func (d firstDays) olderPieces() []data.Request {
	pieces := slices.Concat(d.added, d.taken)
	newest := slices.MaxFunc(pieces, func(a, b monthRows) int { return a.extent.AsOf.Compare(b.extent.AsOf) })
	var older []data.Request
	for _, piece := range pieces {
		if newest.extent.AsOf.Sub(piece.extent.AsOf) > time.Hour {
			older = append(older, piece.request)
		}
	}
	return older
}

func (q Query) monthAndLastDays(r data.Reader, w window) firstDays {
	month := q.rows(r, data.Request{Set: data.Items, Month: w.month})
	month.Selection = withoutRoundingRows(month.Selection)
	days := firstDays{window: w, added: []monthRows{month}, status: month.status, extent: month.extent}
	last := w.month.DaysBegun(r.Now())
	if month.status.Complete() && !month.status.Loading {
		last = month.extent.BegunDays(w.month)
	}
	var ofDays Status
	for day := w.last + 1; day <= last; day++ {
		rows := q.readDay(r, data.Items, w.month, day)
		rows.Selection = withoutRoundingRows(rows.Selection)
		days.taken = append(days.taken, rows)
		ofDays.include(rows.status)
	}
	// Which days are needed is not known yet, so one that is lacking is no failure.
	if month.status.Loading && !month.status.Complete() {
		return days
	}
	days.status.include(ofDays)
	return days
}

// addsUpTo compares each product's payable amount and list price with the account
// bill's. They differ if the month moved between two requests.
func (d firstDays) addsUpTo(bill query.Selection) bool {
	const plus, minus = 0, 1
	for _, field := range []data.Field{data.PretaxAmount, data.PretaxGrossAmount} {
		part := func(rows query.Selection, sign int) query.Part {
			measures := make([]*data.NumberColumn, 2)
			measures[sign] = rows.Table.Numbers(field)
			return query.Part{Selection: rows, Measures: measures}
		}
		parts := []query.Part{part(d.added[0].Selection, plus), part(bill, minus)}
		for _, day := range d.taken {
			parts = append(parts, part(day.Selection, minus))
		}
		products := query.Group(parts, query.Product)
		allowed := roundingIn(bill, field, d.last)
		for g := range products.Len() {
			if products.Sum(g, plus).Sub(products.Sum(g, minus)).Abs().Cmp(allowed) > 0 {
				return false
			}
		}
	}
	return true
}

// roundingIn allows a cent a day to an account bill that is all in whole cents.
func roundingIn(bill query.Selection, field data.Field, days int) data.Money {
	for _, row := range bill.Rows {
		if amount := bill.Table.Number(field, int(row)); amount != amount.Trunc(2) {
			return data.Money{}
		}
	}
	return cent.Times(int64(days))
}
