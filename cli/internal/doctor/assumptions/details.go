package assumptions

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

const (
	// smallProductsTried bounds the search for a product whose rows fit one page.
	smallProductsTried = 3
	// sampleDay is a day that every month has.
	sampleDay = 15
)

// smallProducts lists the products whose usage is likeliest to have rounding
// and to fit one page: the cheapest of those that the overview rounds.
func (p *prober) smallProducts() []string {
	usage := rowsWhere(p.page(data.Overview).Rows, func(r row) bool { return isCharged(r) && r["Item"] == data.PayAsYouGoBill })
	if rounded := rowsWhere(usage, isRounded); len(rounded) > 0 {
		usage = rounded
	}
	cost := map[string]data.Money{}
	for _, r := range p.page(data.Overview).Rows {
		cost[r["ProductCode"]] = cost[r["ProductCode"]].Add(amountOf(r, data.PretaxAmount))
	}
	products := valuesOf(usage, data.ProductCode)
	slices.SortStableFunc(products, func(a, b string) int { return cost[a].Cmp(cost[b]) })
	return products[:min(len(products), smallProductsTried)]
}

func isRounded(r row) bool { return !amountOf(r, data.RoundDownDiscount).IsZero() }

// readWholeProduct asks for all the rows of one small product, and reports
// whether it found one.
func (p *prober) readWholeProduct(set data.Dataset) bool {
	if p.page(set).err != nil {
		return false
	}
	for _, product := range p.smallProducts() {
		if got := p.pageOf(set, data.Narrow{Product: product}); got.isWhole() && len(got.Rows) > 0 {
			return true
		}
	}
	return false
}

func (p *prober) roundingRows() outcome {
	first := p.page(data.Instances)
	found := p.readWholeProduct(data.Instances)
	rows := first.Rows
	// One product may have such rows while another has none.
	for _, product := range p.smallProducts() {
		if found {
			rows = slices.Concat(rows, p.pageOf(data.Instances, data.Narrow{Product: product}).Rows)
		}
	}
	switch {
	case slices.ContainsFunc(rows, isRoundingRow):
		return failed
	case found, first.isWhole() && len(first.Rows) > 0:
		return held
	}
	return first.inconclusive()
}

func isRoundingRow(r row) bool {
	payable := amountOf(r, data.PretaxAmount)
	return payable.Sign() < 0 && payable.Abs().Cmp(cent) < 0 && amountOf(r, data.PretaxGrossAmount).IsZero()
}

// paymentFields asks only for some row with cash, as an amount of zero may be left out.
func (p *prober) paymentFields() outcome {
	instances := p.page(data.Instances)
	if !slices.ContainsFunc(instances.Rows, isCharged) {
		return instances.inconclusive()
	}
	hasCash := func(r row) bool { return cmp.Or(r["CashAmount"], r["PaymentAmount"]) != "" }
	return heldIf(slices.ContainsFunc(instances.Rows, hasCash))
}

func (p *prober) splitDates() outcome {
	request := p.request(data.SplitItems)
	request.Period = data.Daily
	request.Day = sampleDay
	return p.ask(bss.Probe{Request: request}).every(anyRow, func(r row) bool { return r["BillingDate"] != "" })
}

func hasBillTags(r row) bool { return strings.HasPrefix(r["Tag"], "key:") }

func (p *prober) tagValues() outcome {
	return p.page(data.Instances).every(hasBillTags, func(r row) bool {
		pairs := strings.Split(strings.ReplaceAll(r["Tag"], "; key:", ";key:"), ";key:")
		return !slices.ContainsFunc(pairs, func(pair string) bool {
			_, value, _ := strings.Cut(pair, " value:")
			return strings.Trim(value, "; ") == ""
		})
	})
}

func (p *prober) amortizedTags() outcome {
	return p.page(data.Amortized).every(func(r row) bool { return r["Tag"] != "" }, hasBillTags)
}

func (p *prober) futureAmortization() outcome {
	open := data.MonthOf(p.Now)
	hasRemainder := func(r row) bool { return !amountOf(r, data.RemainingAmortizationPretaxAmount).IsZero() }
	isSoFar := func(r row) bool {
		period, _ := data.ParseMonth(r["AmortizationPeriod"])
		return period <= open
	}
	orders := p.pageOf(data.AmortizedBill, data.Narrow{Subscription: data.Subscription})
	next := p.ask(bss.Probe{Request: data.Request{Set: data.Amortized, Month: open + 1}, PageSize: 1})
	if weightiest(orders.every(anyRow, isSoFar), next.every(anyRow, isSoFar)).verdict == Failed {
		return failed
	}
	// Only an order that is still running could have had such rows.
	return orders.every(hasRemainder, isSoFar)
}
