package reconcile

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// productSums sets what a product's charges should add up to against what they do.
type productSums struct {
	name          string
	wanted, found Costs
	roundedOff    data.Money // by the bill
	hasDetails    bool
	difference    Difference // of the detail rows from the bill
}

type sumsByProduct map[detail.ProductIn]*productSums

func (all sumsByProduct) of(product query.Value, currency string) *productSums {
	key := detail.ProductIn{Product: product.Key, Currency: currency}
	sums := all[key]
	if sums == nil {
		sums = &productSums{name: product.Name}
		all[key] = sums
	}
	return sums
}

func (s *Statement) sumProducts() sumsByProduct {
	all := sumsByProduct{}
	bill := s.bill.Table
	billedProduct := query.Cell(bill, query.Product)
	for row := range bill.Len() {
		sums := all.of(billedProduct(row), bill.Text(data.Currency, row))
		sums.wanted = sums.wanted.plus(billedCosts(bill, row))
		sums.roundedOff = sums.roundedOff.Add(bill.Number(data.RoundDownDiscount, row))
	}
	amortized := s.amortized.Table
	amortizedProduct := query.Cell(amortized, query.Product)
	for _, selected := range s.amortized.Rows {
		row := int(selected)
		sums := all.of(amortizedProduct(row), amortized.Text(data.Currency, row))
		sums.wanted.Effective = sums.wanted.Effective.Add(amortized.Number(data.CurrentAmortizationPretaxAmount, row))
	}
	for charge := range s.Charges() {
		sums := all.of(charge.Product, charge.Currency)
		sums.found = sums.found.plus(charge.Costs)
		sums.hasDetails = sums.hasDetails || charge.Kind != AmortizedCharge
	}
	for _, d := range compareBills(s.bill, s.details, data.Instances) {
		all.of(d.Product, d.Currency).difference = d
	}
	return all
}

// findRemainders adds the charges that make each product add up, and warns of
// those that neither rounding nor unsettled usage explains.
func (s *Statement) findRemainders(a scope.Account, overview, details data.Snapshot) {
	all := s.sumProducts()
	var warnings []data.Phrase
	for _, key := range slices.SortedFunc(maps.Keys(all), detail.ProductIn.Compare) {
		sums := all[key]
		parts := sums.splitBilled(overview, details)
		if s.bill.Table.Has(data.PretaxGrossAmount) && (s.details.Table.Has(data.PretaxGrossAmount) || !sums.hasDetails) {
			parts.addPrices(sums, s.bill.IsOpen)
		}
		if s.Unamortized == nil {
			parts.addEffective(sums)
		} else {
			parts.copyBilledToEffective()
		}
		product := query.Value{Key: key.Product, Name: sums.name}
		s.addRemainder(RoundingCharge, product, key.Currency, parts.rounding)
		s.addRemainder(UnsettledCharge, product, key.Currency, parts.unsettled)
		s.addRemainder(UnexplainedCharge, product, key.Currency, parts.unexplained)
		if warning, isDue := unexplainedWarning(key, parts.unexplained); isDue {
			warnings = append(warnings, warning)
		}
	}
	for _, warning := range warnings[:min(len(warnings), notice.MostNamed)] {
		a.Warn(warning)
	}
	if more := len(warnings) - notice.MostNamed; more > 0 {
		a.Warn(data.Say("%s more products have a row marked unexplained.", strconv.Itoa(more)))
	}
}

func (s *Statement) addRemainder(kind ChargeKind, product query.Value, currency string, costs Costs) {
	if costs != (Costs{}) {
		s.remainders = append(s.remainders, Charge{Kind: kind, Product: product, Currency: currency, Costs: costs})
	}
}

func unexplainedWarning(key detail.ProductIn, gap Costs) (warning data.Phrase, isDue bool) {
	amount := cmp.Or(gap.Billed, gap.List, gap.Effective)
	words := notice.Amount(amount, key.Currency)
	switch {
	case !gap.Billed.IsZero():
		warning = data.Say("The bill of %s differs from its rows by %s. A row marked unexplained holds that.", key.Product, words)
	case !gap.List.IsZero():
		warning = data.Say("The list price of %s differs from its rows by %s. A row marked unexplained holds that.",
			key.Product, words)
	default:
		warning = data.Say("The amortized cost of %s differs from its rows by %s. A row marked unexplained holds that.",
			key.Product, words)
	}
	return warning, !amount.IsZero()
}

// remainder is what a product's rows lack, by cause.
type remainder struct{ rounding, unsettled, unexplained Costs }

// splitBilled goes by the check, but takes no more for unsettled than the open days can have cost.
func (p *productSums) splitBilled(overview, details data.Snapshot) remainder {
	d := p.difference
	var parts remainder
	parts.rounding.Billed = d.Rounding.Neg()
	if detail.MayBeUnsettled(d.Unsettled, d.Expected, p.hasDetails, details, overview) {
		parts.unsettled.Billed = d.Unsettled.Neg()
		parts.unexplained.Billed = d.Unexplained.Neg()
	} else {
		parts.unexplained.Billed = d.Unsettled.Add(d.Unexplained).Neg()
	}
	return parts
}

// addPrices puts the gap in the list price where the gap in the bill is. Usage
// that a plan pays for can be unsettled too, and then has a list price alone.
func (r *remainder) addPrices(sums *productSums, isOpen bool) {
	list := sums.wanted.List.Sub(sums.found.List)
	part := &r.unexplained
	switch {
	case !r.unexplained.Billed.IsZero():
	case !r.unsettled.Billed.IsZero(), isOpen && list.Sign() > 0:
		part = &r.unsettled
	case list.IsZero():
		return
	case list.Abs().Cmp(figure.Cent) < 0:
		part = &r.rounding
	}
	part.List = list
	part.Discounted = sums.wanted.Discounted.Sub(sums.found.Discounted)
}

// addEffective allows amortized usage to come before the bill's rounding or
// after it, and to hold any part of the unsettled usage.
func (r *remainder) addEffective(sums *productSums) {
	gap := sums.wanted.Effective.Sub(sums.found.Effective)
	mostRounding := sums.roundedOff.Abs().Add(figure.Cent)
	if gap.Abs().Cmp(mostRounding) < 0 {
		r.rounding.Effective = gap
		return
	}
	r.rounding.Effective = r.rounding.Billed
	rest := gap.Sub(r.rounding.Effective)
	unsettled := r.unsettled.Billed
	if rest.Sign() == unsettled.Sign() && rest.Abs().Cmp(unsettled.Abs().Add(mostRounding)) < 0 {
		r.unsettled.Effective = rest
	} else {
		r.unexplained.Effective = rest
	}
}

func (r *remainder) copyBilledToEffective() {
	for _, part := range []*Costs{&r.rounding, &r.unsettled, &r.unexplained} {
		part.Effective = part.Billed
	}
}
