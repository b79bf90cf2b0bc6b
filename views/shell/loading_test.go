package shell

import (
	"slices"
	"testing"
	"time"

	uv "github.com/charmbracelet/ultraviolet"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const roundTrip = 400 * time.Millisecond

func TestTheTotalTakesOneRoundTripAndNothingUnseenIsAsked(t *testing.T) {
	explore(t, demo.Options{Latency: roundTrip}, func(c *Config) { c.Start.Span = data.Span{} }, func(p *person) {
		p.pass(roundTrip - time.Millisecond).sees("Loading")
		// Beside the total goes only what its change needs, which is this month and the last.
		for _, call := range p.server.Calls() {
			if call.Params.Get("BillingCycle") < november.String() {
				p.t.Errorf("asked before the total: %v", call)
			}
		}
		payable := p.server.Ledger().Bill(december).Payable
		p.pass(2*time.Millisecond).sees("Payable ¥"+payable.Grouped(2)).sees("2026-12", "provisional")
		p.wait().sees("on the same days (1–18) of 2026-11").sees("Forecast").sees("balance")
		p.sees("Lapses on")
		// The lists and the orders behind them give the line of lapses and the forecast's renewals.
		shown := []string{
			"QueryBillOverview", "QueryAccountBill", "QueryAccountBalance",
			"QueryAvailableInstances", "QueryResourcePackageInstances", "QuerySavingsPlansInstance", "QueryCashCoupons",
			"DescribeInstanceBill", "DescribeInstanceAmortizedCostByAmortizationPeriod",
		}
		for _, call := range p.server.Calls() {
			if !slices.Contains(shown, call.Operation) {
				p.t.Errorf("the first screen does not show %s", call.Operation)
			}
		}
	})
}

func TestALargeAccountsFirstScreenReadsOnlyTheInstancesThatPriceItsRenewals(t *testing.T) {
	explore(t, demo.Options{Instances: 5000}, func(c *Config) { c.Start.Span = data.Span{} }, func(p *person) {
		p.wait().sees("Forecast")
		const rowsInAPage = 300
		most := 0
		for _, month := range []data.Month{november, november + 1} {
			most += len(slices.Collect(p.server.Ledger().Instances(month)))/rowsInAPage + 1
		}
		if pages := p.calls("DescribeInstanceBill"); pages > most {
			p.t.Errorf("%d pages of instances, want the %d of this month and the last at most", pages, most)
		}
	})
}

func TestLinesPageAsTheCursorMoves(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		p.press("t").sees("1/300").sees("more load as you move")
		if p.calls("QueryBill") != 1 {
			p.t.Errorf("%d pages for the first rows", p.calls("QueryBill"))
		}
		p.press("G").sees("300/600")
		if p.calls("QueryBill") != 2 {
			p.t.Errorf("%d pages", p.calls("QueryBill"))
		}
	})
}

func TestRowsAreUsableWhileTheyArriveAndStopWhenUnseen(t *testing.T) {
	explore(t, demo.Options{Instances: 20_000, Latency: roundTrip}, nil, func(p *person) {
		p.wait().send(keyPress("2"))
		p.pass(2*time.Second).sees("Not a total yet").sees("instances", " / ").sees("loading").sees("▸")
		p.send(keyPress("1"))
		asked := p.pass(time.Second).calls("DescribeInstanceBill")
		if later := p.pass(time.Minute).calls("DescribeInstanceBill"); later != asked {
			p.t.Errorf("a hidden view went on from %d to %d requests", asked, later)
		}
		var want data.Money
		for line := range p.server.Ledger().Instances(november) {
			want = want.Add(line.Payable)
		}
		p.press("2").sees("Payable ¥" + want.Grouped(2)).sees("final")
	})
}

func TestAPartialLoadKeepsItsRowsAndResumes(t *testing.T) {
	thirdPage := demo.ScriptedFault{Operation: "DescribeInstanceBill", Call: 3, Fault: demo.ServerError, Persistent: true}
	dies := demo.Faults{Script: []demo.ScriptedFault{thirdPage}}
	explore(t, demo.Options{Instances: 1200, Faults: dies}, func(c *Config) { c.Start.View = "instances" }, func(p *person) {
		p.wait().sees("partial").sees("Not a total yet").sees("▸").sees("Press r")
		p.server.SetFaults(demo.Faults{})
		before := p.calls("DescribeInstanceBill")
		var want data.Money
		rows := 0
		for line := range p.server.Ledger().Instances(november) {
			want = want.Add(line.Payable)
			rows++
		}
		p.press("r").sees("Payable ¥" + want.Grouped(2))
		if p.calls("DescribeInstanceBill")-before > (rows+299)/300-2 {
			p.t.Errorf("resuming took %d requests", p.calls("DescribeInstanceBill")-before)
		}
	})
}

func TestErrorsSayWhatToDoAndSpareTheOtherViews(t *testing.T) {
	denied := []string{"DescribeResourceUsageDetail", "QueryAccountBalance"}
	options := demo.Options{AmortizationOff: true, SplitOff: true, Deny: denied}
	explore(t, options, nil, func(p *person) {
		p.press("3").sees("Amortized Cost").sees("48 hours").sees("failed")
		p.press("4").sees("bssapi:DescribeResourceUsageDetail").sees("spn-").press("p").sees("Press r")
		p.press("1").sees(p.server.Ledger().Bill(november).Payable.Grouped(2)).sees("bssapi:QueryAccountBalance")
		p.press("2 /").write("product=oss").press("enter enter enter x").sees("Split Bill")
		p.press("esc esc m").write("2024-01").press("enter").sees("18 months").press("1").sees("18 months").lacks("Press r")
	})
}

func TestAnEmptyMonth(t *testing.T) {
	explore(t, demo.Options{}, func(c *Config) { c.Start.Span = data.Only(december + 1) }, func(p *person) {
		for _, view := range []string{"1", "2", "3"} {
			p.press(view).sees("No charges yet")
		}
		p.press("4").sees("has no rows for")
	})
}

func TestAHeldKeySkipsFramesUntilTheTerminalCatchesUp(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		hold := func() (frames int) {
			for range 60 {
				before := p.screen()
				p.pass(30 * time.Millisecond).send(keyPress("j"))
				if p.screen() != before {
					frames++
				}
			}
			return frames
		}
		p.press("t")
		if hold() != 60 {
			p.t.Error("a terminal that never replied was waited for")
		}
		p.send(uv.PrimaryDeviceAttributesEvent{})
		if frames := hold(); frames > 20 {
			p.t.Errorf("%d frames were queued", frames)
		}
		p.send(uv.PrimaryDeviceAttributesEvent{})
		p.sees("121/")
	})
}
