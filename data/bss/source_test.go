package bss_test

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/internal/loadtime"
)

var (
	november  = data.NewMonth(2026, time.November)
	overview  = data.Request{Set: data.Overview, Month: november}
	instances = data.Request{Set: data.Instances, Month: november}
)

type roundTrip func(*http.Request) (*http.Response, error)

func (f roundTrip) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func answering(status int, body string) roundTrip {
	return func(*http.Request) (*http.Response, error) {
		return &http.Response{StatusCode: status, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(body))}, nil
	}
}

func simulate(options demo.Options) *demo.Server {
	options.Now = func() time.Time { return (november + 1).Day(20) }
	options.QPS = -1
	return demo.New(options)
}

func open(t testing.TB, config bss.Config) *bss.Source {
	t.Helper()
	config.Keys = cmp.Or[data.Keys](config.Keys, demo.Key())
	source, err := bss.New(config)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func fetch(t *testing.T, transport http.RoundTripper, request data.Request) (data.Page, error) {
	t.Helper()
	return open(t, bss.Config{Transport: transport}).Fetch(t.Context(), request, "")
}

func wantError(t *testing.T, err error, kind data.Kind, words ...string) {
	t.Helper()
	if _, ok := errors.AsType[*data.Error](err); !ok || data.KindOf(err) != kind {
		t.Fatalf("got %v of kind %d, want kind %d", err, data.KindOf(err), kind)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q is missing from: %v", word, err)
		}
	}
}

func TestParametersAreThoseOfTheContract(t *testing.T) {
	narrow := data.Narrow{
		Day: 3, Product: "p", ProductType: "t", Subscription: data.PayAsYouGo, Owner: "7", Instance: "a;b", Type: data.Refund,
	}
	const (
		bill  = "BillingCycle=2026-11&BillOwnerId=7&ProductCode=p&"
		typed = "ProductType=t&SubscriptionType=PayAsYouGo&"
		day   = "Granularity=DAILY&BillingDate=2026-11-03&"
		month = "StartPeriod=2026-11-01 00:00:00&EndPeriod=2026-12-01 00:00:00&PeriodType=MONTH&"
	)
	for _, c := range []struct {
		request data.Request
		want    string
	}{
		{data.Request{Set: data.Overview, Narrow: narrow}, "BillingCycle=2026-11"},
		{data.Request{Set: data.Settlements, Narrow: narrow}, bill + typed + "Type=Refund&PageNum=1&PageSize=300"},
		{
			data.Request{Set: data.AccountBill, Period: data.Daily, Narrow: narrow},
			bill + day + "IsGroupByProduct=true&PageNum=1&PageSize=300",
		},
		{
			data.Request{Set: data.Items, Period: data.Daily, Narrow: narrow},
			bill + typed + day + "InstanceID=a%3Bb&IsBillingItem=true&MaxResults=300",
		},
		{data.Request{Set: data.SplitItems, Narrow: narrow}, bill + typed + "InstanceID=a%3Bb&MaxResults=300"},
		{
			data.Request{Set: data.Instances, Narrow: data.Narrow{Subscription: data.Subscription, Owner: "someone"}},
			"BillingCycle=2026-11&IsBillingItem=false&MaxResults=300",
		},
		{
			data.Request{Set: data.AmortizedBill, Narrow: narrow},
			"BillingCycle=2026-11&ProductCode=p&SubscriptionType=PayAsYouGo&" +
				"BillOwnerIdList.1=7&InstanceIdList.1=a%3Bb&MaxResults=300",
		},
		{
			data.Request{Set: data.PlanUsage, Resource: data.StorageUnits, Period: data.Hourly, Narrow: data.Narrow{Day: 30}},
			"StartPeriod=2026-11-30 00:00:00&EndPeriod=2026-12-01 00:00:00&PeriodType=HOUR&ResourceType=SCU&MaxResults=300",
		},
		{data.Request{Set: data.CoverageTotal, Resource: data.ReservedInstances, Narrow: narrow}, month + "ResourceType=RI"},
		{data.Request{Set: data.SavingsUsage, Resource: data.SavingsPlans}, month + "MaxResults=300"},
		{data.Request{Set: data.Balance}, ""},
	} {
		server := simulate(demo.Options{})
		c.request.Month = november
		ctx := loadtime.With(t.Context(), (november + 1).Day(1))
		source := open(t, bss.Config{Transport: server.Transport()})
		_, _ = source.Fetch(ctx, c.request, "") // the owner is refused, after the call is noted
		want, _ := url.ParseQuery(c.want)
		if got := server.Calls()[0].Params.Encode(); got != want.Encode() {
			t.Errorf("%s sent\n%s, want\n%s", c.request.Set, got, want.Encode())
		}
	}
}

