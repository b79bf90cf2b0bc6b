package scan

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/modelstudio"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Rows is those of one request that a question's filter selects.
type Rows struct {
	query.Selection
	Extent  data.Extent
	Request data.Request // as it was read
	IsOpen  bool         // they may yet change
}

// scanner reads one request of one account.
type scanner struct {
	scope.Account
	q ask.Question
}

// Read applies the question's filter, less its amounts, to a request's rows.
func Read(a scope.Account, q ask.Question, request data.Request) Rows {
	s := scanner{a.Child(), q}
	defer a.Include(s.Status)
	if err := s.checkRules(isAmortized(request)); err != nil {
		s.Fail(err)
		return Rows{Request: request}
	}
	read := s.narrowed(request)
	rows := s.unfiltered(read)
	if rows.Table == nil {
		s.See(nil, rows.Request)
		return rows
	}
	return s.match(rows, read.Rows)
}

// Peek subscribes to the rows that Read would, and neither checks nor filters them.
func Peek(a scope.Account, q ask.Question, request data.Request) data.Snapshot {
	s := scanner{a, q}
	return s.ofAskedAccounts(s.narrowed(request))
}

// MostRows returns the rows of the largest account's answer to a request.
func MostRows(s scope.Scope, q ask.Question, request data.Request) int {
	most := 0
	for a := range s.Child().Accounts(q) {
		most = max(most, Peek(a, q, request).Rows.Len())
	}
	return most
}

// Amounts returns a column that the figure cannot do without. If the rows lack it, the
// scope is abandoned, so it should be that of these rows alone, as Span gives.
func Amounts(a scope.Account, q ask.Question, t *data.Table, f data.Field) *data.NumberColumn {
	if t.Len() > 0 && !t.Has(f) {
		a.Abandon(a.Source.MissingColumn(f.String(), q.Basis))
	}
	return t.Numbers(f)
}

// Costs returns the column of the question's basis.
func Costs(a scope.Account, q ask.Question, t *data.Table) *data.NumberColumn {
	return Amounts(a, q, t, q.Basis.Field(t))
}

func isAmortized(request data.Request) bool {
	return request.Set.Amount() == data.CurrentAmortizationPretaxAmount
}

// unfiltered checks the rows that were read, and adds the columns that the question
// needs and the source leaves out. It has no table where there are no rows to use.
func (s scanner) unfiltered(read data.Snapshot) Rows {
	request := read.Request
	read = s.ofAskedAccounts(read)
	s.Include(StatusOf(s.q, read))
	s.warnOfLackingDays(read)
	s.crossCheck(read)
	s.checkForMissingRows(read)
	rows := Rows{Extent: read.Extent, Request: request, IsOpen: !read.Final}
	if err := CheckDayIsHeld(s.Account, s.q, read); err != nil {
		s.Abandon(err)
		return rows
	}
	if read.Rows.Len() == 0 {
		return rows
	}
	bills := s.Child()
	table := WithCurrency(bills, read)
	if bills.Err != nil {
		s.Abandon(bills.Err)
		s.AddLoading(bills.Loading)
		return rows
	}
	s.Include(bills.Status)
	table = WithOwnerNames(s.Account, s.q, table, request.Month)
	if err := cmp.Or(s.checkColumns(table), s.checkRuleColumns(table)); err != nil {
		s.Abandon(err)
		return rows
	}
	table = s.withNames(table, request)
	s.warnOfNamelessRows(table)
	s.checkTags(table)
	rows.Selection = query.All(s.withModels(table))
	s.warnOfLackingColumns(rows)
	s.warnOfUndatedRows(rows)
	if request.Set == data.Amortized && table.Texts(data.AmortizationPeriod).Distinct() > 1 {
		// No document says that rows of later months are left out.
		isDue := func(period string) bool { return period <= request.Month.String() }
		rows.Selection = rows.WhereText(data.AmortizationPeriod, isDue)
	}
	return rows
}

func (s scanner) withModels(table *data.Table) *data.Table {
	if ask.HasModelDimension(s.Categories.Needed(s.q)) {
		return modelstudio.AddColumns(table)
	}
	return table
}

// CheckDayIsHeld refuses days that have all begun since the rows were fetched,
// which would read as days without charges.
func CheckDayIsHeld(a scope.Account, q ask.Question, read data.Snapshot) error {
	month := read.Request.Month
	if !read.Complete || q.Dates.IsZero() && len(ask.TermsOn(q.Filter, query.Day, query.Week)) == 0 {
		return nil
	}
	if first := q.DaysIn(month).First(); first > read.Extent.BegunDays(month) && first <= month.DaysBegun(a.Now()) {
		return a.Source.RowsEnd(read.Extent, month.Date(first))
	}
	return nil
}

func (s scanner) checkColumns(table *data.Table) error {
	for _, d := range s.q.Used() {
		// Opening an instance asks for its owner, which may be none.
		if value, exact, _ := s.q.Filter.Only(d); exact && value == "" && !slices.Contains(s.q.By, d) {
			continue
		}
		if d.CategoryName() == "" && s.Source.LacksColumn(table, d) {
			return s.Source.MissingColumn(string(d), s.q.Basis)
		}
	}
	return nil
}
