package demo_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	bss "github.com/alibabacloud-go/bssopenapi-20171214/v6/client"
	openapi "github.com/alibabacloud-go/darabonba-openapi/v2/utils"
	"github.com/alibabacloud-go/tea/dara"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const (
	chinaHost         = "business.aliyuncs.com"
	internationalHost = "business.ap-southeast-1.aliyuncs.com"

	byAmortization = "DescribeInstanceAmortizedCostByAmortizationPeriod"
	byConsumption  = "DescribeInstanceAmortizedCostByConsumePeriod"

	thisMonth = data.Month(2026*12 + 11)
	lastMonth = thisMonth - 1
)

type (
	params = map[string]string
	record map[string]any
)

func pinned() time.Time { return thisMonth.Day(20).Add(10 * time.Hour) }

// client signs with the SDK, and sends through a transport of the test's choice,
// so that no request can leave the machine.
type client struct {
	testing.TB
	server    *demo.Server
	transport http.RoundTripper
	host      string
	key       data.Key
	tamper    func(*http.Request)
}

func connect(t testing.TB, options demo.Options) *client {
	if options.Now == nil {
		options.Now = pinned
	}
	if options.QPS == 0 {
		options.QPS = -1
	}
	return clientOf(t, demo.New(options))
}

func clientOf(t testing.TB, server *demo.Server) *client {
	return &client{TB: t, server: server, transport: server.Transport(), host: chinaHost, key: demo.Key()}
}

func (c *client) overSocket() *client {
	url, stop, err := c.server.Listen()
	if err != nil {
		c.Fatal(err)
	}
	transport := &http.Transport{DisableKeepAlives: true}
	c.Cleanup(stop)
	c.transport = transport
	c.host = strings.TrimPrefix(url, "http://")
	return c
}

type caller func(*http.Request) (*http.Response, error)

func (c caller) Call(r *http.Request, _ *http.Transport) (*http.Response, error) { return c(r) }

func (c *client) sdk(send caller) *bss.Client {
	config := &openapi.Config{
		AccessKeyId: &c.key.ID, AccessKeySecret: &c.key.Secret, Endpoint: &c.host, Protocol: new("http"), HttpClient: send,
	}
	if c.key.Token != "" {
		config.SecurityToken = &c.key.Token
	}
	sdk, err := bss.NewClient(config)
	if err != nil {
		c.Fatal(err)
	}
	return sdk
}

// signed returns the request that the SDK would send.
func (c *client) signed(operation string, p params) (request *http.Request) {
	call := &openapi.OpenApiRequest{Query: map[string]*string{}}
	form := map[string]any{}
	for name, value := range p {
		call.Query[name] = &value
		form[name] = value
	}
	if strings.Contains(operation, "Amortized") {
		call = &openapi.OpenApiRequest{Body: form}
	}
	sdk := c.sdk(func(r *http.Request) (*http.Response, error) {
		request = r
		return nil, io.EOF
	})
	_, err := sdk.CallApi(&openapi.Params{
		Action: &operation, Version: new("2017-12-14"), Protocol: new("HTTP"), Pathname: new("/"), Method: new("POST"),
		AuthType: new("AK"), Style: new("RPC"), ReqBodyType: new("formData"), BodyType: new("string"),
	}, call, &dara.RuntimeOptions{})
	if request == nil {
		c.Fatal(err)
	}
	if c.tamper != nil {
		c.tamper(request)
	}
	return request
}

type response struct {
	status int
	header http.Header
	text   string
	record
}

func (c *client) send(ctx context.Context, r *http.Request) (response, error) {
	reply, err := c.transport.RoundTrip(r.WithContext(ctx))
	if err != nil {
		return response{}, err
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	got := response{status: reply.StatusCode, header: reply.Header, text: string(body)}
	if err == nil && strings.Contains(reply.Header.Get("Content-Type"), "json") {
		decoder := json.NewDecoder(strings.NewReader(got.text))
		decoder.UseNumber()
		err = decoder.Decode(&got.record)
	}
	return got, err
}

func (c *client) call(operation string, p params) response {
	c.Helper()
	got, err := c.send(c.Context(), c.signed(operation, p))
	if err != nil {
		c.Fatal(err)
	}
	return got
}

func (c *client) data(operation string, p params) record {
	c.Helper()
	got := c.call(operation, p)
	if got.record["Success"] != true {
		c.Fatalf("%s %v: %s", operation, p, got.text)
	}
	return got.child("Data")
}

// all walks every page, in either style, and checks the count.
func (c *client) all(operation string, filters params) []record {
	c.Helper()
	p := with(filters, "MaxResults", "300", "PageSize", "300")
	var rows []record
	for number := 2; ; number++ {
		page := c.data(operation, p)
		rows = append(rows, page.rows()...)
		switch {
		case page.text("NextToken") != "" && strings.Contains(operation, "SavingsPlans"):
			p["Token"] = page.text("NextToken")
		case page.text("NextToken") != "":
			p["NextToken"] = page.text("NextToken")
		case page["PageNum"] != nil && len(page.rows()) == 300:
			p["PageNum"] = strconv.Itoa(number)
		default:
			if total := page.text("TotalCount"); total != "" && total != strconv.Itoa(len(rows)) {
				c.Fatalf("%s %v: %d rows, TotalCount %s", operation, filters, len(rows), total)
			}
			return rows
		}
	}
}

func with(p params, pairs ...string) params {
	p = maps.Clone(p)
	for i := 0; i < len(pairs); i += 2 {
		p[pairs[i]] = pairs[i+1]
	}
	return p
}

func cycle(m data.Month, pairs ...string) params {
	return with(params{"BillingCycle": m.String()}, pairs...)
}

func period(m data.Month, kind string, pairs ...string) params {
	month := params{"StartPeriod": m.Date(1) + " 00:00:00", "EndPeriod": (m + 1).Date(1) + " 00:00:00", "PeriodType": kind}
	return with(month, pairs...)
}

func (r record) child(name string) record {
	child, _ := r[name].(map[string]any)
	return child
}

func (r record) list(name string) []record {
	var rows []record
	list, _ := r[name].([]any)
	for _, row := range list {
		rows = append(rows, row.(map[string]any))
	}
	return rows
}

func (r record) rows() []record { return append(r.list("Items"), r.child("Items").list("Item")...) }

func (r record) text(name string) string {
	if r[name] == nil {
		return ""
	}
	return fmt.Sprint(r[name])
}

func (r record) money(name string) data.Money { return data.MustMoney(r.text(name)) }

// sums holds amounts by key, and no zeros, so that two can be compared.
type sums map[string]data.Money

func (s sums) add(key string, m data.Money) {
	s[key] = s[key].Add(m)
	if s[key].IsZero() {
		delete(s, key)
	}
}

func sumBy(rows []record, amount string, keys ...string) sums {
	s := sums{}
	for _, row := range rows {
		var key []string
		for _, name := range keys {
			key = append(key, row.text(name))
		}
		s.add(strings.Join(key, "|"), row.money(amount))
	}
	return s
}

func sum(rows []record, amount string) data.Money { return sumBy(rows, amount)[""] }

func same(t testing.TB, what string, got, want sums) {
	t.Helper()
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
