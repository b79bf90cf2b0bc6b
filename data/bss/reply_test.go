package bss_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

func success(members string) roundTrip {
	return answering(http.StatusOK, `{"Success":true,"RequestId":"R-1","Data":{`+members+`}}`)
}

func TestRowsAreKeptAsSentInEitherShape(t *testing.T) {
	const hundred = `{"RecordID":"1","PretaxAmount":100},`
	for rows, want := range map[string]string{
		hundred + hundred + hundred + `{"RecordID":"1","PretaxAmount":-100}`: "200",
		`{"PretaxAmount":10.3955929096},{"PretaxAmount":-0.3955929096}`:      "10",
		`{"PretaxAmount":1234567.89}`:                                        "1234567.89",
	} {
		for _, shape := range []string{`"Items":[%s]`, `"Items":{"Item":[%s]}`} {
			page, err := fetch(t, success(fmt.Sprintf(shape, rows)), overview)
			got := page.Rows.Sum(data.PretaxAmount).String()
			if err != nil || got != want || page.Total != strings.Count(rows, "{") {
				t.Errorf("%s gave %s in %d rows, %v", rows, got, page.Total, err)
			}
		}
	}
}

func TestRowsCarryTheirPeriodAndThePageItsAccount(t *testing.T) {
	request := data.Request{Set: data.Instances, Month: november, Period: data.Daily, Narrow: data.Narrow{Day: 9}}
	page, err := fetch(t, success(`"Items":[{"PretaxAmount":1,"BillingDate":"20261109","InstanceID":";llm-x;qwen;;0"}],
		"TotalCount":"2","NextToken":"abc\n","AccountID":12,"AccountName":"me\n"`), request)
	if err != nil || page.Total != 2 || page.Next == "" || page.Account != (data.Account{ID: "12", Name: "me"}) {
		t.Fatalf("%+v, %v", page, err)
	}
	for field, want := range map[data.Field]string{
		data.BillingCycle: "2026-11", data.BillingDate: "2026-11-09", data.InstanceID: ";llm-x;qwen;;0",
	} {
		if got := page.Rows.Text(field, 0); got != want {
			t.Errorf("%s is %q", field, got)
		}
	}
	_, err = fetch(t, success(`"Items":[{"PretaxAmount":1,"BillingDate":"2026-11-08"}],"TotalCount":1`), request)
	wantError(t, err, data.Transient, "another period")
}

func TestEmptyAnswersAreToldFromMissingOnes(t *testing.T) {
	total := data.Request{Set: data.SavingsTotal, Month: november}
	for _, c := range []struct {
		request data.Request
		members string
		empty   bool
	}{
		{overview, `"Items":{"Item":[]}`, true}, {overview, ``, false}, {overview, `"Items":null`, false},
		{overview, `"BillingCycle":"2026-10","Items":{"Item":[]}`, false},
		{instances, `"TotalCount":0`, true}, {instances, `"Items":[]`, false}, {instances, `"Items":[],"TotalCount":-1`, false},
		{total, `"TotalUsage":{ }`, true}, {total, `"PeriodCoverage":[]`, true}, {total, `"TotalUsage":{"SavedCost":1}`, false},
		{data.Request{Set: data.Balance}, ``, false},
	} {
		if page, err := fetch(t, success(c.members), c.request); !c.empty {
			wantError(t, err, data.Transient, "RequestId R-1")
		} else if err != nil || page.Rows.Len() != 0 {
			t.Errorf("%s: %+v, %v", c.members, page, err)
		}
	}
}

func TestNoPrefixOfAReplyIsAPage(t *testing.T) {
	const body = `{"Success":true,"Data":{"TotalCount":2,"Items":[{"PretaxAmount":12.5},{"PretaxAmount":"3"}]}}`
	for length := range len(body) {
		_, err := fetch(t, answering(http.StatusOK, body[:length]), instances)
		wantError(t, err, data.Transient)
	}
	_, err := fetch(t, answering(http.StatusOK, body+body), instances)
	wantError(t, err, data.Transient)
}

func TestErrorsSayWhatToDo(t *testing.T) {
	amortized := data.Request{Set: data.Amortized, Month: november}
	for _, c := range []struct {
		status int
		code   string
		kind   data.Kind
		words  string
	}{
		{400, "NotActiveService", data.NotEnabled, "Enable Amortized Cost in the Expenses and Costs console, then wait 48 hours"},
		{400, "NotAuthorized", data.Denied, "bssapi:DescribeCostBill"},
		{403, "Forbidden.RAM", data.Denied, "RAM action"},
		{200, "NoPermission", data.Denied, "RAM action"},
		{404, "InvalidAccessKeyId.NotFound", data.BadCredentials, "unknown or disabled"},
		{403, "Forbidden.AccessKeyDisabled", data.BadCredentials, "disabled"},
		{400, "SignatureDoesNotMatch", data.BadCredentials, "secret"},
		{400, "InvalidSecurityToken.Malformed", data.BadCredentials, "token"},
		{400, "Throttling.Api", data.Throttled, "--qps"},
		{400, "InternalError", data.Transient, "words"},
		{503, "Novel", data.Transient, "words"},
		{200, "Novel", data.Transient, "words"},
		{400, "SignatureNonceUsed", data.Transient, "words"},
		{400, "NotApplicable", data.NotEnabled, "not offer"},
		{200, "InvalidParameter", data.Failed, "words"},
		{400, "InvalidOwner", data.Failed, "words"},
	} {
		body := `{"Success":false,"Code":"` + c.code + `","Message":"its own words","RequestId":"R-1"}`
		_, err := fetch(t, answering(c.status, body), amortized)
		wantError(t, err, c.kind, c.words, "ByAmortizationPeriod, "+c.code+", RequestId R-1")
	}
	for status, kind := range map[int]data.Kind{
		200: data.Transient, 502: data.Transient, 429: data.Throttled, 403: data.Failed, 407: data.Failed,
	} {
		_, err := fetch(t, answering(status, "<html>no</html>"), amortized)
		wantError(t, err, kind)
	}
	_, err := fetch(t, answering(400, `{"Code":"NotActiveService"}`), data.Request{Set: data.SplitItems, Month: november})
	wantError(t, err, data.NotEnabled, "Split Bill")
}

