package loader_test

import (
	"errors"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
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

// everyOperation reaches each operation.
func everyOperation(month data.Month) []scenario {
	var all []scenario
	for _, set := range data.Datasets() {
		s := scenario{request: data.Request{Set: set, Month: month}}
		switch set {
		case data.AccountBill:
			s.request.Period = data.Daily
		case data.Coverage, data.CoverageTotal:
			s.request.Resource = data.ReservedInstances
		case data.PlanUsage, data.SavingsUsage:
			s.request.Resource = data.ReservedInstances
			s.request.Period = data.Daily
		}
		all = append(all, s)
	}
	fallback := demo.Options{Deny: []string{"DescribeInstanceBill"}}
	return append(all, scenario{data.Request{Set: data.Instances, Month: month}, fallback})
}

func TestEveryOperationGivesTheLedgersTotal(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		for _, s := range everyOperation(closed) {
			server := demo.New(s.options)
			snapshot := settle(t, connect(t, server, loader.Options{}), s.request)
			wantExact(t, server, snapshot)
			if s.request.Set.HasMonth() && (!snapshot.Final || snapshot.Rows.Text(data.BillingCycle, 0) != "2026-11") {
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

// trial runs many cases against one server, whose rows are worked out once.
type trial struct {
	request   data.Request
	server    *demo.Server
	transport http.RoundTripper
	field     data.Field
	sum       data.Money
}

// newTrial is set early in the month, when there are few rows.
func newTrial(s scenario) *trial {
	s.options.Latency = latency
	s.options.Now = secondOfMonth
	s.options.QPS = -1 // each case has a clock of its own
	server := demo.New(s.options)
	field, sum := truth(server.Ledger(), s.request)
	return &trial{s.request, server, smallPages{server.Transport()}, field, sum}
}

func secondOfMonth() time.Time { return open.Day(2).Add(10 * time.Hour) }

// run wants the exact total or an error that names a fault that struck, and
// after an error the exact total from a healed service.
func (tr *trial) run(t *testing.T, faults demo.Faults) (failed bool) {
	t.Helper()
	tr.server.SetFaults(faults)
	before := len(tr.server.Calls())
	synctest.Test(t, func(t *testing.T) {
		l := start(t, sourceOver(t, tr.transport), loader.Options{Now: secondOfMonth})
		s := settle(t, l, tr.request)
		failed = s.Err != nil
		if failed {
			failure, ok := errors.AsType[*data.Error](s.Err)
			isNamed := func(c demo.Call) bool { return mentions(s.Err, causes[c.Fault]) }
			named := slices.ContainsFunc(tr.server.Calls()[before:], isNamed)
			if !ok || !named || failure.Advice.Format == "" || s.Complete {
				t.Fatalf("%+v: complete %t, with an error that names no fault that struck: %v", faults, s.Complete, s.Err)
			}
			tr.server.SetFaults(demo.Faults{})
			w := l.Watch()
			look(w, tr.request, all)
			w.Refresh()
			s = settle(t, l, tr.request)
		}
		if key := tr.request.Set.Definition().Key; key != 0 {
			wantListed(t, tr.server.Ledger(), s, key)
		} else if got := s.Rows.Sum(tr.field); !s.Complete || got != tr.sum || got.IsZero() {
			t.Fatalf("%+v: %s sums to %s, want %s; %v", faults, tr.field, got, tr.sum, s.Err)
		}
	})
	return failed
}

func mentions(err error, words []string) bool {
	return err != nil && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(err.Error(), word) })
}

// Each of 20 operations meets each of 18 faults, passing and lasting, mixed with
// a second one: 720 cases.
func TestSeededFaultsNeverGiveAnotherNumber(t *testing.T) {
	t.Parallel()
	for i, s := range everyOperation(open) {
		t.Run(s.request.Set.String(), func(t *testing.T) {
			t.Parallel()
			tr := newTrial(s)
			faults := demo.AllFaults()
			failures := 0
			for n := range 2 * len(faults) {
				seed := uint64(100*i + n)
				random := rand.New(rand.NewPCG(seed, 0))
				fault := faults[n/2]
				kinds := []demo.Fault{fault, fault, fault, faults[random.IntN(len(faults))]}
				lasting := n%2 == 1
				if !tr.run(t, demo.Faults{Seed: seed, Rate: 0.5 + random.Float64()/2, Persistent: lasting, Kinds: kinds}) {
					continue
				}
				// A key that is found expired again on renewal is rightly an error.
				failures++
				if !lasting && !slices.Contains(kinds, demo.KeyExpired) {
					t.Errorf("seed %d: passing faults %v failed the load", seed, kinds)
				}
			}
			if failures == 0 {
				t.Error("no lasting fault struck")
			}
		})
	}
}

func TestSeededFaultsInSplitLoads(t *testing.T) {
	t.Parallel()
	tr := newTrial(scenario{data.Request{Set: data.Instances, Month: open}, demo.Options{Instances: 3700}})
	tr.transport = tr.server.Transport()
	for seed := range uint64(3) {
		tr.run(t, demo.Faults{Seed: seed, Rate: 0.2, Persistent: seed == 0})
	}
	struckAPart := func(c demo.Call) bool { return c.Fault != demo.NoFault && c.Params.Has("ProductCode") }
	if !slices.ContainsFunc(tr.server.Calls(), struckAPart) {
		t.Error("no fault struck a part")
	}
}

func TestOnePassingFaultCostsNothingButTime(t *testing.T) {
	t.Parallel()
	for _, deny := range [][]string{nil, {"DescribeInstanceBill"}} {
		tr := newTrial(scenario{data.Request{Set: data.Instances, Month: open}, demo.Options{Deny: deny}})
		for _, fault := range demo.AllFaults() {
			if tr.run(t, demo.Faults{Script: []demo.ScriptedFault{{Call: 2, Fault: fault}}}) {
				t.Errorf("one %s failed the load", fault)
			}
		}
	}
}

func TestAPageWithoutDataLeavesNoTotalAndResumes(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		script := []demo.ScriptedFault{{Call: 2, Fault: demo.NoData, Persistent: true}}
		server := demo.New(demo.Options{Instances: 500, Faults: demo.Faults{Script: script}})
		l := connect(t, server, loader.Options{})
		s := settle(t, l, monthly)
		wantKind(t, s, data.Transient)
		text := s.Err.Error()
		if s.Complete || s.Rows.Len() != 300 || !strings.Contains(text, "DescribeInstanceBill, RequestId ") {
			t.Fatalf("complete %t, %d rows, %s", s.Complete, s.Rows.Len(), text)
		}
		server.SetFaults(demo.Faults{})
		before := len(server.Calls())
		w := l.Watch()
		look(w, monthly, data.Want{})
		w.Refresh()
		wantExact(t, server, settle(t, l, monthly))
		if calls := server.Calls()[before:]; len(calls) != 1 || !calls[0].Params.Has("NextToken") {
			t.Errorf("resumed with %v", calls)
		}
	})
}

func TestATotalThatMovesOnceIsReadAgain(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		source := newCounted(450)
		time.AfterFunc(time.Second, func() { source.rows.Store(470) })
		s := settle(t, start(t, source, loader.Options{}), monthly)
		if !s.Complete || s.Rows.Sum(data.PretaxAmount) != data.Whole(470) {
			t.Errorf("%d rows, %v", s.Rows.Len(), s.Err)
		}
	})
}
