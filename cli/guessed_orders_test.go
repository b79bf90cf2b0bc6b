package cli

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// Without the list of subscriptions, a forecast counts last month's orders in place
// of known renewals. The ledger has both, so that figure is as exact as the other.

func hasGuessedOrders(d document) bool {
	return slices.ContainsFunc(d.Notes, func(note string) bool { return strings.Contains(note, "not by known renewals") })
}

// guessOrders turns the budgets of the open month into those that the other way gives.
// A list that is there but in doubt still gives the least that is due.
func (w *world) guessOrders(budgets document, hasList bool) {
	for _, row := range budgets.Rows {
		// A filter on amounts never goes by renewals.
		if row["forecast"] == "" || strings.Contains(row["filter"], "amount") {
			continue
		}
		selects := w.selects(&page{document: document{Filter: row["filter"] + " currency==" + row["currency"]}})
		known, guessed := w.renewalsDue(selects), w.laterOrdersOfLastMonth(selects)
		if hasList && known.Cmp(guessed) > 0 {
			guessed = known
		}
		forecast := row.money("forecast").Sub(known).Add(guessed)
		row["forecast"] = forecast.String()
		switch {
		case row["verdict"] == "exceeded":
		case forecast.Cmp(row.money("limit")) > 0:
			row["verdict"] = "at-risk"
		case hasList:
			row["verdict"] = "within"
		default:
			row["verdict"] = "unknown"
		}
	}
}

func (w *world) renewalsDue(selects func(charge) bool) (sum data.Money) {
	for s := range w.server.Ledger().Subscriptions() {
		last := (december + 1).Day(1)
		if s.Renewal == "AutoRenewal" {
			last = (december + 1).Day(9) // it is charged nine days early
		}
		isDue := s.Renewal != "NotRenewal" && s.Ends.After(time.Now()) && !s.Ends.After(last)
		if isDue && selects(charge{Line: demo.Line{Instance: s.Instance}}) {
			sum = sum.Add(s.Price)
		}
	}
	return sum
}

// laterOrdersOfLastMonth is 0 where refunds outweigh them.
func (w *world) laterOrdersOfLastMonth(selects func(charge) bool) (sum data.Money) {
	ledger := w.server.Ledger()
	for line := range ledger.Lines(november) {
		if line.Subscription != data.PayAsYouGo && line.Day > ledger.Today && selects(charge{Line: line}) {
			sum = sum.Add(line.Payable)
		}
	}
	return slices.MaxFunc([]data.Money{sum, {}}, data.Money.Cmp)
}