func TestARequestThatWouldGetOtherRowsIsNotSent(t *testing.T) {
	for request, kind := range map[data.Request]data.Kind{
		{Set: data.Amortized, Period: data.Daily}:                               data.Unavailable,
		{Set: data.Instances, Period: data.Daily}:                               data.BadInput,
		{Set: data.Instances, Period: data.Daily, Narrow: data.Narrow{Day: 31}}: data.BadInput,
		{Set: data.PlanUsage, Resource: data.SavingsPlans}:                      data.BadInput,
	} {
		request.Month = november
		_, err := fetch(t, answering(http.StatusInternalServerError, ""), request)
		wantError(t, err, kind)
	}
}

func TestEveryDatasetHasAnOperationAndAnAction(t *testing.T) {
	for _, set := range data.Datasets() {
		if !slices.ContainsFunc(bss.Operations(), func(op bss.Operation) bool {
			return op.Set == set && !op.Fallback && op.Name != "" && strings.HasPrefix(op.Action, "bss")
		}) {
			t.Errorf("%s has none", set)
		}
	}
}

func TestTheOtherSiteIsTriedOnceAndRemembered(t *testing.T) {
	for _, request := range []data.Request{overview, {Set: data.Balance}} {
		server := simulate(demo.Options{International: true})
		var found []bss.Site
		source := open(t, bss.Config{Transport: server.Transport(), OnSite: func(s bss.Site) { found = append(found, s) }})
		for range 2 {
			if _, err := source.Fetch(t.Context(), request, ""); err != nil {
				t.Fatal(err)
			}
		}
		if len(server.Calls()) != 3 || !slices.Equal(found, []bss.Site{bss.International}) || source.Host() != intlHost {
			t.Errorf("%d calls, found %v, host %s", len(server.Calls()), found, source.Host())
		}
	}
}

func TestAGivenSiteOrEndpointIsNeverSwapped(t *testing.T) {
	for _, config := range []bss.Config{
		{SiteFixed: true}, {Endpoint: "business.vpc-proxy.aliyuncs.com", Site: bss.International},
	} {
		server := simulate(demo.Options{International: true})
		config.Transport = server.Transport()
		_, err := open(t, config).Fetch(t.Context(), overview, "")
		wantError(t, err, data.WrongSite, "other site", "--site intl")
		if len(server.Calls()) != 1 {
			t.Errorf("%d calls", len(server.Calls()))
		}
	}
	source := open(t, bss.Config{Transport: answering(http.StatusBadRequest, `{"Code":"AuthSiteFail"}`)})
	_, err := source.Fetch(t.Context(), overview, "")
	wantError(t, err, data.WrongSite, "Neither")
	if source.Site() != bss.China {
		t.Errorf("site %s", source.Site())
	}
}

func TestEndpoints(t *testing.T) {
	for endpoint, host := range map[string]string{
		"business-vpc.cn-beijing.aliyuncs.com": "business-vpc.cn-beijing.aliyuncs.com", "https://bss.test:8443/": "bss.test:8443",
		"http://127.0.0.1:1": "127.0.0.1:1", "http://[::1]:1": "[::1]:1", "http://localhost:1": "localhost:1",
		"http://bss.test": "", "http://127.0.0.1.test": "", "ftp://bss.test": "", "https://bss.test/v1": "",
		"https://me:hunter2@bss.test": "", "https://": "", "a b": "",
	} {
		source, err := bss.New(bss.Config{Endpoint: endpoint})
		if host == "" {
			wantError(t, err, data.BadInput)
			if strings.Contains(err.Error(), "hunter2") {
				t.Error(err)
			}
		} else if err != nil || source.Host() != host {
			t.Errorf("%s: %v", endpoint, err)
		}
	}
	_, err := bss.New(bss.Config{Site: "mars"})
	wantError(t, err, data.BadInput, "china or intl")
}

