package scan

import (
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func (s scanner) ruleTerms() []category.RuleTerm { return s.Categories.UsedBy(s.q).RuleTerms() }

// checkRules refuses, before any rows are fetched, a category that they cannot
// answer. Without one of its rules, later ones would take what is not theirs.
func (s scanner) checkRules(isAmortized bool) error {
	if err := s.Categories.CheckNames(s.q); err != nil {
		return err
	}
	for _, t := range s.ruleTerms() {
		switch d := t.Dimension.Family(); {
		case isAmortized && !t.IsWord() && !slices.Contains(ask.AmortizedDimensions(), d):
			return data.Fail(data.BadInput,
				data.Say("Rule %s of %s needs %s, which amortized rows lack.", t.Rule, t.Category, string(d)),
				data.Say("Choose another cost basis, or write the rule without it."))
		case !s.Source.HasFocusColumns && slices.Contains(ask.FocusDimensions(), d):
			return data.Fail(data.Unavailable,
				data.Say("Rule %s of %s needs %s, which only FOCUS files have.", t.Rule, t.Category, string(d)),
				data.Say("Open a FOCUS file with --file, or write the rule without it."))
		}
	}
	return nil
}

func needsColumn(t category.RuleTerm) data.Phrase {
	return data.Say("Rule %s of %s needs %s, which these rows lack.", t.Rule, t.Category, string(t.Dimension))
}

// checkRuleColumns refuses a rule whose column the rows lack.
func (s scanner) checkRuleColumns(table *data.Table) error {
	for _, t := range s.ruleTerms() {
		if !t.IsWord() && (s.Source.LacksColumn(table, t.Dimension) || s.lackSomewhere(table, t.Dimension)) {
			advice := data.Say("Open an export that has that column, or write the rule without it.")
			return data.Fail(data.Unavailable, needsColumn(t), advice)
		}
	}
	return nil
}

// checkChargeColumns refuses a rule on single charges, for a table whose rows are none.
func (s scanner) checkChargeColumns(table *data.Table) error {
	ofCharges := []query.Dimension{query.Type, query.Item, query.SplitItem}
	for _, t := range s.ruleTerms() {
		if slices.Contains(ofCharges, t.Dimension) && !t.Dimension.In(table) {
			return ask.LeaveOut(needsColumn(t))
		}
	}
	return nil
}

// warnOfNamelessRows names the rules that may look for names in rows whose names are unknown.
func (s scanner) warnOfNamelessRows(table *data.Table) {
	if table.Has(data.NickName) || s.Source.OmitsEmptyColumns {
		return
	}
	rules := map[string][]string{}
	for _, t := range s.ruleTerms() {
		if mayNameInstance(t.Term) {
			rules[t.Category] = append(rules[t.Category], t.Rule)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(rules)) {
		s.Warn(data.Say("These rows have no instance names, which rule %s of %s may look for. Write instance==ID for an ID.",
			strings.Join(slices.Compact(rules[name]), ", "), name))
	}
}

// NoteIdleRules names the rules that take no row of the question's whole span, in
// any account and whatever the filter.
func NoteIdleRules(s scope.Scope, q ask.Question, categories category.Set) {
	for _, c := range categories {
		surveys := s.Child()
		idle := idleRules(surveys, q, c)
		s.AddLoading(surveys.Loading)
		if surveys.HasFailed() {
			s.Lose(surveys.Err)
		}
		if surveys.Complete() && len(idle) > 0 {
			s.Note(c.DescribeIdle(idle, q.Span))
		}
	}
}

// idleRules returns their numbers. A question about one product, instance or payer
// does not fetch the rest for this, and then has none.
func idleRules(s scope.Scope, q ask.Question, c *category.Category) []int {
	whole := wholeOf(c, q.Basis == ask.Amortized)
	whole.Span = q.Span
	takes := map[uint32]bool{}
	isPartial := false
	for a := range s.Accounts(whole) {
		own := scanner{a, q}
		for _, month := range q.Span.Months() {
			request := own.surveyRequest(c, month, q.Basis == ask.Amortized)
			if own.spares(request) {
				isPartial = true
				continue
			}
			for _, rule := range readSurvey(a, c, request).Takers {
				takes[rule] = true
			}
		}
	}
	var idle []int
	for rule := 1; rule <= len(c.Rules) && len(takes) > 0 && !isPartial; rule++ {
		if !takes[uint32(rule)] {
			idle = append(idle, rule)
		}
	}
	return idle
}

// spares reports that the question itself fetches only a part of a request's rows.
func (s scanner) spares(request data.Request) bool {
	_, _, isOneProduct := s.q.Filter.Only(query.Product)
	_, _, isOneInstance := s.q.Filter.Only(query.Instance)
	isOfSomePayers := len(ask.TermsOn(s.q.Filter, query.Payer)) > 0 && s.Payer().Key != ""
	isNarrowed := isOfSomePayers || (isOneProduct || isOneInstance) && request.Set != data.Overview
	return isNarrowed && s.Source.IsMetered && s.Held(request) == held.No
}
