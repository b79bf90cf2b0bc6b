package report

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
)

func TestBillOnEachBasis(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, month := range []data.Month{november, december} {
		bill := c.Ledger().Bill(month)
		var amortized data.Money
		for a := range c.Ledger().Amortized(month) {
			amortized = amortized.Add(a.Current.Payable)
		}
		totals := map[Basis]data.Money{Payable: bill.Payable, List: bill.List, Cash: bill.Cash, Amortized: amortized}
		for basis, want := range totals {
			result := c.run(t, Query{Kind: Bill, Span: data.Only(month), Basis: basis})
			same(t, string(basis), total(result, "amount"), want)
			if result.Totals[0].Currency != "CNY" || (result.Status.State() == Final) != (month == november) {
				t.Errorf("%s of %v is in %q and %s", basis, month, result.Totals[0].Currency, result.Status.State())
			}
		}
		lines := c.run(t, Query{Kind: Settlements, Span: data.Only(month)})
		same(t, "the lines' total", total(lines, "amount"), bill.Payable)
		if want := len(c.Ledger().Settlements(month)); lines.Len() != want {
			t.Errorf("%d lines, want %d", lines.Len(), want)
		}
	}
}

func TestEachDimensionAgreesWithTheLedger(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for d, key := range map[query.Dimension]func(demo.Line) string{
		query.Product:       func(l demo.Line) string { return l.Product },
		query.ProductDetail: func(l demo.Line) string { return l.Commodity },
		query.Region:        func(l demo.Line) string { return l.Region },
		query.Zone:          func(l demo.Line) string { return l.Zone },
		query.Account:       func(l demo.Line) string { return l.Owner.ID },
		query.CostUnit:      func(l demo.Line) string { return l.CostUnit },
		query.ResourceGroup: func(l demo.Line) string { return l.ResourceGroup },
		query.Subscription:  func(l demo.Line) string { return l.Subscription },
		query.Type:          func(l demo.Line) string { return l.Type },
		query.Spec:          func(l demo.Line) string { return l.Spec },
		query.Instance:      func(l demo.Line) string { return l.ID },
		query.Item:          func(l demo.Line) string { return l.Item },
		query.Day:           func(l demo.Line) string { return november.Date(l.Day) },
		query.Month:         func(demo.Line) string { return "2026-11" },
		query.Tag("team"):   func(l demo.Line) string { return l.Tag("team") },
	} {
		want := map[string]data.Money{}
		for line := range c.Ledger().Lines(november) {
			want[key(line)] = want[key(line)].Add(line.Payable)
		}
		result := c.run(t, Query{Kind: Instances, Span: data.Only(november), By: by(d)})
		if got := byKey(result, "amount"); !maps.Equal(got, want) {
			t.Errorf("by %s:\n got %v\nwant %v", d, got, want)
		}
	}
}

func TestInEveryGroupingTheRowsAddUpAndOpen(t *testing.T) {
	c := newCompany(t, demo.Options{})
	want := map[Kind]data.Money{Settlements: c.Ledger().Bill(november).Payable}
	for line := range c.Ledger().Lines(november) {
		want[Instances] = want[Instances].Add(line.Payable)
	}
	for a := range c.Ledger().Amortized(november) {
		want[Amortization] = want[Amortization].Add(a.Current.Payable)
	}
	for _, kind := range []data.Resource{data.ReservedInstances, data.StorageUnits} {
		for _, usage := range c.Ledger().PlanUsage(november, kind, data.Monthly) {
			want[Reserved] = want[Reserved].Add(usage.Cost)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom(slices.Sorted(maps.Keys(want))).Draw(t, "kind")
		q := Query{Kind: kind, Span: data.Only(november), HideFree: rapid.Bool().Draw(t, "hide")}
		dimensions := q.Dimensions()
		if at := slices.Index(dimensions, query.AnyTag); at >= 0 {
			dimensions = append(dimensions[:at], query.Tag("team"), query.Tag("env"), query.Tag("unused"))
		}
		q.By = rapid.SliceOfNDistinct(rapid.SampledFrom(dimensions), 1, 3, rapid.ID).Draw(t, "by")
		result := c.run(t, q)
		var sum data.Money
		for i := range result.Len() {
			sum = sum.Add(result.Get(i, "amount").Number)
		}
		same(t, "the rows' sum", sum, want[q.Kind])
		same(t, "the total", total(result, "amount"), want[q.Kind])

		i := rapid.IntRange(0, result.Len()-1).Draw(t, "row")
		q.Filter = filter(result.Terms(i).String())
		if slices.ContainsFunc(q.By, func(d query.Dimension) bool { return d.Family() == query.AnyTag }) {
			// The split bill has other tags.
			dimensions = slices.DeleteFunc(slices.Clone(dimensions), func(d query.Dimension) bool { return d == query.SplitItem })
		}
		q.By = by(rapid.SampledFrom(dimensions).Draw(t, "next"))
		same(t, "the opened row", total(c.run(t, q), "amount"), result.Get(i, "amount").Number)
	})
}

