package category

import (
	"sync"
	"weak"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Survey is what a category makes of all of one account's rows of a month,
// whatever a question filters by.
type Survey struct {
	Takers []uint32 // the rules that take a row; 0 where a row is left

	// proportions holds the shares of the directly assigned cost, where there is any.
	proportions map[purse]*shares
	// byPayer says that the rows are of several root accounts, as those of files may be.
	byPayer bool
}

// purse is money that can be set against each other.
type purse struct{ payer, currency string }

// sharesIn returns the proportions that apply to each row of a table, or nil.
func (s Survey) sharesIn(t *data.Table) func(row int) *shares {
	payerOf := query.Cell(t, query.Payer)
	return func(row int) *shares {
		own := purse{currency: t.Text(data.Currency, row)}
		if s.byPayer {
			own.payer = payerOf(row).Key
		}
		return s.proportions[own]
	}
}

// Survey takes rows with the category's columns, and the field of their cost.
// Those of several payers have proportions of their own. More rows of the same payers may be in other tables.
func (c *Category) Survey(rows query.Selection, amount data.Field, mayMixPayers bool, more ...query.Selection) Survey {
	s := Survey{proportions: map[purse]*shares{}, byPayer: mayMixPayers && len(query.Values(rows.Table, query.Payer, 2)) > 1}
	by := []query.Dimension{c.RuleDimension()}
	if s.byPayer {
		by = append(by, query.Payer)
	}
	var parts []query.Part
	for _, some := range append([]query.Selection{rows}, more...) {
		parts = append(parts, query.Part{Selection: some, Measures: []*data.NumberColumn{some.Table.Numbers(amount)}})
	}
	groups := query.Group(parts, by...)
	direct := map[purse][]data.Money{}
	for g := range groups.Len() {
		table, row := groups.Sample(g)
		rule := c.rulesIn(table).Code(row)
		s.Takers = append(s.Takers, rule)
		own := purse{currency: groups.Currency(g)}
		if s.byPayer {
			own.payer = groups.Key(g, 1)
		}
		if direct[own] == nil {
			direct[own] = make([]data.Money, len(c.values))
		}
		sum := &direct[own][c.valueOf[rule]]
		*sum = sum.Add(groups.Sum(g, 0))
	}
	for own, costs := range direct {
		s.proportions[own] = newShares(len(costs), func(value int) data.Money { return costs[value] })
	}
	return s
}

// surveys remembers those of rows that are still in memory. Each of a month's
// days needs the month's, and so does each key that is pressed.
type surveys struct {
	lock  sync.Mutex
	known map[surveyed]Survey
}

// surveyed names rows by their amounts, which stay the same column when a reader adds others.
type surveyed struct {
	request data.Request
	amounts weak.Pointer[data.NumberColumn]
}

// Recall returns the survey that was kept of a request's rows.
func (c *Category) Recall(request data.Request, rows *data.Table) (Survey, bool) {
	c.surveys.lock.Lock()
	defer c.surveys.lock.Unlock()
	found, isKnown := c.surveys.known[surveyed{request, weak.Make(rows.Numbers(request.Set.Amount()))}]
	return found, isKnown
}

// Keep remembers a survey for as long as its rows are in memory.
func (c *Category) Keep(request data.Request, rows *data.Table, found Survey) {
	amounts := rows.Numbers(request.Set.Amount())
	if amounts == nil {
		return
	}
	s := &c.surveys
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.known == nil {
		s.known = map[surveyed]Survey{}
	}
	for key := range s.known {
		if key.amounts.Value() == nil {
			delete(s.known, key)
		}
	}
	s.known[surveyed{request, weak.Make(amounts)}] = found
}
