package loader_test

import (
	"net"
	"net/http"
	"net/http/httptrace"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
)

type roundTrip func(*http.Request) (*http.Response, error)

func (f roundTrip) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// settleMany reads the balance and every day of some months, which makes a long queue.
func settleMany(t *testing.T, l *loader.Loader, months data.Month) []data.Snapshot {
	t.Helper()
	var snapshots []data.Snapshot
	err := l.Settle(t.Context(), func(r data.Reader) {
		snapshots = []data.Snapshot{r.Read(data.Request{Set: data.Balance}, all)}
		for back := range months {
			days := data.Request{Set: data.AccountBill, Month: closed - back, Period: data.Daily}
			snapshots = append(snapshots, r.Read(days, all))
		}
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return snapshots
}

func wantNotices(t *testing.T, l *loader.Loader, words ...string) {
	t.Helper()
	notices := l.Notices()
	if len(notices) != len(words) {
		t.Fatalf("notices %v, want %q", notices, words)
	}
	for i, word := range words {
		if !strings.Contains(notices[i].String(), word) {
			t.Errorf("%q is missing from: %s", word, notices[i])
		}
	}
}

func TestASlowServiceLoadsCompletelyAndIsMentionedOnce(t *testing.T) {
	t.Parallel()
	for _, takes := range []time.Duration{13 * time.Second, 50 * time.Second} {
		onFakeClock(t, func(t *testing.T) {
			server := demo.New(demo.Options{Latency: takes})
			l := connect(t, server, loader.Options{})
			for _, s := range settleMany(t, l, 4) {
				wantExact(t, server, s)
			}
			wantNotices(t, l, "service is slow")
			wantExact(t, server, settle(t, l, monthly))
			wantNotices(t, l)
		})
	}
}

func TestASlowServiceSurvivesAPassingFault(t *testing.T) {
	t.Parallel()
	for _, fault := range []demo.Fault{demo.ServerError, demo.Throttling, demo.Stall} {
		onFakeClock(t, func(t *testing.T) {
			server := demo.New(demo.Options{Latency: 50 * time.Second})
			l := connect(t, server, loader.Options{})
			wantExact(t, server, settle(t, l, overview))
			server.SetFaults(demo.Faults{Script: []demo.ScriptedFault{{Call: 1, Fault: fault}}})
			wantExact(t, server, settle(t, l, monthly))
		})
	}
}

func TestADeadServiceIsReportedInTime(t *testing.T) {
	t.Parallel()
	for fault, limit := range map[demo.Fault]time.Duration{
		demo.Stall: 2 * time.Minute, demo.StalledBody: 2 * time.Minute,
		demo.DroppedConnection: 30 * time.Second, demo.ServerError: 30 * time.Second,
		demo.HTMLPage: 30 * time.Second, demo.Throttling: 30 * time.Second,
	} {
		script := []demo.ScriptedFault{{Call: 1, Fault: fault, Persistent: true}}
		wantFailureWithin(t, limit, causes[fault], func() http.RoundTripper {
			return demo.New(demo.Options{Faults: demo.Faults{Script: script}}).Transport()
		})
	}
}

func TestAHostOutOfReachIsReportedWithinThirtySeconds(t *testing.T) {
	t.Parallel()
	refuses := roundTrip(func(*http.Request) (*http.Response, error) {
		return nil, &net.OpError{Op: "dial", Net: "tcp", Err: syscall.ECONNREFUSED}
	})
	neverConnects := roundTrip(func(r *http.Request) (*http.Response, error) {
		httptrace.ContextClientTrace(r.Context()).GetConn(r.URL.Host)
		<-r.Context().Done()
		return nil, r.Context().Err()
	})
	for _, transport := range []roundTrip{refuses, neverConnects} {
		wantFailureWithin(t, 30*time.Second, []string{"Check the network"}, func() http.RoundTripper { return transport })
	}
}

// wantFailureWithin wants one of the words in every error, behind a short queue and a long one.
func wantFailureWithin(t *testing.T, limit time.Duration, words []string, service func() http.RoundTripper) {
	t.Helper()
	for _, months := range []data.Month{0, 1, 12} {
		onFakeClock(t, func(t *testing.T) {
			l := start(t, sourceOver(t, service()), loader.Options{})
			for _, s := range settleMany(t, l, months) {
				if !mentions(s.Err, words) {
					t.Errorf("%q is missing from: %v", words, s.Err)
				}
			}
			if took := time.Since(today); took >= limit {
				t.Errorf("%q over %d months: took %s", words, months, took)
			}
			wantNotices(t, l)
		})
	}
}
