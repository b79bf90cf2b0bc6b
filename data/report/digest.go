package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// DigestQuery says what a digest is of. Its Query has no kind.
type DigestQuery struct {
	Query
	// IsLatest says that nobody chose the month: it is the latest that the source has.
	IsLatest bool
	// Offline says that rows which are unavailable could have been fetched.
	Offline bool
}

// Digest is what a daily message tells. A part that is missing is among its Gaps.
type Digest struct {
	// Status is the bill's. Nothing else is filled in until that is complete.
	Status Status
	Basis  Basis

	// Months holds the month and, while that has no complete day, the one before.
	Months      []DigestMonth
	LastDay     []DigestDay // by currency
	Movers      []Mover     // by currency, the largest first
	Comparison  *Comparison // behind the movers
	UnusualDays []UnusualDay
	// UnusualSince is the first day that was looked at, or "" if none could be.
	UnusualSince string
	Lapses       DigestLapses

	Gaps     []DigestGap
	Notes    []data.Phrase // what the figures leave out or assume
	Warnings []data.Phrase // why they may be wrong
	// AsOf is how far the oldest rows reach, where that is not the present. IsOld
	// says that they are too old to show that all is well.
	AsOf  time.Time
	IsOld bool
	// OldParts names the parts that AsOf is of, unless it is of the bill itself.
	OldParts []data.Phrase
}

// Refusal returns why the digest may not be passed on, or nil.
func (d Digest) Refusal() error { return (&Result{Status: d.Status}).Refusal() }

// DigestMonth is how one month stands.
type DigestMonth struct {
	Month     data.Month
	Measure   data.Phrase
	State     State
	IsOver    bool
	Totals    []DigestTotal // by currency
	Forecasts []Forecast
	Budgets   []Spending
}

// DigestTotal is a month's cost in one currency.
type DigestTotal struct {
	Currency string
	Amount   data.Money
}

// DigestGap is why some parts of a digest are missing, or out of date.
type DigestGap struct {
	Parts []data.Phrase
	Err   error
	// IsStale says that the parts are there, but from before a refresh that failed.
	IsStale bool
	// IsFault is false where the source cannot have the parts, so that there is nothing to mend.
	IsFault bool
}

// ValidateDigest refuses a query whose bill could be honoured only in part.
func (q Query) ValidateDigest(now time.Time) error {
	switch {
	case q.Span.IsRange():
		return data.Fail(data.BadInput, data.Say("These figures take one month, not the range %s.", q.Span.String()),
			data.Say("Leave out --month, or name one month."))
	case q.Span.Last > data.MonthOf(now):
		return data.Fail(data.BadInput, data.Say("%s has not begun.", q.Span.String()), data.Say("Choose an earlier one."))
	}
	return q.derived(Bill).Validate()
}

// digester fills in a Digest.
type digester struct {
	*Digest
	reader data.Reader
	asked  DigestQuery
}

// RunDigest computes a digest, from the functions behind the reports.
func RunDigest(r data.Reader, asked DigestQuery) Digest {
	asked.Basis = cmp.Or(asked.Basis, Payable)
	d := digester{&Digest{Basis: asked.Basis}, r, asked}
	q := asked.derived(Bill)
	bill := Run(r, q)
	d.Status = bill.Status
	if !bill.Status.Complete() {
		return *d.Digest
	}
	d.admit(data.Say("the bill"), bill.Status)
	extent := q.leastExtent(r)
	d.checkReach(extent)
	isBillOld := !d.AsOf.IsZero()
	d.addMonth(bill)
	// On the 1st and 2nd, the last complete day is in the month before.
	if extent.CompleteDays(q.Span.Last) == 0 {
		q.Span = data.Only(q.Span.Last - 1)
		if before := Run(r, q); d.admit(data.Say("the month before"), before.Status) {
			d.addMonth(before)
		}
	}
	d.addDays(q)
	d.addMovers(q)
	d.addLapses()
	if isBillOld {
		d.OldParts = nil
	}
	return *d.Digest
}

// admit notes a part's failure, age and warnings, and reports whether it is whole.
func (d digester) admit(part data.Phrase, status Status) bool {
	if status.Err != nil {
		d.addGap(part, status.Err, status.Complete())
	}
	// One account's lack of a feature must not hide another's fault.
	for _, absent := range status.absent() {
		d.addGap(part, absent.cause, false)
	}
	if !status.Complete() {
		return false
	}
	d.Warnings = withNew(d.Warnings, status.Warnings()...)
	if status.State() == Stale {
		d.reachesOnly(status.Fetched, oldCache)
		d.OldParts = withNew(d.OldParts, part)
	}
	return true
}

// admitList is admit for a list of alerts, which is worth having even without some of several accounts.
func (d digester) admitList(part data.Phrase, list *Result) bool {
	return d.admit(part, list.Status) || list.LacksOnlyMissing()
}

