package loader_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
)

// scenario is a request, and the service that it meets.
type scenario struct {
	request data.Request
	options demo.Options
}

// everyOperation reaches each operation, with more than one page where the
// simulator has that many rows.
func everyOperation(month data.Month) []scenario {
	var all []scenario
	for _, set := range data.Datasets() {
		s := scenario{request: data.Request{Set: set, Month: month}}
		switch set {
		case data.Instances, data.Amortized, data.AmortizedBill:
			s.options.Instances = 400
		case data.AccountBill:
			s.request.Period = data.Daily
		case data.PlanUsage, data.Coverage, data.CoverageTotal:
			s.request.Resource = data.ReservedInstances
		case data.SavingsUsage:
			s.request.Period = data.Hourly
		}
		all = append(all, s)
	}
	fallback := demo.Options{Instances: 400, Deny: []string{"DescribeInstanceBill"}}
	return append(all, scenario{data.Request{Set: data.Instances, Month: month}, fallback})
}

func TestEveryOperationGivesTheLedgersTotal(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		for _, s := range everyOperation(closed) {
			server := demo.New(s.options)
			snapshot := settle(t, connect(t, server, loader.Options{}), s.request)
			wantExact(t, server, snapshot)
			if s.request.Set != data.Balance && (!snapshot.Final || snapshot.Rows.Text(data.BillingCycle, 0) != "2026-11") {
				t.Errorf("%s: final %t, cycle %q", s.request.Set, snapshot.Final, snapshot.Rows.Text(data.BillingCycle, 0))
			}
		}
	})
}

// causes holds a word of the message that each lasting fault must end in.
var causes = map[demo.Fault][]string{
	demo.Throttling: {"throttling"}, demo.ServerError: {"ServiceUnavailable", "UndefinedError"},
	demo.InternalError: {"InternalError"}, demo.Unsuccessful: {"InternalError"}, demo.NoData: {"no data"},
	demo.HTMLPage: {"other than a whole billing reply"}, demo.CutBody: {"unexpected EOF"},
	demo.Stall: {"in time"}, demo.StalledBody: {"in time"}, demo.DroppedConnection: {"connection"},
	demo.KeyExpired: {"expired"}, demo.EmptyPage: {"circle", "announced"}, demo.RepeatedToken: {"circle"},
	demo.ExpiredToken: {"next page"}, demo.MovingTotal: {"kept changing"}, demo.MissingAmount: {"A row has no"},
}

// wantExactOrCause checks the invariant, and that a healed service then gives
// the exact total. It reports whether the first outcome was an error.
func wantExactOrCause(t *testing.T, s scenario) (failed bool) {
	t.Helper()
	s.options.Latency = latency
	server := demo.New(s.options)
	l := connect(t, server, loader.Options{})
	snapshot := settle(t, l, s.request)
	if snapshot.Err == nil {
		wantExact(t, server, snapshot)
		return false
	}
	failure, ok := errors.AsType[*data.Error](snapshot.Err)
	named := slices.ContainsFunc(server.Calls(), func(c demo.Call) bool {
		return slices.ContainsFunc(causes[c.Fault], func(word string) bool { return strings.Contains(snapshot.Err.Error(), word) })
	})
	if !ok || !named || failure.Advice.Format == "" || snapshot.Complete {
		t.Fatalf("complete %t, with an error that names no fault that struck: %v", snapshot.Complete, snapshot.Err)
	}
	server.SetFaults(demo.Faults{})
	w := l.Watch()
	look(w, s.request, data.Want{})
	w.Refresh()
	wantExact(t, server, settle(t, l, s.request))
	return true
}

func TestSeededFaultsNeverGiveAnotherNumber(t *testing.T) {
	const cases = 576 // each operation meets each fault, passing and lasting
	faults, failures := demo.AllFaults(), 0
	for seed := range cases {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		scenarios := everyOperation(open - data.Month(random.IntN(4)/3))
		s, fault := scenarios[seed%len(scenarios)], faults[seed/len(scenarios)%len(faults)]
		s.options.Faults = demo.Faults{
			Seed: uint64(seed), Rate: 0.5 + random.Float64()/2, Persistent: seed >= cases/2,
			Kinds: []demo.Fault{fault, fault, fault, faults[random.IntN(len(faults))]},
		}
		t.Run(fmt.Sprint(seed, "-", s.request.Set, "-", fault), func(t *testing.T) {
			onFakeClock(t, func(t *testing.T) {
				if wantExactOrCause(t, s) {
					failures++
				}
			})
		})
	}
	t.Logf("%d of %d cases ended in an error", failures, cases)
	if failures > cases/2 {
		t.Errorf("%d of %d cases ended in an error", failures, cases)
	}
}

