package cli

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

// The service's own pace, on the fake clock. --qps 0 is the default.
var realistic = demo.Options{Instances: 5000, Latency: 400 * time.Millisecond, QPS: 10}

// twoItemsEach has the billing items of 5,000 instances with two each.
var twoItemsEach = demo.Options{Instances: 10_000, Latency: realistic.Latency, QPS: realistic.QPS}

// costs runs a command, which may take so many requests and seconds of the service.
func (w *world) costs(requests, seconds int, line string) outcome {
	w.Helper()
	calls, began := len(w.server.Calls()), time.Now()
	got := w.run(line + " --qps 0").exits(0)
	calls = len(w.server.Calls()) - calls
	took := time.Since(began)
	w.Logf("%s: %d requests, %s", line, calls, took)
	if calls > requests || took > time.Duration(seconds)*time.Second {
		w.Errorf("want at most %d requests and %d s", requests, seconds)
	}
	return got
}

func TestTheOpenMonthsCausesCostFewRequests(t *testing.T) {
	skipUnlessAll(t)
	for _, date := range sample(1, []int{4, 18}) {
		t.Run(fmt.Sprint("day ", date), func(t *testing.T) {
			t.Parallel()
			on(t, date, twoItemsEach, func(w *world) {
				cold := w.costs(600, 60, "report changes --format json").isSilent().json()
				offline := w.costs(0, 1, "report changes --format json --offline").isSilent().json()
				if difference := firstDifference(offline.figures(), cold.figures()); difference != "" || len(cold.Causes) == 0 {
					t.Errorf("offline, with %d causes: %s", len(cold.Causes), difference)
				}
				for _, later := range []time.Duration{61 * time.Minute, day} {
					time.Sleep(later)
					w.costs(200, 15, "report changes").isSilent()
				}
			})
		})
	}
}

func TestTheChangesViewSoonNamesARise(t *testing.T) {
	skipUnlessAll(t)
	on(t, 20, realistic, func(w *world) {
		w.exploreFor(15*time.Second, "--view changes --qps 0", func(e *explorer) {
			_, line, found := strings.Cut(e.screen(), "Largest rise so far")
			if !found {
				t.Fatal(e)
			}
			line, _, _ = strings.Cut(line, "\n")
			name := strings.Fields(line)[2]
			isEarly := func(c charge) bool { return c.Day <= 18 && c.Name == name }
			want := w.sum("2026-12", isEarly).Sub(w.sum("2026-11", isEarly))
			if !strings.Contains(line, " "+want.Grouped(2)+" ") {
				t.Errorf("want %v in %s", want, line)
			}
			e.wait()
			if strings.Contains(e.screen(), "so far") || !strings.Contains(e.screen(), "Largest rise") {
				t.Error(e)
			}
		})
	})
}

func TestOneInstancesDaysCostOnlyItsOwn(t *testing.T) {
	on(t, 20, realistic, func(w *world) {
		id := w.server.Ledger().Grown
		line := "report instances --month 2026-11 --by day --format json --filter instance=" + strings.ToUpper(id)
		days := w.costs(80, 8, line).isSilent().json()
		w.same(id, days.totalIn("CNY").money("amount"), w.sum("2026-11", func(c charge) bool { return c.ID == id }))
	})
}

func TestTheBillAsksForItsChangeFirst(t *testing.T) {
	on(t, 20, realistic, func(w *world) {
		w.exploreFor(650*time.Millisecond, "--month 2026-11 --qps 0", func(e *explorer) {
			ledger := w.server.Ledger()
			change := ledger.Bill(november).Payable.Sub(ledger.Bill(november - 1).Payable)
			if !strings.Contains(e.screen(), change.Abs().Grouped(2)) {
				t.Error(e)
			}
		})
	})
}

func TestALongLoadSaysHowLongItWillTake(t *testing.T) {
	skipUnlessAll(t)
	const line = "--month 2026-11 --qps 1"
	long := demo.Options{Instances: 60_000, Latency: realistic.Latency}
	on(t, 20, long, func(w *world) {
		// 200 pages, and a few for the ends of its parts, at one a second.
		w.run("report instances --top 1 " + line).exits(0).says("This will take about 3 min.")
		w.run("report instances --top 1 --month 2026-10 --qps 0").exits(0).isSilent()
		newWorld(t, long).exploreFor(20*time.Second, "--view instances "+line, func(e *explorer) {
			for _, left := range []string{"about 3 min left", "about 2 min left", " s left"} {
				if !strings.Contains(e.screen(), left) {
					t.Errorf("want %q of %s", left, e)
				}
				e.pass(75 * time.Second)
			}
		})
	})
}
