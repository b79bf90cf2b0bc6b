package chargeback

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// wholeRowNumber is the column that ties the parts of a shared row to it.
var wholeRowNumber = query.Category("\x00whole row")

// categorize returns those of the selections that have rows, with the columns of the question's
// categories, and what each of those makes of all the rows.
func (m *month) categorize(all ...query.Selection) ([]query.Selection, map[*category.Category]category.Survey) {
	all = slices.DeleteFunc(all, func(rows query.Selection) bool { return len(rows.Rows) == 0 })
	if len(all) == 0 {
		return nil, nil
	}
	surveys := map[*category.Category]category.Survey{}
	for _, c := range m.Categories.UsedBy(m.q.asked()) {
		for at := range all {
			all[at].Table = c.AddTo(all[at].Table)
		}
		surveys[c] = c.Survey(all[0], m.details.Request.Set.Amount(), m.Source.NamesPayers, all[1:]...)
		m.shares.addTakers(c, surveys[c])
	}
	return all, surveys
}

// shareOut makes a row for each part of those that the category shares out.
func (m *month) shareOut(c *category.Category, survey category.Survey, rows query.Selection) query.Selection {
	parts, isStranded := c.ShareOut(rows, survey)
	if isStranded {
		m.Warn(data.Say("Some shared cost of %s stays unassigned: no value has a direct cost in its month and currency.", c.Name))
	}
	return parts
}

// shareCentsOut is shareOut for rows that have their cents, which their parts then add up to.
func (m *month) shareCentsOut(
	c *category.Category, survey category.Survey, rows query.Selection, cents *data.NumberColumn,
) (query.Selection, *data.NumberColumn) {
	numbers, totals := []string{""}, []data.Money{{}}
	for _, row := range rows.Rows {
		numbers = append(numbers, strconv.Itoa(len(numbers)))
		totals = append(totals, cents.At(int(row)))
	}
	parts := m.shareOut(c, survey, numbered(rows, wholeRowNumber, numbers, func(i int) uint32 { return uint32(i + 1) }))
	parents := make([]uint32, len(parts.Rows))
	parts.Table.Derived(string(wholeRowNumber)).Codes(parts.Rows, parents)
	costs := m.costs(parts.Table)
	costOf := func(i int) data.Money { return costs.At(int(parts.Rows[i])) }
	// The parts of a row are in the order of their values' names.
	return parts, columnOf(parts, divideEach(totals, parents, costOf, cmp.Compare))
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
