package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/alicost/alicost/data"
)

// sparse is a service that says as little as its documents allow, and refuses
// the operations that it has no rows for.
func sparse(t *testing.T, account string, items map[string]string) *machine {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		rows, known := items[r.Header.Get("X-Acs-Action")]
		if !known {
			http.Error(w, `{"Code": "NotSupported", "Message": "no"}`, http.StatusBadRequest)
			return
		}
		fmt.Fprintf(w, `{"Success": true, "Data": {"AccountID": %q, %s}}`, account, rows)
	}))
	t.Cleanup(server.Close)
	m := newMachine(t).withKey()
	return m.with("ALICOST_ENDPOINT="+server.URL, "ALICOST_QPS=1000", "ALICOST_MONTH="+closedMonth().String())
}

func TestASparseService(t *testing.T) {
	t.Parallel()
	const rows = `"TotalCount": 2, "Items": [
		{"ProductCode": "ecs", "BillAccountID": "111", "OwnerID": "",
			"PretaxAmount": 100, "PaymentAmount": 90, "AdjustAmount": 10},
		{"ProductCode": "rds", "BillAccountID": "111", "OwnerID": "222",
			"PretaxAmount": 50, "CashAmount": 50, "BillingDate": ""}]`
	items := map[string]string{"QueryBillOverview": `"Items": {}`, "QueryBill": rows, "DescribeInstanceBill": rows}
	m := sparse(t, "111", items)
	m.run(0, "alicost report bill").says("No charges")
	m.run(0, "alicost report instances --filter account=111 --basis cash --format json").totals(data.Whole(80))
	m.run(1, "alicost report instances --by day,region").says("no daily figures")
	m.run(0, "alicost sync").says("A part is left out")
	m.run(1, "alicost cache clear --profile other").says("--account")
	m.run(0, "alicost cache clear --endpoint billing.invalid").says("Deleted 0 ")
	m.run(0, "alicost --offline report instances --format json").totals(data.Whole(150))
	sparse(t, "", items).run(1, "alicost sync").says("nothing can be cached")
}

func TestCSVWarnsOfWhatItCannotSay(t *testing.T) {
	t.Parallel()
	out := newMachine(t).run(0, "alicost --demo report amortization --basis cash --format csv")
	outcome{t: t, line: "its standard error", stderr: out.stderr}.says("does not amortize cash")
}
