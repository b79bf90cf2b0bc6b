package report

import (
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// noticeDays is how far ahead the first screen warns.
const noticeDays = 7

// LapseNotice returns a line for the first screen if anything lapses within a
// week. Like the balance, it is of the whole account. It loads in the background,
// and says nothing of what is refused: the expiring report does.
func LapseNotice(r data.Reader, asked Query) data.Phrase {
	if asked.Files {
		return data.Phrase{}
	}
	q := Query{Kind: Expiring, Span: data.Only(data.MonthOf(r.Now())), background: true}
	q.Filter = asked.Filter.Without(func(t query.Term) bool { return t.Dimension != query.Payer })
	s := q.takeInventory(r, noticeDays, q.examineCheaply)
	lapsing := slices.DeleteFunc(s.things, func(t *thing) bool { return !t.Lapses() })
	if len(lapsing) == 0 {
		return data.Phrase{}
	}
	first := lapsing[0]
	date := first.Ends.Format(time.DateOnly)
	others := strconv.Itoa(len(lapsing) - 1)
	switch {
	case first.HasLapsed() && len(lapsing) == 1:
		return data.Say("Lapsed on %s: %s.", date, first.Title())
	case first.HasLapsed():
		return data.Say("Lapsed on %s: %s, and %s more within a week.", date, first.Title(), others)
	case len(lapsing) == 1:
		return data.Say("Lapses on %s: %s.", date, first.Title())
	}
	return data.Say("Lapses on %s: %s, and %s more within a week.", date, first.Title(), others)
}

// examineCheaply reads the bill only for the week's things, and only in a small
// account. In a large one, a renewal is at risk once usage alone has emptied the balance.
func (q Query) examineCheaply(r data.Reader, e *estate, s *inventory) {
	if !slices.ContainsFunc(e.things, s.isDue) {
		return
	}
	e.funds = q.readFunds(r)
	if len(e.things) <= affordableRows {
		q.findOrders(r, e.holdings, s.isDue, true)
	}
}
