package bss

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
)

// recorder gives every request one reply, and keeps the last request.
type recorder struct {
	data    string
	request *http.Request
}

func (r *recorder) RoundTrip(request *http.Request) (*http.Response, error) {
	r.request = request
	body := strings.NewReader(`{"Success":true,"Data":` + r.data + `}`)
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(body)}, nil
}

func TestACallNeedsNothingButItsDefinition(t *testing.T) {
	definition := data.Definition{Call: data.Call{Operation: "QueryToys", RowsAt: "Toys", Actions: []string{"bss:A", "bss:B"}}}
	op := operationOf(definition)
	if op.action != "bss:A" {
		t.Errorf("action %s", op.action)
	}
	const refused = -1
	for reply, want := range map[string]int64{
		`{"Toys":[{"PretaxAmount":1},{"PretaxAmount":2}]}`:         3,
		`{"Toys":{"Toy":[{"PretaxAmount":1},{"PretaxAmount":4}]}}`: 5,
		`{"Toys":{"PretaxAmount":7}}`:                              7,
		`{"Toys":[]}`:                                              0,
		`{"Toys":{}}`:                                              0,
		`{"Other":[]}`:                                             refused,
		`{"Toys":[{"PretaxAmount":1}],"TotalCount":2}`:             refused,
	} {
		service := &recorder{data: reply}
		source, err := New(Config{Transport: service, Keys: data.Key{ID: "id", Secret: "secret"}})
		if err != nil {
			t.Fatal(err)
		}
		request := data.Request{Set: data.Overview, Month: data.NewMonth(2026, time.November)}
		page, err := source.fetchFromEitherSite(t.Context(), call{op: op}, request)
		if got := page.Rows.Sum(data.PretaxAmount); (err != nil) != (want == refused) || got != data.Whole(max(want, 0)) {
			t.Errorf("%s gave %s, %v", reply, got, err)
		}
		sent := service.request
		if sent.Header.Get("X-Acs-Action") != "QueryToys" || sent.URL.RawQuery != "BillingCycle=2026-11" {
			t.Errorf("sent %s?%s", sent.Header.Get("X-Acs-Action"), sent.URL.RawQuery)
		}
	}
}