func TestSeededFaultsInSplitLoads(t *testing.T) {
	for seed := range uint64(6) {
		onFakeClock(t, func(t *testing.T) {
			wantExactOrCause(t, scenario{
				data.Request{Set: data.Instances, Month: open},
				demo.Options{Instances: 3700, Faults: demo.Faults{Seed: seed, Rate: 0.15, Persistent: seed%3 == 0}},
			})
		})
	}
}

func TestOnePassingFaultCostsNothingButTime(t *testing.T) {
	for _, fault := range demo.AllFaults() {
		for _, deny := range [][]string{nil, {"DescribeInstanceBill"}} {
			onFakeClock(t, func(t *testing.T) {
				script := []demo.ScriptedFault{{Call: 2, Fault: fault}}
				options := demo.Options{Instances: 400, Deny: deny, Faults: demo.Faults{Script: script}}
				if wantExactOrCause(t, scenario{data.Request{Set: data.Instances, Month: open}, options}) {
					t.Errorf("one %s failed the load", fault)
				}
			})
		}
	}
}

func TestAPageWithoutDataLeavesNoTotalAndResumes(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		script := []demo.ScriptedFault{{Call: 2, Fault: demo.NoData, Persistent: true}}
		server := demo.New(demo.Options{Instances: 500, Faults: demo.Faults{Script: script}})
		l := connect(t, server, loader.Options{})
		s := settle(t, l, monthly)
		wantKind(t, s, data.Transient)
		if text := s.Err.Error(); s.Complete || s.Rows.Len() != 300 || !strings.Contains(text, "DescribeInstanceBill, RequestId ") {
			t.Fatalf("complete %t, %d rows, %s", s.Complete, s.Rows.Len(), text)
		}
		server.SetFaults(demo.Faults{})
		before, w := len(server.Calls()), l.Watch()
		look(w, monthly, data.Want{})
		w.Refresh()
		wantExact(t, server, settle(t, l, monthly))
		if calls := server.Calls()[before:]; len(calls) != 1 || !calls[0].Params.Has("NextToken") {
			t.Errorf("resumed with %v", calls)
		}
	})
}

func TestADeadServiceIsReportedWithinThirtySeconds(t *testing.T) {
	for _, fault := range []demo.Fault{demo.Stall, demo.StalledBody, demo.DroppedConnection, demo.ServerError, demo.HTMLPage, demo.Throttling} {
		for _, months := range []data.Month{1, 12} {
			onFakeClock(t, func(t *testing.T) {
				script := []demo.ScriptedFault{{Call: 1, Fault: fault, Persistent: true}}
				l := connect(t, demo.New(demo.Options{Faults: demo.Faults{Script: script}}), loader.Options{})
				var snapshots []data.Snapshot
				err := l.Settle(t.Context(), func(r data.Reader) {
					snapshots = []data.Snapshot{r.Read(data.Request{Set: data.Balance}, data.Want{})}
					for back := range months {
						snapshots = append(snapshots, r.Read(data.Request{Set: data.AccountBill, Month: closed - back, Period: data.Daily}, data.Want{}))
					}
				}, nil)
				if took := time.Since(today); err != nil || took > 30*time.Second {
					t.Errorf("%s over %d months: took %s, %v", fault, months, took, err)
				}
				for _, s := range snapshots {
					if s.Err == nil || !slices.ContainsFunc(causes[fault], func(word string) bool { return strings.Contains(s.Err.Error(), word) }) {
						t.Errorf("%s: %v", fault, s.Err)
					}
				}
			})
		}
	}
}

func TestATotalThatMovesOnceIsReadAgain(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		source := newCounted(450)
		time.AfterFunc(time.Second, func() { source.rows.Store(470) })
		if s := settle(t, start(t, source, loader.Options{}), monthly); !s.Complete || s.Rows.Sum(data.PretaxAmount) != data.Whole(470) {
			t.Errorf("%d rows, %v", s.Rows.Len(), s.Err)
		}
	})
}
