package amortize

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Waterfall is the bars between what one month billed and its cost, or what is left of it.
type Waterfall struct {
	Currencies []string
	shares     []monthRows // of each account
	runOffs    []runOff    // in their place, by billing month
}

// ReadWaterfall takes the span's last month.
func ReadWaterfall(s scope.Scope, q Question) Waterfall {
	var w Waterfall
	for a := range s.Accounts(q.Question) {
		rows := q.readWithBalances(a)
		w.Currencies = append(w.Currencies, currenciesOf(rows.Selection)...)
		if !q.ByBillingMonth {
			w.shares = append(w.shares, rows)
			rows.notePending(s)
			continue
		}
		bill := runOffOf(rows)
		w.runOffs = append(w.runOffs, bill)
		// Rows of months to come are in none of the bars.
		rows.Selection = bill.soFar
		rows.notePending(s)
		bill.noteOpenMonth(s)
	}
	slices.Sort(w.Currencies)
	w.Currencies = slices.Compact(w.Currencies)
	return w
}

// Sum adds up one bar of all accounts, in one currency.
func (w Waterfall) Sum(bar, currency string) (sum data.Money) {
	add := func(rows query.Selection, amounts *data.NumberColumn) {
		sum = sum.Add(inCurrency(rows, currency).Sum(amounts))
	}
	for _, account := range w.shares {
		add(account.bar(bar))
	}
	for _, account := range w.runOffs {
		add(account.bar(bar))
	}
	return sum
}

// Months lists those in which the bill has run off so far. Each is a bar.
func (w Waterfall) Months(currency string) []string {
	var months []string
	for _, account := range w.runOffs {
		months = append(months, account.months(currency)...)
	}
	slices.Sort(months)
	return slices.Compact(months)
}
