package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// monthRows is the rows of one request that a query's filter selects.
type monthRows struct {
	query.Selection
	status  Status
	extent  data.Extent
	request data.Request // as it was read
}

// snapshot reads a request. Only here does the clock stand in for the rows' age,
// for a Reader that does not say it.
func snapshot(r data.Reader, request data.Request, want data.Want) data.Snapshot {
	s := r.Read(request, want)
	s.Request = request
	if s.Extent == (data.Extent{}) {
		s.Extent = request.Set.ExtentAt(cmp.Or(s.Fetched, r.Now()))
	}
	return s
}

func (q Query) overview(r data.Reader, month data.Month) data.Snapshot {
	return snapshot(r, data.Request{Set: data.Overview, Month: month}, q.want())
}

// cheapest returns the smallest request whose rows have everything that the
// query groups or filters by.
func (q Query) cheapest(month data.Month, daily bool) data.Request {
	used := q.needed()
	unit := q.Kind.definition().unit
	needsInstances := slices.ContainsFunc(q.terms(), query.Term.IsWord) || q.testsAmounts() && unit == query.Instance
	within := func(available ...query.Dimension) bool {
		return !needsInstances && len(without(used, available...)) == 0
	}
	request := data.Request{Set: data.Instances, Month: month}
	if daily || slices.Contains(used, query.Day) {
		request.Period = data.Daily
	}
	isDaily := request.Period == data.Daily
	switch {
	case q.readsAmortized():
		request = data.Request{Set: data.Amortized, Month: month}
	case slices.Contains(used, query.SplitItem):
		request.Set = data.SplitItems
	// Files give their fullest rows either way, and may have no billing items.
	case slices.Contains(used, query.Item), q.showsTokens() && !q.Files:
		request.Set = data.Items
	case isDaily && within(accountBillDimensions()...):
		request.Set = data.AccountBill
	case !isDaily && unit != query.Instance && within(overviewDimensions()...):
		request.Set = data.Overview
	}
	return request
}

// rows reads a request and applies the query's filter, less its amounts.
func (q Query) rows(r data.Reader, request data.Request) monthRows {
	if err := q.checkRules(isAmortized(request)); err != nil {
		return monthRows{status: failure(err), request: request}
	}
	read := q.read(r, request)
	rows := q.unfiltered(r, read)
	if rows.Table == nil {
		return rows
	}
	return q.match(r, rows, read.Rows)
}

func isAmortized(request data.Request) bool {
	return request.Set.Amount() == data.CurrentAmortizationPretaxAmount
}

// unfiltered checks the rows that were read, and adds the columns that the query
// needs and the source leaves out. It has no table where there are no rows to use.
func (q Query) unfiltered(r data.Reader, read data.Snapshot) monthRows {
	request := read.Request
	status := statusOf(read)
	status.include(q.crossCheck(r, read))
	status.include(q.checkForMissingRows(r, read))
	none := func(status Status) monthRows {
		return monthRows{status: status, extent: read.Extent, request: read.Request}
	}
	if err := q.checkDayIsHeld(r, read); err != nil {
		return none(failure(err))
	}
	if read.Rows.Len() == 0 {
		return none(status)
	}
	table, found := q.withCurrency(r, read)
	if found.Err != nil {
		return none(found)
	}
	status.include(found)
	table, found = q.withOwnerNames(r, table, request.Month)
	status.include(found)
	if err := q.checkColumns(table); err != nil {
		return none(failure(err))
	}
	found = q.checkRuleColumns(table, isAmortized(request))
	if found.Err != nil {
		return none(found)
	}
	status.include(found)
	status.warn(q.warnOfOddTags(table)...)
	if hasModelDimension(q.needed()) {
		table = withModels(table)
	}
	rows := query.All(table)
	if request.Set == data.Amortized && table.Texts(data.AmortizationPeriod).Distinct() > 1 {
		// No document says that rows of later months are left out.
		rows = rows.WhereText(data.AmortizationPeriod, func(period string) bool { return period <= request.Month.String() })
	}
	return monthRows{rows, status, read.Extent, read.Request}
}

