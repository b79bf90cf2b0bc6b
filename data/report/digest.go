package report

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/forecast"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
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
	case !q.Dates.IsZero():
		return ask.LeaveOut(data.Say("These figures take whole months, not the days %s.", q.Dates.String()))
	case q.Span.IsRange():
		return data.Fail(data.BadInput, data.Say("These figures take one month, not the range %s.", q.Span.String()),
			data.Say("Leave out --month, or name one month."))
	case q.Span.Last > data.MonthOf(now):
		return data.Fail(data.BadInput, data.Say("%s has not begun.", q.Span.String()), data.Say("Choose an earlier one."))
	}
	return q.derived(Bill).Validate()
}

// digester fills in a Digest. Its scope gathers the notes, the warnings and the gaps.
type digester struct {
	*Digest
	scope scope.Scope
	asked DigestQuery
}

// RunDigest computes a digest, from the functions behind the reports.
func RunDigest(r data.Reader, asked DigestQuery) Digest {
	asked.Basis = cmp.Or(asked.Basis, Payable)
	d := digester{&Digest{Basis: asked.Basis}, asked.scope(r), asked}
	bill := answer(d.scope, asked.derived(Bill))
	d.Status = bill.Status
	if bill.Status.Complete() {
		d.addParts(bill)
		d.Notes = notesOf(d.scope.Status)
		d.Warnings = d.scope.Notices.Texts(notice.Warning)
		d.Gaps = d.gaps()
	}
	return *d.Digest
}

func (d digester) addParts(bill *Result) {
	q := d.asked.derived(Bill)
	d.admit(data.Say("the bill"), bill.Status.inner())
	extent := cost.LeastExtent(d.scope, q.question())
	d.checkReach(extent)
	isBillOld := !d.AsOf.IsZero()
	d.addMonth(bill)
	// On the 1st and 2nd, the last complete day is in the month before.
	if extent.CompleteDays(q.Span.Last) == 0 {
		q.Span = data.Only(q.Span.Last - 1)
		if before := answer(d.scope, q); d.admit(data.Say("the month before"), before.Status.inner()) {
			d.addMonth(before)
		}
	}
	d.addDays(q)
	d.addMovers(q)
	d.addLapses()
	if isBillOld {
		d.OldParts = nil
	}
}

// admit notes a part's failure, age and warnings, and reports whether it is whole.
func (d digester) admit(part data.Phrase, status *scope.Status) bool {
	if status.Err != nil && status.Complete() {
		d.scope.Notices.Add(notice.Notice{Severity: notice.Outdated, Text: part, Err: status.Err})
	} else if status.Err != nil {
		d.addGap(part, status.Err)
	}
	// One account's lack of a feature must not hide another's fault.
	for _, cause := range status.Notices.Errors(notice.Absence) {
		d.addGap(part, cause)
	}
	if !status.Complete() {
		return false
	}
	d.scope.PassOn(status, notice.Warning)
	if status.IsStale {
		d.reachesOnly(status.Fetched, oldCache)
		if !slices.ContainsFunc(d.OldParts, func(p data.Phrase) bool { return p.String() == part.String() }) {
			d.OldParts = append(d.OldParts, part)
		}
	}
	return true
}

// admitList is admit for a list of alerts, which is worth having even without some of several accounts.
func (d digester) admitList(part data.Phrase, list *Result) bool {
	return d.admit(part, list.Status.inner()) || list.LacksOnlyMissing()
}

func (d digester) addGap(part data.Phrase, err error) {
	d.scope.Notices.Add(notice.Notice{Severity: notice.Loss, Text: part, Err: err})
}

