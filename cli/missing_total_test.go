package cli

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
)

func operationNames() []string {
	var names []string
	for _, op := range bss.Operations() {
		if !op.Fallback && !slices.Contains(names, op.Name) {
			names = append(names, op.Name)
		}
	}
	return names
}

// without returns a service that never answers one operation.
func without(operation string, d dice) demo.Options {
	if d.IntN(2) == 0 && operation != "DescribeInstanceBill" {
		return demo.Options{Deny: []string{operation}}
	}
	return always(pick(d, demo.ServerError, demo.NoData), operation)
}

// always returns a service whose every call of the operations, or of all, meets the fault.
func always(fault demo.Fault, operations ...string) demo.Options {
	return demo.Options{Faults: demo.Faults{Rate: 1, Kinds: []demo.Fault{fault}, Operations: operations, Persistent: true}}
}

// outage is a machine whose service lacks an operation, beside one whose service has it.
type outage struct {
	*world
	whole     *world
	operation string
}

func (w *world) outageOf(operation string, d dice) outage {
	return outage{w.beside(without(operation, d)), w.beside(demo.Options{}), operation}
}

func TestNoReportDerivesAFigureFromAMissingTotal(t *testing.T) {
	skipUnlessAll(t)
	operations := operationNames()
	seeded(t, cases{1, len(operations)}, demo.Options{}, func(w *world, d dice, seed int) {
		o := w.outageOf(operations[seed%len(operations)], d)
		for _, q := range append(d.everyReport(), forecasts()) {
			o.holdsOnlyTrueFigures(q)
		}
	})
}

// Drawn questions seldom meet the one list or balance that they can do without.
func TestWhatExpiresAndTheForecastDoWithoutEachOfTheirParts(t *testing.T) {
	parts := slices.Concat(expiryLists, []string{
		"QueryAccountBalance", "QueryAccountBill", "QueryBillOverview", "DescribeInstanceBill",
	})
	for seed, part := range sample(1, parts) {
		t.Run(part, func(t *testing.T) {
			t.Parallel()
			on(t, 10, demo.Options{}, func(w *world) {
				o := w.outageOf(part, diceOf(seed))
				expiring := plainQuestion(report.Expiring)
				expiring.by, expiring.options = "kind", "--within=365"
				o.holdsOnlyTrueFigures(expiring)
				o.holdsOnlyTrueFigures(forecasts())
			})
		})
	}
}

// holdsOnlyTrueFigures requires each row to be a true one, with gaps for what is unknown.
func (o outage) holdsOnlyTrueFigures(q question) {
	got, want, haveFigures := o.isExactOrExplained(o.ask(q), o.whole.run(q.String()), "no "+o.operation)
	switch {
	case !haveFigures:
	case q.kind == report.Expiring && q.by != "":
		o.groupsWhatItLists(q, got)
	case q.kind == report.Expiring:
		o.listsWhatCanBeRead(q, got, want)
	case q.kind == report.Reserved && q.option("resource") == string(report.AllResources) && otherPlans[o.operation] != "":
		// Its sums are, with their warning, of the kinds of plan that could be read.
		q.options = strings.Replace(q.options, "--resource=all", otherPlans[o.operation], 1)
		o.areAmong(q, got.Rows, essence(o.whole.run(q.String()).exits(0).json()).Rows)
	case q.kind == report.Chargeback && o.operation == "DescribeSplitItemBill":
		// It goes, with its warning, by the instances' tags.
		o.areAmong(q, got.Rows, essence(o.beside(demo.Options{SplitOff: true}).run(q.String()).exits(0).json()).Rows)
	default:
		o.areAmong(q, slices.Concat(got.Rows, got.Causes), slices.Concat(want.Rows, want.Causes))
	}
}

// otherPlans asks for the kinds of plan that do not need an operation. The default is all but savings plans.
var otherPlans = map[string]string{
	"DescribeResourceUsageDetail":     "--resource=sp",
	"DescribeSavingsPlansUsageDetail": "--resource=",
}

func (o outage) areAmong(q question, rows, truths []record) {
	for place, row := range rows {
		agrees := func(truth record) bool {
			for name, value := range row {
				if value != "" && value != "unknown" && value != truth[name] {
					return false
				}
			}
			return true
		}
		// Most rows keep their place, and a long list takes a minute to search for each.
		near := truths[min(place, len(truths)):]
		if !slices.ContainsFunc(near, agrees) && !slices.ContainsFunc(truths, agrees) {
			o.Errorf("with no %s, %s has the row\n%v, in place of\n%v", o.operation, q, row, near[:min(len(near), 1)])
			return
		}
	}
}

