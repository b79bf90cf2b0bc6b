package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/reconcile"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func checkReport() definition {
	return definition{
		kind: Check, summary: "whether the month adds up", build: check,
		dimensions: []query.Dimension{query.Product, query.Payer, query.Currency},
		options:    []Option{comparisonOption()},
		opensInto: func(result *Result, row int, q Query) Query {
			q.Kind = reportBehind(result.differences[row].Comparison)
			q.Basis = Payable
			q.Comparison = ""
			return q
		},
	}
}

// reportBehind returns that of the rows that a comparison found.
func reportBehind(c reconcile.Comparison) Kind {
	return map[reconcile.Comparison]Kind{
		reconcile.WithLines: Settlements, reconcile.WithInstances: Instances, reconcile.OfOrders: Amortization,
	}[c]
}

// differences returns a result that has them, but no rows yet.
func differences(s scope.Scope, q Query) *Result {
	q.HideFree = false
	result := &Result{Query: q, sorted: Order{Column: "unexplained"}}
	for _, d := range reconcile.Check(s, q.question()) {
		if q.Comparison == "" || q.Comparison == string(d.Comparison) {
			result.differences = append(result.differences, d)
		}
	}
	if s.Complete() {
		result.findUnexplained(s)
	}
	return result
}

func check(s scope.Scope, q Query) *Result {
	result := differences(s, q)
	all := result.differences
	result.size = len(all)
	result.rows = entries(func(i int) entry {
		d := all[i]
		terms := withPayer(query.Filter{query.Exactly(query.Product, d.Product.Key)}, d.Payer)
		return entry{id: string(d.Comparison) + d.Product.Key + d.Payer.Key + d.Currency, currency: d.Currency, terms: terms}
	})
	result.add(dimensionColumn(query.Product, func(i int) query.Value { return all[i].Product }))
	result.addPayerColumn(s, func(i int) query.Value { return all[i].Payer })
	comparison := comparisonColumn(all)
	if q.Comparison != "" {
		comparison.Title = data.Phrase{} // it is the same in every row
	}
	result.add(comparison)
	result.addDifferenceColumns(all)
	return result
}

func comparisonColumn(all []reconcile.Difference) Column {
	titles := map[reconcile.Comparison]data.Phrase{
		reconcile.WithLines:     data.Say("Bill vs lines"),
		reconcile.WithInstances: data.Say("Bill vs instances"),
		reconcile.OfOrders:      data.Say("Orders vs parts"),
	}
	return cellColumn("comparison", data.Say("Comparison"), Text, func(i int) Cell {
		return Cell{Key: string(all[i].Comparison), Label: titles[all[i].Comparison]}
	})
}

func (r *Result) addDifferenceColumns(all []reconcile.Difference) {
	r.add(
		numberColumn("expected", data.Say("Expected"), Amount, func(i int) data.Money { return all[i].Expected }).detail(),
		numberColumn("found", data.Say("Found"), Amount, func(i int) data.Money { return all[i].Found }).detail(),
		numberColumn("rounding", data.Say("Rounding"), Amount, func(i int) data.Money { return all[i].Rounding }),
		numberColumn("unsettled", data.Say("Unsettled"), Amount, func(i int) data.Money { return all[i].Unsettled }),
		numberColumn("unexplained", data.Say("Unexplained"), Change, func(i int) data.Money { return all[i].Unexplained }),
	)
	r.sumTotals("rounding", "unsettled", "unexplained")
}

// findUnexplained goes product by product, as their gaps can cancel in a sum.
func (r *Result) findUnexplained(s scope.Scope) {
	for _, d := range r.differences {
		if !d.Unexplained.IsZero() {
			r.Alert = true
			amount := notice.Amount(d.Unexplained, d.Currency)
			finding := data.Say("%s does not add up: %s is unexplained. Compare it with the console.", d.Product.Key, amount)
			s.Find(notice.About(d.Payer, finding))
		}
		if d.Comparison == reconcile.OfOrders {
			s.Note(notForSettlement())
		}
	}
	if !r.Alert && len(r.differences) > 0 {
		s.Find(data.Say("It adds up: no money is unexplained."))
	}
}
