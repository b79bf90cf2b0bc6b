package scan

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/provenance"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// lackingFiles says, of the files that a table's rows were joined from, which have no column for something.
type lackingFiles struct {
	names  []string
	byCode []bool
	codes  *data.TextColumn
}

func (l lackingFiles) hold(row int) bool { return l.byCode[l.codes.Code(row)] }

// filesLacking asks of each file, given the columns that it has and those that all the rows have.
func filesLacking(table *data.Table, lacks func(own, all *data.Table) bool) lackingFiles {
	files, codes := provenance.Of(table)
	found := lackingFiles{byCode: make([]bool, len(files)), codes: codes}
	for code := 1; code < len(files); code++ {
		if lacks(headerOf(table, files[code].Fields), headerOf(table, table.Fields())) {
			found.byCode[code] = true
			found.names = append(found.names, files[code].Name)
		}
	}
	return found
}

// headerOf returns a row in which each of the text fields holds its own name, if the table has values of it.
// A dimension's value there says which field it is taken from.
func headerOf(table *data.Table, fields []data.Field) *data.Table {
	var b data.Builder
	for _, f := range fields {
		switch {
		case f.IsNumber():
		case table.Texts(f).Distinct() > 1:
			b.SetText(f, f.String())
		default:
			b.SetText(f, "")
		}
	}
	b.EndRow()
	return b.Table()
}

func (s scanner) filesWithout(table *data.Table, d query.Dimension) lackingFiles {
	return filesLacking(table, func(own, all *data.Table) bool {
		return s.Source.LacksColumn(own, d) || query.Cell(own, d)(0).Key != query.Cell(all, d)(0).Key
	})
}

// lackSomewhere reports that the values of a dimension are unknown in some of the rows.
func (s scanner) lackSomewhere(table *data.Table, d query.Dimension) bool {
	return s.filesWithout(table, d).names != nil
}

// warnOfLackingColumns gives the cost that the question takes to have no value of a dimension, or no name,
// only because its file has no such column.
func (s scanner) warnOfLackingColumns(rows Rows) {
	for _, d := range s.q.Used() {
		// Opening an instance asks for its owner, which may be none.
		value, exact, _ := s.q.Filter.Only(d)
		if d.CategoryName() == "" && (d != query.Account || !exact || value != "") {
			isOn := func(t query.Term) bool { return t.Dimension == d }
			s.warnOfUnknown(rows, string(d), s.filesWithout(rows.Table, d), isOn)
		}
	}
	if FindsByName(s.Scope, s.q) {
		lacksNames := func(own, all *data.Table) bool { return all.Has(data.NickName) && !own.Has(data.NickName) }
		s.warnOfUnknown(rows, data.NickName.String(), filesLacking(rows.Table, lacksNames), mayNameInstance)
	}
	if slices.ContainsFunc(s.Categories.Terms(s.q), query.Term.IsWord) && rows.Table.Has(data.Tag) {
		s.warnOfUnknown(rows, data.Tag.String(), s.filesWithout(rows.Table, query.AnyTag), query.Term.IsWord)
	}
}

// WarnOfLackingColumns is for rows that are passed on whole, where a column that their file lacked becomes an empty one.
func WarnOfLackingColumns(a scope.Account, rows Rows) {
	s := scanner{Account: a}
	for _, d := range []query.Dimension{query.AnyTag, query.Region, query.CostUnit, query.ResourceGroup, query.Account} {
		if d.In(rows.Table) {
			s.warnOfUnknown(rows, strings.TrimSuffix(string(d), ":"), s.filesWithout(rows.Table, d), query.Term.IsWord)
		}
	}
}

// warnOfUnknown leaves out the rows that terms on other columns rule out.
func (s scanner) warnOfUnknown(rows Rows, column string, files lackingFiles, needsColumn func(query.Term) bool) {
	if files.names == nil {
		return
	}
	isUndecided := func(t query.Term) bool {
		return t.IsWord() || t.IsAmount() || needsColumn(t) || t.Dimension.CategoryName() != "" ||
			s.lackSomewhere(rows.Table, t.Dimension)
	}
	unknown := rows.Where(files.hold).Match(s.q.Filter.Without(isUndecided))
	if len(unknown.Rows) == 0 {
		return
	}
	s.Warn(data.Say("%s of %s is from %s, with no column for %s. It counts as having none, but is unknown. Export it with one.",
		describeCost(unknown, s.q.Basis.Field(rows.Table), 1), rows.Request.Month.String(), someOf(files.names), column))
	s.MayLackCost = s.MayLackCost || slices.ContainsFunc(s.Categories.Terms(s.q), needsColumn)
}
