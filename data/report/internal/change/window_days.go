package change

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// The service sends detail rows one day at a time, and each day has nearly as
// many as the month. So a window's days are read either one by one, or as
// the month less its other days, whichever leaves less to fetch.

// windowDays is one window of a comparison, as it is being read in a scope of its own.
type windowDays struct {
	scope.Account
	Window
	added, taken []scan.Rows
	extent       data.Extent
}

func (d windowDays) rows(parts ...query.Selection) windowRows {
	return windowRows{Account: d.Account, Window: d.Window, parts: parts, extent: d.extent}
}

// inPieces returns the data set in which a window's days are read piece by
// piece. It is 0 where all the month's days are read at once instead.
func (q Question) inPieces(a scope.Account, daily data.Request) data.Dataset {
	isDetail := slices.Contains(daily.Set.Definition().Splits, data.SplitByProduct)
	if !isDetail || !q.mayReadSingleDays(a.Scope) || a.Held(daily) == held.Yes {
		return 0
	}
	if daily.Set == data.Instances && q.survivesSubtraction(a) {
		return data.Items // their usage tells a free instance from an absent one
	}
	return daily.Set
}

// mayReadSingleDays reports that a month's days can be asked for one by one, and that it may pay.
func (q Question) mayReadSingleDays(s scope.Scope) bool {
	return s.Source.IsMetered && !q.isOneDay && !scan.FindsByName(s, q.Question)
}

// survivesSubtraction reports whether a day's row and the month's row of one
// charge agree in all that the question uses. Tags, names and the like may change.
func (q Question) survivesSubtraction(a scope.Account) bool {
	lasting := []query.Dimension{
		query.Product, query.ProductDetail, query.Account, query.Subscription, query.Type, query.Item, query.Instance,
		query.Region, query.Currency, query.Payer, query.Month,
	}
	lasting = append(lasting, ask.ModelDimensions()...)
	// The parts of a month's row are not exactly the sums of those of its days.
	sharesOut := slices.ContainsFunc(a.Categories.UsedBy(q.Question), (*category.Category).SharesOut)
	isLasting := len(ask.Without(a.Categories.Needed(q.Question), lasting...)) == 0
	// The account bill, which proves the result, has nothing to say of one instance.
	return isLasting && !sharesOut && q.Basis != ask.Cash && !ask.IsFixed(q.Filter, query.Instance)
}

// planDays reads by the cheaper way. Where the subtraction cannot be proved,
// it takes the other.
func (q Question) planDays(a scope.Account, set data.Dataset, w Window) windowDays {
	// Only a subtraction that goes below zero shows a month's usage that is no sum of its days'.
	isUsageUnproved := slices.Contains(q.By, query.Item) && w.otherDays(w.Month.Days()) == 0
	if set == data.Items && !isUsageUnproved && q.survivesSubtraction(a) && q.subtractionIsCheaper(a, w) {
		if days, holds := q.bySubtraction(a, w); holds {
			return days
		}
	}
	return q.dayByDay(a, set, w)
}

// missingDays counts those whose billing items are not at hand.
func missingDays(s scope.Scope, w Window, product string, days reach.Days) int {
	count := 0
	for day := range days.All() {
		request := scan.DayRequest(data.Items, w.date(day))
		request.Product = product
		if s.Held(request) != held.Yes {
			count++
		}
	}
	return count
}

func (q Question) subtractionIsCheaper(a scope.Account, w Window) bool {
	product, _, _ := q.Filter.Only(query.Product)
	missingOwn := missingDays(a.Scope, w, product, w.ownDays())
	month := data.Request{Set: data.Items, Month: w.Month}
	ofProduct := month
	ofProduct.Product = product
	last := w.Month.DaysBegun(a.Now())
	if a.Held(ofProduct) != held.Yes {
		return 1+missingDays(a.Scope, w, product, w.otherDays(last)) < missingOwn
	}
	if missingOwn > 0 && missingDays(a.Scope, w, product, w.otherDays(w.Last)) < missingOwn {
		// Offline, the month may have ended for these rows long before now.
		if read := scan.Peek(a, q.Question, month); read.Complete {
			last = read.Extent.BegunDays(w.Month)
		} else if read.Loading {
			last = w.Last
		}
	}
	return missingDays(a.Scope, w, product, w.otherDays(last)) < missingOwn
}

