package scan

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// match applies the filter to rows that have every column but those of the
// question's categories. A row that a category shares out becomes a row for each part.
func (s scanner) match(rows Rows, source *data.Table) Rows {
	categories := s.Categories.UsedBy(s.q)
	// Rules look at the whole table, where a nameless row finds its instance's name.
	for _, c := range categories {
		rows.Table = c.AddTo(rows.Table)
		s.rememberSurvey(c, rows, source)
	}
	isOfValues := func(t query.Term) bool { return t.Dimension == query.Category(t.Dimension.CategoryName()) }
	whole := rows.Table
	rows.Selection = s.q.OnDates(rows.Selection).Match(s.q.Filter.Without(isOfValues))
	for _, c := range categories {
		// Without the values, a row's parts would only be added up again.
		if s.q.Uses(c.Dimension()) {
			rows.Selection = s.shareOut(c, rows)
		}
	}
	rows.Selection = rows.Match(s.q.Filter.Without(func(t query.Term) bool { return !isOfValues(t) }))
	s.SeeFiltered(whole, rows.Request, s.q.Filter, rows.Selection)
	return rows
}

// MatchBuilt is the last step of Read for a table that a calculation has built itself,
// from the bill's text fields and with a date. Proportions are those of the given month.
func MatchBuilt(a scope.Account, q ask.Question, table *data.Table, month data.Month) query.Selection {
	s := scanner{a, q}
	if err := cmp.Or(s.checkRules(false), s.checkChargeColumns(table)); err != nil {
		s.Fail(err)
		return query.Selection{}
	}
	if table.Len() == 0 {
		return query.All(table)
	}
	rows := Rows{Selection: query.All(s.withModels(table)), Request: data.Request{Month: month}}
	return s.match(rows, nil).Selection
}

func (s scanner) shareOut(c *category.Category, rows Rows) query.Selection {
	var survey category.Survey
	whole := s.Child()
	if c.NeedsSurvey(rows.Selection) {
		month := cmp.Or(s.q.WeightMonth, rows.Request.Month)
		survey = readSurvey(whole, c, s.surveyRequest(c, month, isAmortized(rows.Request)))
		s.Include(whole.Status)
	}
	parts, isStranded := c.ShareOut(rows.Selection, survey)
	if isStranded && whole.Complete() {
		s.Warn(data.Say("Some shared cost of %s stays unassigned: no value has a direct cost in its month and currency.", c.Name))
	}
	return parts
}

// wholeOf returns the question for all of a category's rows.
func wholeOf(c *category.Category, isAmortized bool) ask.Question {
	whole := ask.Question{}.Bill(c.Dimension())
	if isAmortized {
		whole.Basis = ask.Amortized
	}
	return whole
}

// surveyRequest returns the smallest rows that answer the rules. Proportions
// come from those alone, so that they are the same for every question.
func (s scanner) surveyRequest(c *category.Category, month data.Month, isAmortized bool) data.Request {
	request := Cheapest(s.Scope, wholeOf(c, isAmortized), month, data.Monthly)
	if request.Set == data.Instances && !c.IsProportional() && CheapestSet(s.Scope, s.q) == data.Items {
		request.Set = data.Items // the question reads these anyway
	}
	return request
}

func readSurvey(a scope.Account, c *category.Category, request data.Request) category.Survey {
	s := scanner{a.Child(), wholeOf(c, isAmortized(request))}
	defer a.Include(s.Status)
	read := s.narrowed(request)
	if survey, isKnown := c.Recall(request, read.Rows); isKnown && read.Complete {
		s.Include(scope.StatusOf(read))
		s.warnOfLackingDays(read)
		s.crossCheck(read)
		return survey
	}
	rows := s.unfiltered(read)
	if rows.Table == nil {
		return category.Survey{}
	}
	rows.Table = c.AddTo(rows.Table)
	survey := s.survey(c, rows)
	if s.Complete() {
		c.Keep(request, read.Rows, survey)
	}
	return survey
}

func (s scanner) survey(c *category.Category, rows Rows) category.Survey {
	return c.Survey(rows.Selection, rows.Request.Set.Amount(), s.Source.NamesPayers)
}

// rememberSurvey spares a second pass through the rules where a question's own rows
// are those of the survey.
func (s scanner) rememberSurvey(c *category.Category, rows Rows, source *data.Table) {
	request := rows.Request
	if !s.Complete() || request != s.surveyRequest(c, request.Month, isAmortized(request)) {
		return
	}
	if _, isKnown := c.Recall(request, source); !isKnown {
		c.Keep(request, source, s.survey(c, rows))
	}
}
