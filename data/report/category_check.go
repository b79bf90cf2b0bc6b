package report

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
)

// eachRuleTerm visits the terms of the rules that the query uses, up to the first error.
func (q Query) eachRuleTerm(visit func(category, rule string, t query.Term) error) error {
	for _, c := range q.categories() {
		for i, rule := range c.Rules {
			for _, t := range rule.Filter {
				if err := visit(c.Name, strconv.Itoa(i+1), t); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// checkRules refuses, before any rows are fetched, a category that they cannot
// answer. Without one of its rules, later ones would take what is not theirs.
func (q Query) checkRules(isAmortized bool) error {
	if err := q.Categories.checkNames(q.used()); err != nil {
		return err
	}
	return q.eachRuleTerm(func(category, rule string, t query.Term) error {
		d := t.Dimension.Family()
		switch {
		case isAmortized && !t.IsWord() && !slices.Contains(amortizedDimensions(), d):
			return data.Fail(data.BadInput,
				data.Say("Rule %s of %s needs %s, which amortized rows lack.", rule, category, string(d)),
				data.Say("Choose another cost basis, or write the rule without it."))
		case !q.Files && slices.Contains(focusDimensions(), d):
			return data.Fail(data.Unavailable,
				data.Say("Rule %s of %s needs %s, which only FOCUS files have.", rule, category, string(d)),
				data.Say("Open a FOCUS file with --file, or write the rule without it."))
		}
		return nil
	})
}

// checkRuleColumns refuses a rule whose column the rows lack, and warns of rules
// that may look for names in rows that have none.
func (q Query) checkRuleColumns(table *data.Table, isAmortized bool) Status {
	lacksNames := (isAmortized || q.Files) && !table.Has(data.NickName)
	seekNames := map[string][]string{}
	err := q.eachRuleTerm(func(category, rule string, t query.Term) error {
		if lacksNames && (t.IsWord() || t.MayName(query.Instance)) {
			seekNames[category] = append(seekNames[category], rule)
		}
		if t.IsWord() || !q.lacksColumn(table, t.Dimension) {
			return nil
		}
		return data.Fail(data.Unavailable,
			data.Say("Rule %s of %s needs %s, which these rows lack.", rule, category, string(t.Dimension)),
			data.Say("Open an export that has that column, or write the rule without it."))
	})
	if err != nil {
		return failure(err)
	}
	var status Status
	for _, category := range slices.Sorted(maps.Keys(seekNames)) {
		status.warn(data.Say("These rows have no instance names, which rule %s of %s may look for. Write instance==ID for an ID.",
			strings.Join(slices.Compact(seekNames[category]), ", "), category))
	}
	return status
}

// noteIdleRules names the rules that take no row of the whole span, in any
// account and whatever the filter.
func (r *Result) noteIdleRules(reader data.Reader) {
	q := r.Query
	// A figure that only stands beside another, as a month of a trend does, has no notes of its own.
	if q.background || !r.Status.Complete() {
		return
	}
	asked := q
	if q.Kind == Budgets {
		q.Basis = Payable
		for _, budget := range q.Budgets {
			asked.Filter = asked.Filter.With(budget.Filter...)
		}
	}
	for _, c := range asked.categories() {
		idle, status := q.idleRules(reader, c)
		r.Status.Loading = r.Status.Loading || status.Loading
		if status.hasFailed() {
			r.lose(status.Err)
		}
		if status.Complete() && len(idle) > 0 {
			r.Notes = append(r.Notes, c.describeIdle(idle, q.Span))
		}
	}
}

// idleRules returns their numbers. A question about one product, instance or payer
// does not fetch the rest for this, and then has none.
func (q Query) idleRules(r data.Reader, c *category) ([]int, Status) {
	_, _, isOneProduct := q.Filter.Only(query.Product)
	_, _, isOneInstance := q.Filter.Only(query.Instance)
	isOfSomePayers := slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.Dimension == query.Payer })
	spares := func(r data.Reader, request data.Request) bool {
		isNarrowed := isOfSomePayers && payerOf(r).Key != "" || (isOneProduct || isOneInstance) && request.Set != data.Overview
		return isNarrowed && !q.Files && held.StateOf(r, request) == held.No
	}
	whole := q.whole(c, q.readsAmortized())
	whole.Span = q.Span
	takes := make([]bool, len(c.Rules)+1)
	hasRows, isPartial := false, false
	status := whole.eachPayer(r, func(r data.Reader) (status Status) {
		for _, month := range q.Span.Months() {
			request := q.surveyRequest(c, month, q.readsAmortized())
			if spares(r, request) {
				isPartial = true
				continue
			}
			found, ofMonth := q.survey(r, c, request)
			status.include(ofMonth)
			for _, rule := range found.takers {
				takes[rule] = true
				hasRows = true
			}
		}
		return status
	})
	var idle []int
	for rule := 1; rule < len(takes) && hasRows && !isPartial; rule++ {
		if !takes[rule] {
			idle = append(idle, rule)
		}
	}
	return idle, status
}

func (c *category) describeIdle(idle []int, span data.Span) data.Phrase {
	keys, names := c.ruleTexts()
	var list []string
	for _, rule := range idle {
		if len(idle) > mostGapsNamed || names[rule] == "" {
			list = append(list, keys[rule])
		} else {
			list = append(list, keys[rule]+" ("+names[rule]+")")
		}
	}
	if len(idle) == 1 {
		return data.Say("Rule %s of %s matches nothing in %s, or only what earlier rules take.", list[0], c.Name, span.String())
	}
	return data.Say("Rules %s of %s match nothing in %s, or only what earlier rules take.",
		strings.Join(list, ", "), c.Name, span.String())
}