func TestThrottlingHintsAreRead(t *testing.T) {
	for want, header := range map[time.Duration]http.Header{
		2 * time.Second: {
			"X-Ratelimit-User-Api": {"Limit:1,Remain:0,TimeLeft:2000,Reset:1"},
			"X-Ratelimit-User":     {"Limit:9,Remain:5,TimeLeft:50000,Reset:1"},
		},
		300 * time.Millisecond: {"X-Acs-Retry-After": {"300"}},
	} {
		_, err := fetch(t, roundTrip(func(r *http.Request) (*http.Response, error) {
			response, err := answering(http.StatusBadRequest, `{"Code":"Throttling"}`)(r)
			response.Header = header
			return response, err
		}), overview)
		if failure, ok := errors.AsType[*data.Error](err); !ok || failure.RetryAfter != want {
			t.Errorf("%+v, want %s", failure, want)
		}
	}
}

func TestNoErrorOrLogHoldsTheKey(t *testing.T) {
	key := data.Key{ID: "STS.TheWholeKeyID1234", Secret: "TheSecret", Token: "The/Security+Token=="}
	echo := key.ID + " \\u001b[2J " + key.Secret + " " + key.Token + " " + url.QueryEscape(key.Token) +
		" server string to sign is: x-acs-security-token:" + key.Token[:12] + strings.Repeat("x", 10_000)
	for _, transport := range []roundTrip{
		answering(400, `{"Code":"SignatureDoesNotMatch","Message":"`+echo+`"}`),
		answering(400, `{"Code":"`+echo+`","RequestId":"`+echo+`","Message":"`+echo+`"}`),
		func(*http.Request) (*http.Response, error) { return nil, errors.New(echo) },
	} {
		var log bytes.Buffer
		source := open(t, bss.Config{Keys: key, Transport: transport, Log: slog.New(slog.NewTextHandler(&log, nil))})
		_, err := source.Fetch(t.Context(), overview, "")
		text := err.Error() + log.String()
		for _, secret := range []string{"TheWhole", "TheSecret", "Security", "\x1b", "xxx"} {
			if strings.Contains(text, secret) || !strings.Contains(log.String(), "****1234") {
				t.Errorf("%q in %s", secret, text)
			}
		}
	}
}

// drip never ends, and takes its time over each read.
type drip struct {
	request *http.Request
	pause   time.Duration
}

func (d drip) Read(p []byte) (int, error) {
	if d.pause == 0 {
		return len(p), nil
	}
	select {
	case <-time.After(d.pause):
		return 1, nil
	case <-d.request.Context().Done():
		return 0, d.request.Context().Err()
	}
}

func TestRepliesAreBoundedInSizeAndTime(t *testing.T) {
	for _, c := range []struct {
		pause, took time.Duration
		kind        data.Kind
		words       string
	}{
		{0, 0, data.Failed, "larger than 32 MiB"},
		{7 * time.Second, 2 * time.Minute, data.Transient, "in time"},
		{time.Hour, 12 * time.Second, data.Transient, "in time"},
	} {
		synctest.Test(t, func(t *testing.T) {
			began := time.Now()
			_, err := fetch(t, roundTrip(func(r *http.Request) (*http.Response, error) {
				return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(drip{r, c.pause})}, nil
			}), overview)
			wantError(t, err, c.kind, c.words)
			if time.Since(began) != c.took {
				t.Errorf("took %s, want %s", time.Since(began), c.took)
			}
		})
	}
}

func TestASplitBillsDayIsItsSplitBillingDate(t *testing.T) {
	request := data.Request{Set: data.SplitItems, Month: november, Period: data.Daily, Narrow: data.Narrow{Day: 9}}
	page, err := fetch(t, success(`"Items":[{"PretaxAmount":1,"SplitBillingDate":"2026-11-09"}],"TotalCount":1`), request)
	if err != nil || page.Rows.Text(data.BillingDate, 0) != "2026-11-09" {
		t.Errorf("%+v, %v", page, err)
	}
}

func TestPlanUsageFromPastTheMonthIsRefused(t *testing.T) {
	reply := success(`"Items":[{"PoolValue":1,"StartPeriod":"2026-12-01 00:00:00"}],"TotalCount":1`)
	_, err := fetch(t, reply, data.Request{Set: data.SavingsUsage, Month: november})
	wantError(t, err, data.Transient, "from after 2026-11")
}