// checkDayIsHeld refuses days that have all begun since the rows were fetched,
// which would read as days without charges.
func (q Query) checkDayIsHeld(r data.Reader, read data.Snapshot) error {
	month := read.Request.Month
	terms := q.Filter.Without(func(t query.Term) bool { return t.Dimension != query.Day })
	if !read.Complete || len(terms) == 0 {
		return nil
	}
	var calendar data.Builder
	for day := 1; day <= month.DaysBegun(r.Now()); day++ {
		calendar.SetText(data.BillingDate, month.Date(day))
		calendar.EndRow()
	}
	wanted := query.All(calendar.Table()).Match(terms).Rows
	if len(wanted) > 0 && int(wanted[0]) >= read.Extent.BegunDays(month) {
		return q.errRowsEnd(read.Extent, month.Date(int(wanted[0])+1))
	}
	return nil
}

func (q Query) errRowsEnd(extent data.Extent, wanted string) error {
	end := extent.AsOf.In(data.BillingZone).Format("2006-01-02 15:04")
	cause := data.Say("These rows end at %s, so they do not hold %s.", end, wanted)
	if q.Files {
		return data.Fail(data.Unavailable, cause, data.Say("Open a later export, or choose an earlier day."))
	}
	advice := data.Say("Fetch them again where the API can be reached, or choose an earlier day.")
	return data.Fail(data.Unavailable, cause, advice)
}

func (q Query) checkColumns(table *data.Table) error {
	for _, d := range q.used() {
		// Opening an instance asks for its owner, which may be none.
		if value, exact, _ := q.Filter.Only(d); exact && value == "" && !slices.Contains(q.By, d) {
			continue
		}
		if d.CategoryName() == "" && q.lacksColumn(table, d) {
			return q.missingColumn(string(d))
		}
	}
	return nil
}

// lacksColumn reports that the rows' values of a dimension are unknown, rather than empty.
func (q Query) lacksColumn(table *data.Table, d query.Dimension) bool {
	if slices.Contains(modelDimensions(), d) {
		return q.lacksColumn(table, query.Instance) || q.lacksColumn(table, query.Product)
	}
	// The API leaves out what is empty, but these are never empty.
	neverEmpty := append(focusDimensions(), query.Type, query.Subscription, query.Day)
	return !d.In(table) && (q.Files || slices.Contains(neverEmpty, d))
}

// warnOfOddTags keeps tags of an unknown shape from passing for no tags.
func (q Query) warnOfOddTags(table *data.Table) []data.Phrase {
	if !slices.ContainsFunc(q.needed(), func(d query.Dimension) bool { return d.Family() == query.AnyTag }) {
		return nil
	}
	tags := table.Texts(data.Tag)
	for code := 1; code < tags.Distinct(); code++ {
		if !strings.HasPrefix(tags.Value(uint32(code)), "key:") {
			note := data.Say("Some rows spell their tags in a way that alicost cannot read, so they count as untagged.")
			return []data.Phrase{note}
		}
	}
	return nil
}

func (q Query) missingColumn(name string) error {
	if q.Files {
		return data.Fail(data.Unavailable, data.Say("These files have no column for %s.", name),
			data.Say("Open an export that has one, or use an access key."))
	}
	if name == data.PaymentAmount.String() && q.Basis == Cash {
		return data.Fail(data.Unavailable, data.Say("The service gives cash only for the bill, not for these rows."),
			data.Say("See it with alicost report bill --basis cash, by product, account, subscription or type."))
	}
	return data.Fail(data.Unavailable, data.Say("The service sent no %s for these rows.", name),
		data.Say("Leave it out, or choose another report."))
}

// amounts returns a column that the report cannot do without.
func (q Query) amounts(t *data.Table, f data.Field, status *Status) *data.NumberColumn {
	if t.Len() > 0 && !t.Has(f) {
		*status = failure(q.missingColumn(f.String()))
	}
	return t.Numbers(f)
}
