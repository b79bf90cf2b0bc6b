package bss_test

import (
	"bytes"
	"io"
	"net/http"
	"testing"
	"time"

	sdk "github.com/alibabacloud-go/bssopenapi-20171214/v6/client"
	openapiutil "github.com/alibabacloud-go/darabonba-openapi/v2/utils"

	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
)

func (f roundTrip) Call(r *http.Request, _ *http.Transport) (*http.Response, error) { return f(r) }

// BenchmarkDecodePage times a whole call, signing included, whose reply of 300
// rows is already in memory.
func BenchmarkDecodePage(b *testing.B) {
	var body []byte
	service := simulate(demo.Options{Instances: 60_000}).Transport()
	replay := roundTrip(func(r *http.Request) (*http.Response, error) {
		if body == nil {
			response, err := service.RoundTrip(r)
			if err != nil {
				return nil, err
			}
			defer response.Body.Close()
			body, _ = io.ReadAll(response.Body)
		}
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(bytes.NewReader(body))}, nil
	})
	source := open(b, bss.Config{Transport: replay})
	key := demo.Key()
	client, err := sdk.NewClient(&openapiutil.Config{
		AccessKeyId: &key.ID, AccessKeySecret: &key.Secret, Endpoint: new("bss.test"), HttpClient: replay,
	})
	if err != nil {
		b.Fatal(err)
	}
	const turn = 10 // pages in a row, so that each side pays for its own garbage
	timed := func(total *time.Duration, call func() (rows int, err error)) {
		began := time.Now()
		for range turn {
			if rows, err := call(); err != nil || rows != 300 {
				b.Fatal(rows, err)
			}
		}
		*total += time.Since(began)
	}
	ours := func() (int, error) {
		page, err := source.Fetch(b.Context(), instances, "")
		return page.Rows.Len(), err
	}
	typed := func() (int, error) {
		reply, err := client.DescribeInstanceBill(&sdk.DescribeInstanceBillRequest{
			BillingCycle: new("2026-11"), MaxResults: new(int32(300)),
		})
		if err != nil {
			return 0, err
		}
		return len(reply.Body.Data.Items), nil
	}
	var warmUp, own, baseline time.Duration
	timed(&warmUp, ours)
	for b.Loop() {
		timed(&own, ours)
		timed(&baseline, typed)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own.Seconds()*1000/float64(b.N*turn), "ms/page")
	b.ReportMetric(baseline.Seconds()*1000/float64(b.N*turn), "sdk-ms/page")
	b.ReportMetric(baseline.Seconds()/own.Seconds(), "x-faster")
}
