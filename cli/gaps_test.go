package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data/demo"
)

// edit changes the rows of a reply.
type edit func(operation string, asked url.Values, rows []any) []any

type editor struct {
	inner http.RoundTripper
	edit  edit
}

func (e editor) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := e.inner.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var body map[string]any
	decoder := json.NewDecoder(response.Body)
	decoder.UseNumber()
	if err := decoder.Decode(&body); err != nil {
		return nil, err
	}
	if content, ok := body["Data"].(map[string]any); ok {
		holder, name := content, "Items"
		if wrapper, ok := content["Items"].(map[string]any); ok {
			holder, name = wrapper, "Item"
		}
		rows, _ := holder[name].([]any)
		edited := e.edit(request.Header.Get("X-Acs-Action"), request.URL.Query(), rows)
		holder[name] = edited
		if len(edited) == 0 {
			content["TotalCount"], content["NextToken"] = 0, ""
		}
	}
	text, err := json.Marshal(body)
	response.Body, response.ContentLength = io.NopCloser(bytes.NewReader(text)), int64(len(text))
	return response, err
}

func (w *world) runEdited(change edit, line string) outcome {
	return w.runWith(line, func(a *app, _ *cobra.Command) { a.transport = editor{a.transport, change} })
}

// emptied answers with no rows where the operation's name and parameters hold the texts.
func emptied(texts ...string) edit {
	return func(operation string, asked url.Values, rows []any) []any {
		for _, text := range texts {
			if !strings.Contains(operation+"?"+asked.Encode(), text) {
				return rows
			}
		}
		return []any{}
	}
}

func TestAnEmptyAnswerIsNoFreeMonthOrDay(t *testing.T) {
	emptyAnswers := []struct {
		empty         edit
		line, warning string
	}{
		{emptied("QueryBill?"), "settlements --month 2026-11 --filter type==SubscriptionOrder", "but the bill has"},
		{emptied("Amortized"), "amortization --month 2026-11", "no amortized rows of"},
		{emptied("Amortized"), "bill --basis amortized", "no amortized rows of"},
		{emptied("QueryAccountBill", "2026-11-10"), "changes --month 2026-11 --day 10 --no-causes", "but the bill has"},
		{emptied("QueryAccountBill", "2026-12-16"), "changes --no-causes", "lack 2026-12-16"},
		{emptied("QueryAccountBill", "2026-12-16"), "budgets", "cannot tell"},
		{emptied("InstanceBill", "2026-11-10"), "instances --month 2026-11 --filter day=2026-11-10", "differ from the daily"},
		{emptied("InstanceBill", "2026-11-05"), "changes --by tag:team", "differ from the daily bill"},
	}
	for _, tc := range sample(2, emptyAnswers) {
		on(t, 20, with(), func(w *world) {
			w.configure("[[budget]]\nname = 'All'\namount = 2000000\n")
			w.runEdited(tc.empty, "report "+tc.line).exits(0).says(tc.warning)
			w.run("report " + tc.line + " --refresh").exits(0).isSilent()
		})
	}
}

func TestLinesOfOneTypeAreSetAgainstThatTypesBill(t *testing.T) {
	on(t, 20, with(demo.UnstableOrder), func(w *world) {
		w.run("report settlements --month 2026-11 --top 1 --filter type==PayAsYouGoBill").exits(0).says("but the bill has")
	})
}

func TestRowsSaySoWhenTheBillCouldNotCheckThem(t *testing.T) {
	on(t, 20, demo.Options{Deny: []string{"QueryBillOverview"}}, func(w *world) {
		w.run("report settlements --month 2026-11 --top 1").exits(0).says("not checked against the bill")
	})
}

func TestAnOlderOverviewExcusesNoShortfall(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.run("report bill").exits(0)
		time.Sleep(2 * time.Hour)
		w.server.SetFaults(always(demo.InternalError, "QueryBillOverview").Faults)
		w.runEdited(emptied("InstanceBill"), "report instances --month 2026-12").exits(0).says("but the bill has")
	})
}

func TestDaysThatNameOnlyThePayerAreReadFromInstances(t *testing.T) {
	ownerless := func(operation string, _ url.Values, rows []any) []any {
		for _, row := range rows {
			if operation == "QueryAccountBill" {
				delete(row.(map[string]any), "OwnerID")
			}
		}
		return rows
	}
	on(t, 20, with(), func(w *world) {
		for _, owner := range w.server.Ledger().Accounts[:2] {
			days := w.runEdited(ownerless, "report bill --month 2026-11 --by day --format json --filter account="+owner.ID).json()
			want := w.sum("2026-11", func(c charge) bool { return c.Owner == owner })
			w.same(owner.ID, days.totalIn("CNY").money("amount"), want)
		}
	})
}
