package report

import (
	"maps"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
)

func TestWaterfallByAmortizationMonth(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for measure, of := range map[data.Field]func(demo.Amounts) data.Money{
		data.PretaxAmount:      func(a demo.Amounts) data.Money { return a.Payable },
		data.PretaxGrossAmount: func(a demo.Amounts) data.Money { return a.List },
		data.InvoiceDiscount:   func(a demo.Amounts) data.Money { return a.Discount },
		data.DeductedByCoupons: func(a demo.Amounts) data.Money { return a.Coupons },
	} {
		want := map[string]data.Money{}
		add := func(bar string, amount data.Money) { want[bar] = want[bar].Add(amount) }
		for a := range c.Ledger().Amortized(november) {
			add("cost", of(a.Current))
			if a.Billed == november {
				add("billed", of(a.Total))
				add("deferred", of(a.Remaining).Neg())
			} else {
				add("earlier", of(a.Current))
			}
		}
		result := c.run(t, Query{Kind: Waterfall, Span: data.Only(november), Measure: measure})
		if got := byKey(result, "amount"); !maps.Equal(got, want) {
			t.Errorf("%v: got %v\nwant %v", measure, got, want)
		}
		checkSteps(t, c, result, Amortization)
	}
}

func TestEachMonthsBillRunsOff(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for month := december - 11; month < december; month++ {
		var soFar data.Money
		for a := range c.Ledger().AmortizedBill(month) {
			soFar = soFar.Add(a.Current.Payable)
		}
		billed := c.Ledger().Bill(month).Payable
		q := Query{Kind: Amortization, Span: data.Only(month), Perspective: ByBillingMonth}
		result := c.run(t, q)
		same(t, "billed in "+month.String(), total(result, "billed"), billed)
		same(t, "amortized so far", total(result, "amount"), soFar)
		same(t, "remaining", total(result, "remaining"), billed.Sub(soFar))
		q.Kind = Waterfall
		checkSteps(t, c, c.run(t, q), Amortization)
	}
}

func amortizedRow(id, period, whole, previous, current, remaining string) row {
	return row{
		data.InstanceID:                        id,
		data.ConsumePeriod:                     "2026-11",
		data.AmortizationPeriod:                period,
		data.Currency:                          "CNY",
		data.PretaxAmount:                      whole,
		data.PreviouslyAmortizedPretaxAmount:   previous,
		data.CurrentAmortizationPretaxAmount:   current,
		data.RemainingAmortizationPretaxAmount: remaining,
	}
}

// futureOrders has an order with future rows, two equal renewals of one
// instance, and an order that has not begun.
func futureOrders() []row {
	return []row{
		amortizedRow("a", "2026-11", "300", "0", "100", "200"),
		amortizedRow("a", "2026-12", "300", "100", "100", "100"),
		amortizedRow("a", "2027-01", "300", "200", "100", "0"),
		amortizedRow("b", "2026-11", "20", "0", "20", "0"),
		amortizedRow("b", "2026-12", "20", "0", "20", "0"),
		amortizedRow("c", "2027-01", "8", "0", "4", "4"),
		amortizedRow("c", "2027-02", "8", "4", "4", "0"),
	}
}

func TestAnOrderCountsOnceWhateverRowsItHas(t *testing.T) {
	q := Query{Kind: Amortization, Span: data.Only(november), Perspective: ByBillingMonth}
	result := Run(rowsOf(data.AmortizedBill, futureOrders()...), q)
	same(t, "billed", total(result, "billed"), data.Whole(348))
	same(t, "amortized so far", total(result, "amount"), data.Whole(240))
	same(t, "remaining", total(result, "remaining"), data.Whole(108))
}