func TestARangeByMonth(t *testing.T) {
	c := newCompany(t, demo.Options{})
	result := c.run(t, Query{Kind: Bill, Span: data.Span{First: november - 5, Last: november}, By: by(query.Month)})
	for i, month := range result.Query.Span.Months() {
		if result.Cell(i, 0).Key != month.String() || result.Get(i, "amount").Number != c.Ledger().Bill(month).Payable {
			t.Errorf("row %d is %v, %v", i, result.Cell(i, 0), result.Get(i, "amount"))
		}
	}
}

func TestTheCheapestOperationAnswers(t *testing.T) {
	for _, tc := range []struct {
		q    Query
		want string
	}{
		{Query{Kind: Bill, By: by(query.Account), Filter: filter("product=ecs")}, "QueryBillOverview"},
		{Query{Kind: Instances, By: by(query.Day, query.Product)}, "QueryAccountBill"},
		{Query{Kind: Bill, By: by(query.Region)}, "DescribeInstanceBill"},
		{Query{Kind: Instances, By: by(query.SplitItem)}, "DescribeSplitItemBill"},
	} {
		c := newCompany(t, demo.Options{})
		tc.q.Span = data.Only(november)
		c.run(t, tc.q)
		for _, call := range c.Calls() {
			// One call of the overview checks what the others add up to.
			if call.Operation != tc.want && call.Operation != "QueryBillOverview" {
				t.Errorf("%v called %s", tc.q, call.Operation)
			}
		}
	}
}

func TestOneInstanceCostsOnlyItsOwnRows(t *testing.T) {
	c := newCompany(t, demo.Options{})
	id := c.Ledger().Renewed
	for _, q := range []Query{
		{Kind: Instances, By: by(query.Item)},
		{Kind: Instances, By: by(query.Day)},
		{Kind: Amortization, By: by(query.Month)},
	} {
		q.Span = data.Only(november)
		q.Filter = query.Filter{query.Exactly(query.Instance, id)}
		if c.run(t, q).Len() == 0 {
			t.Errorf("%v has no rows", q)
		}
	}
	for _, call := range c.Calls() {
		if call.Operation != "QueryBillOverview" && !strings.Contains(call.Params.Encode(), id) {
			t.Errorf("%s was not narrowed: %v", call.Operation, call.Params)
		}
	}
}

func TestAMarketplaceProductIsFoundByItsCode(t *testing.T) {
	c := newCompany(t, demo.Options{})
	var want data.Money
	code := ""
	for line := range c.Ledger().Lines(november) {
		if line.Marketplace {
			code = line.Product
			want = want.Add(line.Payable)
		}
	}
	result := c.run(t, Query{Kind: Instances, Span: data.Only(november), Filter: filter("product=" + code)})
	same(t, code, total(result, "amount"), want)
	for _, call := range c.Calls() {
		if call.Operation == "DescribeInstanceBill" && call.Params.Get("ProductCode") != code {
			t.Errorf("it cost the whole month: %v", call.Params)
		}
	}
}

