package assumptions

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

var cent = data.MustMoney("0.01")

func (p *prober) productCodes() outcome {
	overview := p.page(data.Overview)
	if len(overview.Rows) == 0 {
		return overview.inconclusive()
	}
	bill := p.page(data.AccountBill)
	products := valuesOf(overview.Rows, data.ProductCode)
	known := bill.every(isCharged, func(r row) bool { return slices.Contains(products, r["ProductCode"]) })
	if known.verdict != Held || !bill.isWhole() {
		return known
	}
	// A PipCode may also be the code of another product, which then takes its charges.
	billed := valuesOf(bill.Rows, data.ProductCode)
	return overview.every(anyRow, func(r row) bool {
		return !isCharged(r) || r["PipCode"] == r["ProductCode"] || slices.Contains(billed, r["ProductCode"])
	})
}

func (p *prober) productTypes() outcome {
	return p.page(data.Overview).every(anyRow, func(r row) bool { return r["ProductType"] != "" })
}

// finality compares the overview, which holds unsettled usage, with the account bill, which does not.
func (p *prober) finality() outcome {
	if p.month != data.MonthOf(p.Now)-1 {
		return outcome{detail: data.Say("It is too early in the month.")}
	}
	overview := p.page(data.Overview)
	if len(overview.Rows) == 0 {
		return overview.inconclusive()
	}
	if slices.Contains(valuesOf(p.usageLines().Rows, data.Status), "PayUnsettle") {
		return failed
	}
	bill := p.page(data.AccountBill)
	if !bill.isWhole() {
		return bill.inconclusive()
	}
	tolerance := cent.Times(int64(len(bill.Rows)))
	for _, currency := range valuesOf(overview.Rows, data.Currency) {
		missing := payableIn(currency, overview.Rows).Sub(payableIn(currency, bill.Rows))
		if missing.Cmp(tolerance) > 0 {
			return failed
		}
	}
	return held
}

func payableIn(currency string, rows []row) data.Money {
	var total data.Money
	for _, r := range rows {
		if r["Currency"] == currency {
			total = total.Add(amountOf(r, data.PretaxAmount))
		}
	}
	return total
}

func (p *prober) history() outcome {
	return weightiest(p.historyOf(data.Instances), p.historyOf(data.SplitItems), p.historyOf(data.Amortized))
}

func (p *prober) historyOf(set data.Dataset) outcome {
	monthsAgo := func(months int) answer {
		request := data.Request{Set: set, Month: data.MonthOf(p.Now) - data.Month(months)}
		return p.ask(bss.Probe{Request: request, PageSize: 1})
	}
	oldest := accepted(p.page(set), func() answer { return monthsAgo(set.History() - 1) })
	if oldest.verdict != Held {
		return oldest
	}
	switch beyond := monthsAgo(set.History()); {
	case len(beyond.Rows) > 0:
		return outcome{Failed, data.Say("%s keeps more months.", beyond.Operation)}
	case beyond.isRefused():
		return held
	default:
		return beyond.inconclusive()
	}
}

func (p *prober) usageLines() answer {
	return p.pageOf(data.Settlements, data.Narrow{Type: data.PayAsYouGoBill})
}

func (p *prober) lineRounding() outcome {
	return p.usageLines().every(isCharged, func(r row) bool {
		payable := amountOf(r, data.PretaxAmount)
		return payable == payable.Trunc(2)
	})
}
