package report

import (
	"sync"
	"weak"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// survey is what a category makes of all of one account's rows of a month,
// whatever a query filters by.
type survey struct {
	takers []uint32 // the rules that take a row; 0 where a row is left
	// proportions holds the shares of the directly assigned cost, where there is any.
	proportions map[purse]*shares
	// byPayer says that the rows are of several root accounts, as those of files may be.
	byPayer bool
}

// purse is money that can be set against each other.
type purse struct{ payer, currency string }

// sharesIn returns the proportions that apply to each row of a table, or nil.
func (s survey) sharesIn(t *data.Table) func(row int) *shares {
	payerOf := query.Cell(t, query.Payer)
	return func(row int) *shares {
		own := purse{currency: t.Text(data.Currency, row)}
		if s.byPayer {
			own.payer = payerOf(row).Key
		}
		return s.proportions[own]
	}
}

// whole returns the query for all of a category's rows.
func (q Query) whole(c *category, isAmortized bool) Query {
	whole := Query{
		Kind: Bill, By: []query.Dimension{c.dimension()}, Files: q.Files, Categories: q.Categories, background: q.background,
	}
	if isAmortized {
		whole.Basis = Amortized
	}
	return whole
}

// surveyRequest returns the smallest rows that answer the rules. Proportions
// come from those alone, so that they are the same for every query.
func (q Query) surveyRequest(c *category, month data.Month, isAmortized bool) data.Request {
	request := q.whole(c, isAmortized).cheapest(month, false)
	if request.Set == data.Instances && !c.isProportional() && q.cheapest(month, false).Set == data.Items {
		request.Set = data.Items // the query reads these anyway
	}
	return request
}

func (q Query) survey(r data.Reader, c *category, request data.Request) (survey, Status) {
	q = q.whole(c, isAmortized(request))
	read := q.read(r, request)
	if found, isKnown := c.surveys.find(request, read.Rows); isKnown && read.Complete {
		status := statusOf(read)
		status.include(q.crossCheck(r, read))
		return found, status
	}
	rows := q.unfiltered(r, read)
	if rows.Table == nil {
		return survey{}, rows.status
	}
	rows.Table = c.addTo(rows.Table)
	found := q.surveyOf(c, rows)
	if rows.status.Complete() {
		c.surveys.keep(request, read.Rows, found)
	}
	return found, rows.status
}

// rememberSurvey spares a second pass through the rules where a query's own rows
// are those of the survey.
func (q Query) rememberSurvey(c *category, rows monthRows, source *data.Table) {
	request := rows.request
	if !rows.status.Complete() || request != q.surveyRequest(c, request.Month, isAmortized(request)) {
		return
	}
	if _, isKnown := c.surveys.find(request, source); !isKnown {
		c.surveys.keep(request, source, q.surveyOf(c, rows))
	}
}

func (q Query) surveyOf(c *category, rows monthRows) survey {
	s := survey{proportions: map[purse]*shares{}, byPayer: q.Files && len(query.Values(rows.Table, query.Payer, 2)) > 1}
	by := []query.Dimension{c.ruleDimension()}
	if s.byPayer {
		by = append(by, query.Payer)
	}
	cost := rows.Table.Numbers(rows.request.Set.Amount())
	groups := query.Group([]query.Part{{Selection: rows.Selection, Measures: []*data.NumberColumn{cost}}}, by...)
	direct := map[purse][]data.Money{}
	for g := range groups.Len() {
		table, row := groups.Sample(g)
		rule := c.rulesIn(table).Code(row)
		s.takers = append(s.takers, rule)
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
	known map[surveyed]survey
}

// surveyed names rows by their amounts, which stay the same column when a reader adds others.
type surveyed struct {
	request data.Request
	amounts weak.Pointer[data.NumberColumn]
}

func (s *surveys) find(request data.Request, rows *data.Table) (survey, bool) {
	s.lock.Lock()
	defer s.lock.Unlock()
	found, isKnown := s.known[surveyed{request, weak.Make(rows.Numbers(request.Set.Amount()))}]
	return found, isKnown
}

func (s *surveys) keep(request data.Request, rows *data.Table, found survey) {
	amounts := rows.Numbers(request.Set.Amount())
	if amounts == nil {
		return
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.known == nil {
		s.known = map[surveyed]survey{}
	}
	for key := range s.known {
		if key.amounts.Value() == nil {
			delete(s.known, key)
		}
	}
	s.known[surveyed{request, weak.Make(amounts)}] = found
}
