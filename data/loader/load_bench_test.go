package loader_test

import (
	"strings"
	"testing"
	"time"

	sdk "github.com/alibabacloud-go/bssopenapi-20171214/v6/client"
	openapiutil "github.com/alibabacloud-go/darabonba-openapi/v2/utils"

	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
)

// BenchmarkColdLoad loads 60,000 rows over loopback at 400 ms a call and ten
// calls a second, then walks them with the SDK's typed call. It takes two minutes.
func BenchmarkColdLoad(b *testing.B) {
	now := func() time.Time { return today }
	server := demo.New(demo.Options{Instances: 60_000, Latency: latency, Now: now})
	url, stop, err := server.Listen()
	if err != nil {
		b.Fatal(err)
	}
	defer stop()
	source, err := bss.New(bss.Config{Keys: demo.Key(), Endpoint: url})
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		before := len(server.Calls())
		began := time.Now()
		s := settle(b, start(b, source, loader.Options{Now: now}), monthly)
		speed := float64(s.Rows.Len()) / time.Since(began).Seconds()
		calls := server.Calls()[before:]
		wantExact(b, server, s)
		baseline := typedWalk(b, strings.TrimPrefix(url, "http://"))
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(speed, "rows/s")
		b.ReportMetric(baseline, "sdk-rows/s")
		b.ReportMetric(speed/baseline, "x-faster")
		b.ReportMetric(float64(len(calls)), "requests")
		b.ReportMetric(100*float64(throttledIn(calls))/float64(len(calls)), "%throttled")
	}
}

func typedWalk(b *testing.B, host string) (rowsPerSecond float64) {
	key := demo.Key()
	client, err := sdk.NewClient(&openapiutil.Config{
		AccessKeyId: &key.ID, AccessKeySecret: &key.Secret, Endpoint: &host, NoProxy: &host, Protocol: new("http"),
	})
	if err != nil {
		b.Fatal(err)
	}
	request := &sdk.DescribeInstanceBillRequest{BillingCycle: new(closed.String()), MaxResults: new(int32(300))}
	rows := 0
	began := time.Now()
	for {
		reply, err := client.DescribeInstanceBill(request)
		if err != nil {
			b.Fatal(err)
		}
		rows += len(reply.Body.Data.Items)
		request.NextToken = reply.Body.Data.NextToken
		if request.NextToken == nil || *request.NextToken == "" {
			return float64(rows) / time.Since(began).Seconds()
		}
	}
}
