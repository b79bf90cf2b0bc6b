package report

import (
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report/internal/figure"
)

func TestTheLedgerAddsUp(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, month := range []data.Month{november, december} {
		var unsettled data.Money
		for _, line := range c.Ledger().Settlements(month) {
			if line.Unsettled {
				unsettled = unsettled.Sub(line.Payable).Sub(line.Rounding)
			}
		}
		result := c.run(t, Query{Kind: Check, Span: data.Only(month)})
		same(t, "rounding", total(result, "rounding"), c.Ledger().Bill(month).Rounding)
		same(t, "unsettled", total(result, "unsettled"), unsettled)
		if result.Alert || len(result.Losses) > 0 {
			t.Errorf("%v: %v %v", month, result.Findings, result.Losses)
		}
	}
}

func TestUnexplainedMoneyIsFound(t *testing.T) {
	for name, tc := range map[string]struct {
		month                      data.Month
		lines, instances, residual string
		want                       string
	}{
		"all agree":                 {november, "100", "100.25", "60", "0"},
		"a line is missing":         {november, "99.99", "100.25", "60", "-0.01"},
		"an instance is missing":    {november, "100", "90.25", "60", "-10"},
		"it is missing, month open": {december, "100", "90.25", "60", "0"},
		"one too many, month open":  {december, "100", "105.25", "60", "5"},
		"an order's parts":          {november, "100", "100.25", "58", "2"},
	} {
		reader := written{today, func(r data.Request) []row {
			return []row{map[data.Dataset]row{
				data.Overview:    {data.PretaxAmount: "100", data.RoundDownDiscount: "0.25", data.Currency: "CNY"},
				data.Settlements: {data.PretaxAmount: tc.lines, data.Currency: "CNY"},
				data.Instances:   {data.PretaxAmount: tc.instances, data.Currency: "CNY"},
				data.Amortized:   amortizedRow("a", "2026-11", "100", "10", "30", tc.residual),
			}[r.Set]}
		}}
		result := Run(reader, Query{Kind: Check, Span: data.Only(tc.month)})
		if got := total(result, "unexplained"); got != data.MustMoney(tc.want) || result.Alert != (tc.want != "0") {
			t.Errorf("%s: %v unexplained, alert %v", name, got, result.Alert)
		}
		if result.Alert {
			wantAmong(t, result.Findings, "is unexplained. Compare it with the console.")
		}
	}
}

func TestBudgets(t *testing.T) {
	c := newCompany(t, demo.Options{})
	spent := c.Ledger().Bill(december).Payable
	limits := map[string]data.Money{"exceeded": spent.Sub(figure.Cent), "at-risk": spent, "within": spent.Times(3)}
	for verdict, limit := range limits {
		result := c.run(t, Query{Kind: Budgets, Span: data.Only(december), Budgets: []Budget{{Name: "all", Amount: limit}}})
		got := result.Get(0, "verdict").Key
		if got != verdict || result.Alert != (verdict == "exceeded") || result.Get(0, "amount").Number != spent {
			t.Errorf("a limit of %v is %s, want %s", limit, got, verdict)
		}
		if verdict != "within" {
			wantAmong(t, result.Findings, "Review its largest costs, or raise it.")
		}
	}
}

func TestCheckNeedsTheBill(t *testing.T) {
	c := newCompany(t, demo.Options{Deny: []string{"QueryBillOverview"}})
	var result *Result
	c.settle(func(r data.Reader) { result = Run(r, Query{Kind: Check, Span: data.Only(november)}) })
	if data.KindOf(result.Status.Err) != data.Denied || result.Status.Complete() {
		t.Errorf("got %v", result.Findings)
	}
}

func TestCheckFindsAProductUnderAnyOfItsNames(t *testing.T) {
	reader := written{today, func(r data.Request) []row {
		if r.Set == data.Amortized {
			return nil
		}
		return []row{
			{data.ProductCode: "ecs", data.ProductName: r.Set.String(), data.PretaxAmount: "100"},
			{data.ProductCode: r.Set.String() + "-only", data.PretaxAmount: "1"},
		}
	}}
	result := Run(reader, Query{Kind: Check, Span: data.Only(november), Filter: filter("product=overview")})
	if result.Alert || result.Len() != 2 {
		t.Errorf("%d rows, %v", result.Len(), result.Findings)
	}
}