// leastExtent returns how far the rows reach in every account that has them.
func (q Query) leastExtent(r data.Reader) (least data.Extent) {
	q.eachPayer(r, func(r data.Reader) Status {
		if own := q.costs(r); own.status.Complete() {
			least.AsOf = earliest(least.AsOf, own.extent.AsOf)
			least.CompleteUntil = earliest(least.CompleteUntil, own.extent.CompleteUntil)
		}
		return Status{}
	})
	return least
}

// addGap counts the same cause once.
func (d digester) addGap(part data.Phrase, err error, isStale bool) {
	at := slices.IndexFunc(d.Gaps, func(g DigestGap) bool { return causeOf(g.Err) == causeOf(err) && g.IsStale == isStale })
	if at < 0 {
		kind := data.KindOf(err)
		cannotHave := kind == data.NotEnabled || kind == data.OutOfRange || kind == data.Unavailable && !d.asked.Offline
		at = len(d.Gaps)
		d.Gaps = append(d.Gaps, DigestGap{Err: err, IsStale: isStale, IsFault: isStale || !cannotHave})
	}
	d.Gaps[at].Parts = withNew(d.Gaps[at].Parts, part)
}

// canApply reports whether a part takes the whole filter. One that does not is
// left out, since its figures would answer another question.
func (d digester) canApply(part data.Phrase, q Query) bool {
	honoured, _ := q.honoured()
	if len(honoured.Ignored) > 0 {
		cause := data.Say("These figures cannot be filtered by %s.", honoured.Ignored.String())
		d.addGap(part, data.Fail(data.NotEnabled, cause, data.Phrase{}), false)
	}
	return len(honoured.Ignored) == 0
}

// The ages from which rows are an alert. Exports come a day or two late.
const (
	oldCache = 24 * time.Hour
	oldFiles = 3 * 24 * time.Hour
)

// checkReach finds rows that are not stale, and yet say nothing of today: files,
// and a closed month that is the last in the cache.
func (d digester) checkReach(extent data.Extent) {
	month := d.asked.Span.Last
	current := data.MonthOf(d.reader.Now())
	reach := earliest(extent.AsOf, (month + 1).Day(1))
	switch {
	case !d.asked.IsLatest && month < current:
	case d.asked.Files:
		d.reachesOnly(reach, oldFiles)
	case month < current:
		d.reachesOnly(reach, oldCache)
	}
}

func (d digester) reachesOnly(asOf time.Time, limit time.Duration) {
	d.AsOf = earliest(d.AsOf, asOf)
	d.IsOld = d.IsOld || d.reader.Now().Sub(asOf) > limit
}

func (d digester) addMonth(bill *Result) {
	q := bill.Query
	month := DigestMonth{
		Month: q.Span.Last, Measure: q.costTitle(bill.Status), State: bill.Status.State(),
		IsOver: bill.Status.CompleteThrough() == "",
	}
	for _, total := range bill.Totals {
		if amount, isKnown := bill.TotalAmount(total.Currency).Value(); isKnown {
			month.Totals = append(month.Totals, DigestTotal{total.Currency, amount})
		}
	}
	d.Notes = withNew(d.Notes, bill.Notes...)
	if len(d.Months) == 0 && !month.IsOver {
		month.Forecasts = d.forecasts(q)
	}
	month.Budgets = d.budgets(q)
	d.Months = append(d.Months, month)
}

func (d digester) forecasts(q Query) []Forecast {
	part := data.Say("the forecast")
	if q.readsAmortized() {
		d.Notes = withNew(d.Notes, data.Say("Amortized cost has no forecast."))
		return nil
	}
	if !d.canApply(part, q.derived(Unusual)) {
		return nil
	}
	outlook := q.outlook(d.reader)
	if !d.admit(part, outlook.status) {
		return nil
	}
	d.Notes = withNew(d.Notes, outlook.notes...)
	all := outlook.forecasts()
	if outlook.canForecast && len(all) < len(outlook.currencies()) {
		d.Notes = withNew(d.Notes, data.Say("Too few days of usage to forecast %s.", q.Span.String()))
	}
	return all
}

// budgets go by their own filters and the payable amount, as in check. Each is
// run alone, so that one with a mistake hides no other.
func (d digester) budgets(q Query) []Spending {
	q = q.derived(Budgets)
	q.Filter = nil
	var all []Spending
	for _, budget := range d.asked.Budgets {
		part := data.Say("the budget %s", budget.Name)
		q.Budgets = []Budget{budget}
		result := Run(d.reader, q)
		for _, loss := range result.Losses {
			d.addGap(data.Say("the forecasts of budgets"), loss, false)
		}
		if d.admit(part, result.Status) {
			all = append(all, result.Spendings...)
			d.Notes = withNew(d.Notes, result.Notes...)
		}
	}
	return all
}