func (q Question) dayByDay(a scope.Account, set data.Dataset, w Window) windowDays {
	days := windowDays{Account: a.Child(), Window: w}
	for day := range w.ownDays().All() {
		own := a.Child()
		rows := scan.ReadDay(own, q.Question, set, w.date(day))
		if own.Complete() && rows.Extent.CompleteDays(w.Month) < day {
			withholdOlderDetail(own, w)
		}
		days.Include(own.Status)
		days.added = append(days.added, rows)
		days.extent = rows.Extent
	}
	return days
}

// bySubtraction reports false once it is known not to give the window's rows.
func (q Question) bySubtraction(a scope.Account, w Window) (days windowDays, holds bool) {
	days = q.monthAndOtherDays(a, w)
	// The proof is of whole products, whatever else the filter narrows.
	products := Question{Question: q.Bill()}
	products.Filter = ask.TermsOn(q.Filter, query.Product)
	proof := a.Child()
	bill := scan.Read(proof, products.Question, scan.DailyBill(w.Month))
	switch {
	case days.HasFailed():
		return days, !days.IsOutOfReach()
	case proof.HasFailed():
		return days, false
	case !days.Complete():
		return days, true
	case !proof.Complete() || days.Loading || proof.Loading:
		// Rows that are being replaced cannot be set against those that have been.
		days.AwaitIf(true)
		return days, true
	}
	if older := days.olderPieces(); len(older) > 0 {
		days.AwaitIf(true)
		return days, !slices.ContainsFunc(older, func(request data.Request) bool { return !a.Renew(request) })
	}
	reachesWindow := min(days.extent.CompleteDays(w.Month), bill.Extent.CompleteDays(w.Month)) >= w.Last
	return days, reachesWindow && products.monthAndOtherDays(a, w).addsUpTo(bill.WhereText(data.BillingDate, w.holds))
}

// olderPieces lists those that were fetched well before the others. A correction
// in between could move money within a product, which no sum would show.
func (d windowDays) olderPieces() []data.Request {
	pieces := slices.Concat(d.added, d.taken)
	newest := slices.MaxFunc(pieces, func(a, b scan.Rows) int { return a.Extent.AsOf.Compare(b.Extent.AsOf) })
	var older []data.Request
	for _, piece := range pieces {
		if newest.Extent.AsOf.Sub(piece.Extent.AsOf) > time.Hour {
			older = append(older, piece.Request)
		}
	}
	return older
}

func (q Question) monthAndOtherDays(a scope.Account, w Window) windowDays {
	days := windowDays{Account: a.Child(), Window: w}
	month := scan.Read(days.Account, q.Question, data.Request{Set: data.Items, Month: w.Month})
	month.Selection = detail.WithoutRoundingRows(month.Selection)
	days.added = []scan.Rows{month}
	days.extent = month.Extent
	last := w.Month.DaysBegun(a.Now())
	if days.Complete() && !days.Loading {
		last = month.Extent.BegunDays(w.Month)
	}
	otherDays := a.Child()
	for day := range w.otherDays(last).All() {
		rows := scan.ReadDay(otherDays, q.Question, data.Items, w.date(day))
		rows.Selection = detail.WithoutRoundingRows(rows.Selection)
		days.taken = append(days.taken, rows)
	}
	// Until it is known which days are needed, one that is lacking is no failure.
	if !days.IsAwaited() {
		days.Include(otherDays.Status)
	}
	return days
}

// addsUpTo compares each product's payable amount and list price with the account
// bill's. They differ if the month moved between two requests.
func (d windowDays) addsUpTo(bill query.Selection) bool {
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
		allowed := roundingIn(bill, field, d.dates().Len())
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
	return figure.Cent.Times(int64(days))
}