func TestTheFallbackServesAKeyThatMayNotDescribe(t *testing.T) {
	server := simulate(demo.Options{Instances: 400, Deny: []string{"DescribeInstanceBill"}})
	source := open(t, bss.Config{Transport: server.Transport()})
	one := instances
	one.Instance = "i-1"
	if source.Served(one) != one || source.RowLimit(data.Items) != 0 {
		t.Error("fell back before any refusal")
	}
	first, err := source.Fetch(t.Context(), one, "")
	if err != nil || source.Served(one) != instances || source.RowLimit(data.Items) != 50_000 {
		t.Fatalf("served %+v, %v", source.Served(one), err)
	}
	// A new process goes on from the cursor without being refused again.
	second, err := open(t, bss.Config{Transport: server.Transport()}).Fetch(t.Context(), instances, first.Next)
	if err != nil || second.Next != "" || first.Rows.Len()+second.Rows.Len() != first.Total || len(server.Calls()) != 3 {
		t.Errorf("%+v after %d calls, %v", second, len(server.Calls()), err)
	}
	_, err = fetch(t, simulate(demo.Options{Deny: []string{"DescribeInstanceBill", "QueryInstanceBill"}}).Transport(), instances)
	wantError(t, err, data.Denied, "bssapi:DescribeInstanceBill")
}

type supply struct{ current data.Key }

func (s *supply) Key(context.Context) (data.Key, error) { return s.current, nil }
func (s *supply) Rejected(data.Key)                     { s.current.Token += "-renewed" }

func TestAnExpiredKeyIsRenewedIfItCanBe(t *testing.T) {
	faults := demo.Faults{Script: []demo.ScriptedFault{{Call: 1, Fault: demo.KeyExpired, Persistent: true}}}
	keys := &supply{demo.Key()}
	source := open(t, bss.Config{Keys: keys, Transport: simulate(demo.Options{Faults: faults}).Transport()})
	if _, err := source.Fetch(t.Context(), overview, ""); err != nil {
		t.Error(err)
	}
	_, err := fetch(t, simulate(demo.Options{Faults: faults}).Transport(), overview)
	wantError(t, err, data.BadCredentials, "Log in again")
}

func TestASkewedClockIsNamedAndMeasured(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := open(t, bss.Config{Transport: roundTrip(func(r *http.Request) (*http.Response, error) {
			response, err := answering(http.StatusBadRequest, `{"Code":"InvalidTimeStamp.Expired","Message":"expired"}`)(r)
			response.Header.Set("Date", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))
			return response, err
		})})
		_, err := source.Fetch(t.Context(), overview, "")
		wantError(t, err, data.ClockSkew, "machine's clock")
		if offset, known := source.ClockOffset(); !known || offset != time.Hour {
			t.Errorf("offset %s", offset)
		}
	})
}

func TestWithNoLoadTheEndGoesByThisMachinesClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := simulate(demo.Options{})
		for i, now := range []time.Time{november.Day(30), (november + 1).Day(1)} {
			<-time.After(time.Until(now))
			_, err := fetch(t, server.Transport(), data.Request{Set: data.SavingsTotal, Month: november})
			if sent := server.Calls()[i].Params.Has("EndPeriod"); err != nil || sent != (i == 1) {
				t.Errorf("at %s: EndPeriod sent %t, %v", now, sent, err)
			}
		}
	})
}

func TestOnlyADocumentedCapIsARowLimit(t *testing.T) {
	source := open(t, bss.Config{})
	rows, advice := source.RowCap(data.Settlements)
	if rows != 50_000 || !strings.Contains(advice.String(), "--file") || source.RowLimit(data.Settlements) != 0 {
		t.Errorf("cap %d, limit %d, advice %s", rows, source.RowLimit(data.Settlements), advice)
	}
}