// groupsWhatItLists requires the groups of what expires to add up to the list, which is held to the truth.
func (o outage) groupsWhatItLists(q question, groups document) {
	listed := q
	listed.by = ""
	o.holdsOnlyTrueFigures(listed)
	list := o.run(listed.String())
	if list.code != 0 {
		o.Fatalf("%s has groups, but %s", q, list)
	}
	o.groupsAddUpToList(q, groups, list.json())
}

// kindsListedBy names the kind of thing that each list holds.
var kindsListedBy = map[string]report.ExpiryKind{
	"QueryAvailableInstances":       report.SubscriptionExpiry,
	"QueryResourcePackageInstances": report.PackageExpiry,
	"QuerySavingsPlansInstance":     report.SavingsPlanExpiry,
	"QueryCashCoupons":              report.CouponExpiry,
}

// listsWhatCanBeRead requires true rows, and all that the remaining lists hold.
func (o outage) listsWhatCanBeRead(q question, got, want document) {
	lostKind, isListLost := kindsListedBy[o.operation]
	if isListLost {
		got.Rows, want.Rows = o.withoutPlans(q, got.Rows), o.withoutPlans(q, want.Rows)
		want.Rows = slices.DeleteFunc(want.Rows, func(row record) bool { return row["kind"] == string(lostKind) })
	}
	// A region goes by its ID unless some row of the bill has named it.
	regionIDs := map[string]string{}
	for line := range o.server.Ledger().Instances(november) {
		regionIDs[line.Region] = line.RegionID
	}
	for _, row := range slices.Concat(got.Rows, want.Rows) {
		row["region"] = cmp.Or(regionIDs[row["region"]], row["region"])
	}
	for _, row := range got.Rows {
		// Without the balance, or some of what draws on it, it is not known to fall short.
		if row["outlook"] == "renews" && want.row("id", row["id"])["outlook"] == "at-risk" {
			row["outlook"] = ""
		}
	}
	o.areAmong(q, got.Rows, want.Rows)
	mayHaveMissed := slices.ContainsFunc(got.Notes, func(note string) bool { return strings.Contains(note, "may have missed") })
	if len(got.Rows) != len(want.Rows) && (isListLost || !mayHaveMissed) {
		o.Errorf("with no %s, %s has %d rows, want %d", o.operation, q, len(got.Rows), len(want.Rows))
	}
}

// withoutPlans holds to the ledger, and takes out, the rows that two lists share.
// One list gives their kind and the other their renewal, so either alone words them otherwise.
func (o outage) withoutPlans(q question, rows []record) []record {
	plans := map[string]demo.Subscription{}
	for s := range o.server.Ledger().Subscriptions() {
		if s.Plan != nil && s.Plan.Kind != data.ReservedInstances {
			plans[s.ID] = s
		}
	}
	return slices.DeleteFunc(rows, func(row record) bool {
		plan, isShared := plans[row["id"]]
		if isShared && (row["amount"] != "" && row.money("amount") != plan.Price || !row.expires().Equal(plan.Ends)) {
			o.Errorf("with no %s, %s has %v for a plan of %v that ends %v", o.operation, q, row, plan.Price, plan.Ends)
		}
		return isShared
	})
}

func TestNoScreenDerivesAFigureFromAMissingTotal(t *testing.T) {
	needed := []string{
		"QueryBillOverview", "QueryAccountBill", "DescribeInstanceBill", "DescribeInstanceAmortizedCostByAmortizationPeriod",
	}
	seeded(t, cases{1, len(routes)}, demo.Options{}, func(w *world, d dice, seed int) {
		drawn := d.trip(seed).withoutOpening()
		o := w.outageOf(pick(d, needed...), d)
		var whole string
		o.whole.follow(drawn, func(e *explorer) {
			whole = e.screen()
			// Rows whose group is unknown stand as one, which may be the total.
			if shown, hasFigures := e.page(); hasFigures && shown.Report == string(report.Expiring) {
				for _, total := range shown.Totals {
					whole += " " + total.money("amount").Grouped(2) + " " + total.money("due").Grouped(2)
				}
			}
		})
		o.follow(drawn, func(e *explorer) {
			e.pass(day / 24)
			if invented := unexplained(e.screen(), whole); len(invented) > 0 {
				w.Errorf("with no %s, %v is on the screen\n%s", o.operation, invented, e)
			}
		})
	})
}