func TestBalancesAreNotAddedAcrossMonths(t *testing.T) {
	reader := written{today, func(r data.Request) []row { return futureOrders()[r.Month-november:][:1] }}
	for _, d := range []query.Dimension{query.Instance, query.Month} {
		result := Run(reader, Query{Kind: Amortization, Span: data.Span{First: november, Last: december}, By: by(d)})
		same(t, "amortized", total(result, "amount"), data.Whole(200))
		same(t, "previous", total(result, "previous"), data.Money{})
		same(t, "remaining", total(result, "remaining"), data.Whole(100))
	}
}

func TestAheadEstimatesUnlessTheServiceSays(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, month := range []data.Month{november, december} {
		var remaining data.Money
		for a := range c.Ledger().Amortized(month) {
			remaining = remaining.Add(a.Remaining.Payable)
		}
		q := Query{Kind: Ahead, Span: data.Only(month)}
		same(t, "the balance", total(c.run(t, q), "amount"), remaining)
		q.Filter = filter(c.Ledger().Expiring)
		if result := c.run(t, q); result.Get(0, "ends").Key != "2027-01" || result.Get(0, "estimated").Key != "true" {
			t.Errorf("seen from %v it ends %v", month, result.Get(0, "ends"))
		}
	}
	reader := written{today, func(r data.Request) []row {
		if r.Set == data.Amortized {
			return futureOrders()[:1]
		}
		return futureOrders()
	}}
	result := Run(reader, Query{Kind: Ahead, Span: data.Only(november)})
	if result.Get(0, "ends").Key != "2027-01" || result.Get(0, "estimated").Key != "false" {
		t.Errorf("with future rows it ends %v", result.Get(0, "ends"))
	}
}

func TestARenewalThatHasNotBegunCountsBesideItsTwin(t *testing.T) {
	rows := []row{amortizedRow("a", "2026-11", "200", "0", "100", "100"), amortizedRow("a", "2026-12", "200", "100", "100", "0"),
		amortizedRow("a", "2027-01", "200", "0", "100", "100"), amortizedRow("a", "2027-02", "200", "100", "100", "0"),
		amortizedRow("waiting", "2026-11", "7", "0", "0", "7"), amortizedRow("waiting", "2027-01", "7", "0", "7", "0")}
	q := Query{Kind: Amortization, Span: data.Only(november), Perspective: ByBillingMonth}
	result := Run(rowsOf(data.AmortizedBill, rows...), q)
	same(t, "billed", total(result, "billed"), data.Whole(407))
	same(t, "remaining", total(result, "remaining"), data.Whole(207))
}

func TestAMonthHoldsOnlyItsOwnRows(t *testing.T) {
	// The range ends in months without rows, whose balance is not zero.
	q := Query{Kind: Amortization, Span: data.Span{First: november, Last: december + 1}}
	result := Run(rowsOf(data.Amortized, futureOrders()[:3]...), q)
	same(t, "amortized", total(result, "amount"), data.Whole(100))
	same(t, "remaining", total(result, "remaining"), data.Whole(200))
}

func TestAnOrderKeepsTheCurrencyOfItsOwnBill(t *testing.T) {
	october := []row{{data.Currency: "USD"}}
	reader := written{today, func(r data.Request) []row {
		switch {
		case r.Set == data.Amortized:
			return []row{
				{data.ConsumePeriod: "2026-10", data.CurrentAmortizationPretaxAmount: "100"},
				{data.ConsumePeriod: "2026-11", data.CurrentAmortizationPretaxAmount: "50"},
			}
		case r.Month == november:
			return []row{{data.Currency: "CNY"}}
		}
		return october
	}}
	q := Query{Kind: Amortization, Span: data.Only(november)}
	result := Run(reader, q)
	same(t, "USD", result.Sum(result.TotalIn("USD"), "amount").Number, data.Whole(100))
	same(t, "CNY", result.Sum(result.TotalIn("CNY"), "amount").Number, data.Whole(50))
	october = append(october, row{data.Currency: "JPY"})
	if Run(reader, q).Status.Complete() {
		t.Error("a currency was guessed")
	}
}
