package cli

import (
	"encoding/json"
	"net/url"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func TestACorrectionAfterTheWindowChangesNothingInIt(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		const line = "report changes --by instance --format json"
		want := w.beside(with()).run(line).json()
		w.run("report instances --by item --month 2026-11").exits(0)
		time.Sleep(2 * time.Hour)

		// On 25 November, 5.00 of a product moves from one instance to another.
		var pair []string
		for _, c := range chargesIn(w.server.Ledger(), []data.Month{november}) {
			if c.Product == "cbwp" && c.Day == 25 && (len(pair) == 0 || len(pair) == 1 && pair[0] != c.ID) {
				pair = append(pair, c.ID)
			}
		}
		corrected := func(operation string, asked url.Values, rows []any) []any {
			date := asked.Get("BillingDate")
			holdsTheDay := asked.Get("BillingCycle") == "2026-11" && (date == "" || date == "2026-11-25")
			if operation != "DescribeInstanceBill" || !holdsTheDay {
				return rows
			}
			moves := map[any]int64{pair[0]: 5, pair[1]: -5}
			for _, row := range rows {
				fields := row.(map[string]any)
				amount := data.MustMoney(string(fields["PretaxAmount"].(json.Number)))
				fields["PretaxAmount"] = json.Number(amount.Add(data.Whole(moves[fields["InstanceID"]])).String())
				delete(moves, fields["InstanceID"])
			}
			return rows
		}
		got := w.runEdited(corrected, line).exits(0).json()
		for _, id := range pair {
			w.same(id, got.row("instance", id).money("before"), want.row("instance", id).money("before"))
		}
	})
}

func TestAnAccountBillThatCannotBeRefreshedLimitsNothingInSilence(t *testing.T) {
	on(t, 2, with(), func(w *world) {
		w.run("sync --months 2").exits(0)
		time.Sleep(18 * day)
		w.server.SetFaults(always(demo.InternalError, "QueryAccountBill").Faults)
		w.run("report changes").exits(0).says("stale", "The refresh failed")
		isEarly := func(c charge) bool { return c.Day <= 18 }
		want := w.sum("2026-12", isEarly).Sub(w.sum("2026-11", isEarly))
		w.same("the change", w.report("changes --by instance").totalIn("CNY").money("change"), want)
	})
}

func TestALoadAcrossMidnightEndsWhole(t *testing.T) {
	for _, before := range []time.Duration{500 * time.Millisecond, 2 * time.Second} {
		on(t, 25, demo.Options{Latency: realistic.Latency}, func(w *world) {
			time.Sleep(time.Until(december.Day(26)) - 10*time.Minute)
			w.run("report changes --no-causes").exits(0)
			time.Sleep(time.Until(december.Day(26)) - before)
			w.run("report changes --by instance --qps 0").exits(0).isSilent().says("Mainly")
		})
	}
}
