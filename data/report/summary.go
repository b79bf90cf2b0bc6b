package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
	"github.com/alicost/alicost/data/query"
)

// TrendMonths is the length of a trend.
const TrendMonths = 12

// affordableRows is the largest month whose eleven predecessors are fetched
// unasked: five pages each.
const affordableRows = 1500

// Summary is the bill with what stands around it on the first screen. Each
// part is empty until it has loaded, and stays so where it does not apply.
type Summary struct {
	Rows *Result // the bill report, with a change column

	Trend       []*Result // a bill report for each month up to the span's last
	Stacks      []Stack   // the trend of each currency, or the days of a single month of files
	Changes     *Result
	Unusual     *Result
	Budgets     *Result
	Forecast    []Forecast
	Price       *Result
	Outstanding []Step
	Balance     *Balance    // of a single account
	Balances    []Balance   // one for each payer whose balance could be read
	Lapses      data.Phrase // a sentence on what is about to expire, or empty

	rowTrends map[string][]data.Money
}

// Summarize computes the first screen. The bill comes first; the rest gives way
// to it, and what fails of the rest is listed in Rows.Losses.
func Summarize(r data.Reader, asked Query) Summary {
	order := asked.Order
	asked.Order = Order{}
	s := Summary{Rows: build(r, asked)}
	q := s.Rows.Query
	q.background = true
	q.HideFree = false
	if !s.Rows.Status.Complete() && s.Rows.Status.Loading {
		q.askForChange(r)
	}
	if s.Rows.Status.Complete() && s.Rows.size > 0 {
		s.addHistory(r, q)
		s.addPrice(r, q)
		s.addBudgets(r, q)
		s.addBalance(r, q)
	}
	if s.Rows.Status.isSettled() {
		s.Lapses = LapseNotice(r, q)
	}
	if s.Rows.LacksOnlyMissing() && s.Rows.size > 0 {
		rest := s.Rows.withoutMissing(r)
		s.addHistory(rest, q)
		s.addBalance(rest, q)
	}
	s.Rows.Query.Order = order
	s.Rows.arrange()
	return s
}

func (q Query) hasChange() bool {
	usesTime := slices.ContainsFunc(q.used(), query.Dimension.IsTime)
	return !q.Span.IsRange() && q.Bar == "" && !usesTime && !q.testsAmounts()
}

// askForChange has the other month load right behind the bill, where that is cheap.
func (q Query) askForChange(r data.Reader) {
	if q.hasChange() && q.cheapest(q.Span.Last, false).Set == data.Overview {
		q.derived(Changes, q.By...).compare(r)
	}
}

// withoutMissing returns a reader of the accounts that a partial result is of, so
// that its trend and change are of the same ones.
func (r *Result) withoutMissing(reader data.Reader) data.Reader {
	group, isGroup := reader.(*payers.Group)
	if !isGroup {
		return reader
	}
	var names []string
	for _, payer := range r.Missing() {
		names = append(names, payer.Name)
	}
	return group.Without(names)
}

// dependOn passes on the warnings and the failure of a figure that stands beside
// the result's own. Rows that the source simply does not hold are no failure.
func (r *Result) dependOn(status Status) {
	r.Status.warn(status.Warnings()...)
	kind := data.KindOf(status.Err)
	if status.Err != nil && kind != data.Unavailable && kind != data.OutOfRange && kind != data.BadInput {
		r.lose(status.Err)
	}
}

func (s *Summary) addHistory(r data.Reader, q Query) {
	request := q.cheapest(q.Span.Last, false)
	switch {
	case !q.Files && request.Set != data.Overview && q.mostRows(r, request) > affordableRows:
		s.Rows.Notes = append(s.Rows.Notes, data.Say("No trend: it would take twelve months of detail rows."))
	case q.testsAmounts():
		s.Rows.Notes = append(s.Rows.Notes, data.Say("No trend: a filter on the amount picks other rows each month."))
	case !slices.ContainsFunc(q.used(), query.Dimension.IsTime) && s.Rows.size <= affordableRows:
		s.Changes = s.Rows.addChange(r)
		s.addTrend(r, q)
		if !q.Span.IsRange() && !q.readsAmortized() && s.Rows.Status.Complete() {
			s.addOutlook(r, q)
		}
	}
}

func (s *Summary) addOutlook(r data.Reader, q Query) {
	outlook := q.outlook(r)
	s.Forecast = outlook.forecasts()
	if len(s.Forecast) > 0 {
		s.Rows.Notes = withNew(s.Rows.Notes, outlook.notes...)
	}
	s.Rows.dependOn(outlook.status)
	s.Unusual = Run(r, q.derived(Unusual))
	s.Rows.dependOn(s.Unusual.Status)
}

func (s *Summary) addPrice(r data.Reader, q Query) {
	// The waterfall takes no amounts, so its figures would be of other rows.
	if q.readsAmortized() || q.testsAmounts() {
		return
	}
	s.Price = Run(r, q.derived(Price))
	for _, step := range s.Price.Steps {
		if step.Bar == outstandingBar && s.Price.Status.Complete() {
			s.Outstanding = append(s.Outstanding, step)
		}
	}
}

// addBudgets leaves them out under a filter or a range, as they have their own.
func (s *Summary) addBudgets(r data.Reader, q Query) {
	if len(q.Budgets) == 0 || len(q.Filter) > 0 || q.Span.IsRange() {
		return
	}
	limits := q.derived(Budgets)
	limits.Budgets = q.Budgets
	s.Budgets = Run(r, limits)
	s.Rows.Status.warn(s.Budgets.Status.Warnings()...)
	s.Rows.lose(s.Budgets.Losses...)
	s.Rows.lose(s.Budgets.Status.Err)
}

// addChange adds each row's change on the month before, and returns the
// comparison behind it, or nil where there is none.
func (r *Result) addChange(reader data.Reader) *Result {
	if !r.Query.hasChange() {
		return nil
	}
	// The change goes before the trend, which gives way.
	q := r.Query.derived(Changes, r.Query.By...)
	c := q.compare(reader)
	r.dependOn(c.status)
	// An unfinished month against a whole one would read as a fall.
	isComparable := c.notBegun == 0 && !c.isUnequal
	changes := map[string]data.Money{}
	for g := range c.groups.Len() {
		changes[c.groups.ID(g)] = movementOf(c.groups, g).Change()
	}
	change := numberColumn(changeColumn, data.Say("Change"), Change, func(row int) data.Money { return changes[r.rows.ID(row)] })
	if !isComparable {
		// It stays for a script that sorts by it.
		change.Title = data.Phrase{}
	}
	r.Query.With = changeColumn
	r.add(change.knownIf(isComparable && c.status.Complete()))
	if c.notBegun != 0 {
		r.Notes = append(r.Notes, c.notes...)
	}
	if !isComparable {
		return nil
	}
	comparison := c.result(q)
	comparison.arrange()
	return comparison
}

// describeChange says, where no headline does, what the change column compares or why it is empty.
func (r *Result) describeChange(comparison *Result) {
	switch {
	case comparison == nil:
	case comparison.Status.hasFailed():
		r.lose(comparison.Status.Err)
	case comparison.Comparison.SameDays > 0:
		sides := comparison.Comparison
		r.Notes = append(r.Notes, data.Say("The change is of %s on %s.", sides.After, sides.Before))
	}
}