func TestAmortizedCostWaitsForItsCurrency(t *testing.T) {
	expired := demo.ScriptedFault{Operation: "QueryBillOverview", Call: 1, Fault: demo.KeyExpired, Persistent: true}
	c := newCompany(t, demo.Options{Faults: demo.Faults{Script: []demo.ScriptedFault{expired}}})
	var result *Result
	c.settle(func(r data.Reader) { result = Run(r, Query{Kind: Amortization, Span: data.Only(november)}) })
	if result.Status.Complete() {
		t.Errorf("complete, in %q", result.Totals[0].Currency)
	}
}

func TestPriceWaterfallAndItsBars(t *testing.T) {
	c := newCompany(t, demo.Options{})
	b := c.Ledger().Bill(november)
	want := map[string]data.Money{
		"list":           b.List,
		"discount":       b.Discount.Neg(),
		"after-discount": b.List.Sub(b.Discount),
		"coupons":        b.Coupons.Neg(),
		"rounding":       b.Rounding.Neg(),
		"other":          b.SavingsPlan.Neg(),
		"payable":        b.Payable,
		"cash":           b.Cash.Neg(),
		"vouchers":       b.Voucher.Neg(),
		"prepaid-card":   b.Card.Neg(),
		"outstanding":    b.Outstanding,
	}
	result := c.run(t, Query{Kind: Price, Span: data.Only(november)})
	if got := byKey(result, "amount"); !maps.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
	checkSteps(t, c, result, Bill)
}

// checkSteps sees that the bars join up, and that each opens into its own sum.
func checkSteps(t *testing.T, c company, result *Result, behind Kind) {
	t.Helper()
	var at data.Money
	for i, step := range result.Steps {
		if step.IsLevel && i > 0 {
			same(t, "the level "+step.Bar, step.Amount, at)
		}
		at = step.From.Add(step.Amount)
		q := result.Query
		q.Kind = behind
		q.Bar = step.Bar
		if err := q.Validate(); err != nil {
			t.Fatal(err)
		}
		same(t, "the rows behind "+step.Bar, total(c.run(t, q), "amount").Abs(), step.Amount.Abs())
	}
}

func TestAQueryThatCannotBeHonouredSaysSo(t *testing.T) {
	for _, q := range []Query{
		{Kind: Reserved, Filter: filter("tag:team=web")},
		{Kind: Settlements, Basis: Amortized},
		{Kind: Changes, Filter: filter("amount>1")},
		{Kind: Check, Span: data.Span{First: november, Last: december}},
		{Kind: Settlements, Dates: data.Only(november).Dates()},
		{Kind: Bill, Basis: Amortized, Dates: data.Only(november).Dates()},
		{Kind: Bill, Basis: Amortized, By: by(query.Day)},
		{Kind: Price, By: by(query.Region)},
	} {
		if q.Span.Last == 0 {
			q.Span = data.Only(november)
		}
		result := Run(rowsOf(0), q)
		if data.KindOf(q.Validate()) != data.BadInput || len(result.Notes) == 0 && result.Status.Err == nil {
			t.Errorf("%v passes in silence", q)
		}
	}
}

func TestFilesSayWhatTheyLack(t *testing.T) {
	file := rowsOf(data.Instances, row{data.PretaxAmount: "5", data.ProductCode: "ecs", data.InstanceID: "i"})
	q := Query{Kind: Instances, Span: data.Only(november), Files: true}
	if result := Run(file, q); result.Get(0, "list").Known || total(result, "amount") != data.Whole(5) {
		t.Error("an absent list price reads as a number")
	}
	for _, q := range []Query{{By: by(query.Tag("team"))}, {Filter: filter("region=x")}, {Basis: List}} {
		q.Kind = Instances
		q.Span = data.Only(november)
		q.Files = true
		if result := Run(file, q); result.Status.Complete() || !strings.Contains(result.Status.Err.Error(), "no column") {
			t.Errorf("%v: %v", q, result.Status.Err)
		}
	}
}
