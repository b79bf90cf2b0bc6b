package chargeback

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// categorize returns those of the selections that have rows, with the columns of the question's
// categories. A row that one shares out becomes a row for each part.
func (m *month) categorize(all ...query.Selection) []query.Selection {
	all = slices.DeleteFunc(all, func(rows query.Selection) bool { return len(rows.Rows) == 0 })
	if len(all) == 0 {
		return nil
	}
	q := m.question()
	used := m.Categories.UsedBy(q)
	// The one that is charged by goes first, so that its parts do not depend on the others.
	if own := m.chargedCategory(); own != nil {
		used = slices.Insert(slices.DeleteFunc(used, func(c *category.Category) bool { return c == own }), 0, own)
	}
	surveys := make([]category.Survey, len(used))
	for i, c := range used {
		for at := range all {
			all[at].Table = c.AddTo(all[at].Table)
		}
		surveys[i] = c.Survey(all[0], m.details.Request.Set.Amount(), m.Source.NamesPayers, all[1:]...)
		m.shares.addTakers(c, surveys[i])
	}
	for i, c := range used {
		if q.Uses(c.Dimension()) {
			m.shareOut(c, surveys[i], all)
		}
	}
	return all
}

func (m *month) shareOut(c *category.Category, survey category.Survey, all []query.Selection) {
	for at := range all {
		var isStranded bool
		if all[at], isStranded = c.ShareOut(all[at], survey); isStranded {
			m.Warn(data.Say("Some shared cost of %s stays unassigned: no value has a direct cost in its month and currency.",
				c.Name))
		}
	}
}

func (m *month) chargedCategory() *category.Category {
	return m.Categories.GroupedBy([]query.Dimension{m.q.Among})
}

// sharedPart returns the cents of the rows that a rule has shared out.
func (m *month) sharedPart(rows query.Selection, cents *data.NumberColumn) *data.NumberColumn {
	c := m.chargedCategory()
	if c == nil {
		return nil
	}
	rules := rows.Table.Derived(string(c.RuleDimension()))
	return rows.Derive(func(row int) data.Money {
		if rule := rules.Code(row); rule > 0 && c.Rules[rule-1].Value == "" {
			return cents.At(row)
		}
		return data.Money{}
	})
}

func (shares *Shares) addTakers(c *category.Category, survey category.Survey) {
	if shares.takers[c.Name] == nil {
		shares.takers[c.Name] = map[uint32]bool{}
	}
	for _, rule := range survey.Takers {
		shares.takers[c.Name][rule] = true
	}
}

// noteIdleRules is silent where some payers were not read.
func (shares *Shares) noteIdleRules(s scope.Scope, q Question) {
	if len(ask.TermsOn(q.Filter, query.Payer)) > 0 {
		return
	}
	for _, c := range s.Categories {
		var idle []int
		for rule := 1; rule <= len(c.Rules) && shares.takers[c.Name] != nil; rule++ {
			if !shares.takers[c.Name][uint32(rule)] {
				idle = append(idle, rule)
			}
		}
		if idle != nil {
			s.Note(c.DescribeIdle(idle, q.Span))
		}
	}
}
