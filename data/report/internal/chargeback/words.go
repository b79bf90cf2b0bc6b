package chargeback

import (
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// describe says how the selected rows stand to the bill.
func (shares *Shares) describe(s scope.Scope, q Question) {
	shares.findTotal(s, q)
	if amount := shares.sum(func(b *Bill) data.Money { return b.Unexplained }); amount != "" {
		s.Warn(data.Say("The detail rows do not explain %s of the bill, which is charged to nobody. Run alicost check.", amount))
	}
	if amount := shares.sum(func(b *Bill) data.Money { return b.Unsettled }); amount != "" {
		s.Find(data.Say("%s is not settled yet, and is charged to nobody.", amount))
	}
	if amount := shares.sum(func(b *Bill) data.Money { return b.unassigned }); amount != "" && !ask.IsFixed(q.Filter, q.Among) {
		s.Find(data.Say("%s is unassigned.", amount))
	}
	if shares.hasFractions {
		s.Note(data.Say("These amounts have fractions of a cent, so each payer's month is rounded to a cent first."))
	}
	shares.noteIdleRules(s, q)
}

func (shares *Shares) findTotal(s scope.Scope, q Question) {
	billed := shares.sum(func(b *Bill) data.Money { return b.Billed })
	switch {
	case billed == "":
	case shares.sum((*Bill).Rest) != "":
		s.Find(data.Say("These rows are part of a total of %s.", billed))
	case q.Basis == ask.Amortized:
		s.Find(data.Say("The shares add up to the amortized cost, %s.", billed))
	case shares.lacksBill:
		s.Find(data.Say("The shares add up to the rows, %s. There is no separate bill to hold them against.", billed))
	case shares.hasFractions:
		s.Find(data.Say("The shares add up to the bill, %s.", billed))
	default:
		s.Find(data.Say("The shares add up to the bill exactly: %s.", billed))
	}
}

// sum words an amount of the bills that have selected rows. It is "" if each of those has none.
func (shares *Shares) sum(amountOf func(*Bill) data.Money) string {
	sums := map[string]data.Money{}
	for _, b := range shares.Bills {
		if amount := amountOf(b); b.isSelected && !amount.IsZero() {
			sums[b.Currency] = sums[b.Currency].Add(amount)
		}
	}
	return inWords(sums)
}

func inWords(sums map[string]data.Money) string {
	var amounts []string
	for _, currency := range figure.Currencies(sums) {
		amounts = append(amounts, notice.Amount(sums[currency], currency))
	}
	return strings.Join(amounts, " + ")
}