// gaps lists the parts by their cause.
func (d digester) gaps() (gaps []DigestGap) {
	for _, n := range d.scope.Notices.Only(notice.Outdated, notice.Loss) {
		isStale := n.Severity == notice.Outdated
		at := slices.IndexFunc(gaps, func(g DigestGap) bool { return notice.HaveSameCause(g.Err, n.Err) && g.IsStale == isStale })
		if at < 0 {
			kind := data.KindOf(n.Err)
			cannotHave := kind == data.NotEnabled || kind == data.OutOfRange || kind == data.Unavailable && !d.asked.Offline
			at = len(gaps)
			gaps = append(gaps, DigestGap{Err: n.Err, IsStale: isStale, IsFault: isStale || !cannotHave})
		}
		gaps[at].Parts = append(gaps[at].Parts, n.Text)
	}
	return gaps
}

func (d digester) addNotes(notes []data.Phrase) {
	for _, note := range notes {
		d.scope.Note(note)
	}
}

// canApply reports whether a part takes the whole filter. One that does not is
// left out, since its figures would answer another question.
func (d digester) canApply(part data.Phrase, q Query) bool {
	honoured, _ := q.honoured()
	if len(honoured.Ignored) > 0 {
		cause := data.Say("These figures cannot be filtered by %s.", honoured.Ignored.String())
		d.addGap(part, data.Fail(data.NotEnabled, cause, data.Phrase{}))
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
	current := data.MonthOf(d.scope.Now())
	reach := ask.Earliest(extent.AsOf, (month + 1).Day(1))
	switch {
	case !d.asked.IsLatest && month < current:
	case !d.scope.Source.IsLive:
		d.reachesOnly(reach, oldFiles)
	case month < current:
		d.reachesOnly(reach, oldCache)
	}
}

func (d digester) reachesOnly(asOf time.Time, limit time.Duration) {
	d.AsOf = ask.Earliest(d.AsOf, asOf)
	d.IsOld = d.IsOld || d.scope.Now().Sub(asOf) > limit
}

func (d digester) addMonth(bill *Result) {
	q := bill.Query
	month := DigestMonth{
		Month: q.Span.Last, Measure: q.costTitle(bill.Status.TaxIncluded), State: bill.Status.State(),
		IsOver: bill.Status.CompleteThrough() == "",
	}
	for _, total := range bill.Totals {
		if amount, isKnown := bill.TotalAmount(total.Currency).Value(); isKnown {
			month.Totals = append(month.Totals, DigestTotal{total.Currency, amount})
		}
	}
	d.addNotes(bill.Notes)
	if len(d.Months) == 0 && !month.IsOver {
		month.Forecasts = d.forecasts(q)
	}
	month.Budgets = d.budgets(q)
	d.Months = append(d.Months, month)
}

func (d digester) forecasts(q Query) []Forecast {
	part := data.Say("the forecast")
	if q.readsAmortized() {
		d.scope.Note(data.Say("Amortized cost has no forecast."))
		return nil
	}
	if !d.canApply(part, q.derived(Unusual)) {
		return nil
	}
	ahead := d.scope.Child()
	month := forecast.Read(ahead, q.question())
	if !d.admit(part, ahead.Status) {
		return nil
	}
	d.scope.PassOn(ahead.Status, notice.Note)
	all := forecastsOf(month)
	if month.CanForecast && len(all) < len(month.Currencies()) {
		d.scope.Note(data.Say("Too few days of usage to forecast %s.", q.Span.String()))
	}
	return all
}

// budgets go by their own filters and the payable amount, as in check. Each is
// run alone, so that one with a mistake hides no other.
func (d digester) budgets(q Query) []Spending {
	q = q.derived(Budgets)
	q.Filter = nil
	var all []Spending
	for _, b := range d.asked.Budgets {
		part := data.Say("the budget %s", b.Name)
		q.Budgets = []Budget{b}
		result := run(d.scope, q)
		for _, loss := range result.Losses {
			if _, isMisread := errors.AsType[*query.SyntaxError](loss); isMisread {
				d.addGap(part, loss)
			} else {
				d.addGap(data.Say("the forecasts of budgets"), loss)
			}
		}
		if d.admitList(part, result) {
			all = append(all, result.Spendings...)
			d.addNotes(result.Notes)
		}
	}
	return all
}
