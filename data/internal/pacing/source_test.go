package pacing_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/pacing"
)

// scripted fails its first calls, each of which takes a fixed time.
type scripted struct {
	takes    time.Duration
	failures int
	err      error
	calls    int
}

func (s *scripted) Fetch(context.Context, data.Request, string) (data.Page, error) {
	<-time.After(s.takes)
	s.calls++
	if s.calls <= s.failures {
		return data.Page{}, s.err
	}
	return data.Page{Total: 1}, nil
}

func TestEachQuotaHasItsOwnPace(t *testing.T) {
	for second, wait := range map[data.Dataset]time.Duration{
		data.Instances: time.Second / 2, data.Items: time.Second / 2, data.Overview: 0,
	} {
		synctest.Test(t, func(t *testing.T) {
			source := pacing.New(&scripted{}, 2)
			began := time.Now()
			for _, set := range []data.Dataset{data.Instances, second} {
				if _, err := source.Fetch(t.Context(), data.Request{Set: set}, ""); err != nil {
					t.Fatal(err)
				}
			}
			if took := time.Since(began); took != wait {
				t.Errorf("%s went after %s, want %s", second, took, wait)
			}
		})
	}
}

func TestPackagesKeepUnderTheirQuotaOfAHundredAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := pacing.New(&scripted{}, 10)
		began := time.Now()
		for range 101 {
			if _, err := source.Fetch(t.Context(), data.Request{Set: data.Packages}, ""); err != nil {
				t.Fatal(err)
			}
		}
		if took := time.Since(began); took < time.Minute || took > 70*time.Second {
			t.Errorf("101 requests took %s", took)
		}
	})
}

func TestOnlyWhatMayPassIsRetried(t *testing.T) {
	for _, c := range []struct {
		kind            data.Kind
		failures, calls int
		fails           bool
	}{
		{data.Transient, 5, 6, false},
		{data.Transient, 6, 6, true},
		{data.Throttled, 6, 7, false},
		{data.Denied, 1, 1, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			inner := &scripted{takes: time.Millisecond, failures: c.failures, err: &data.Error{Kind: c.kind}}
			ticket := &pacing.Ticket{}
			ctx := pacing.WithTicket(t.Context(), ticket)
			_, err := pacing.New(inner, 10).Fetch(ctx, data.Request{Set: data.Overview}, "")
			if errors.Is(err, inner.err) != c.fails || inner.calls != c.calls {
				t.Errorf("%+v: %d calls, %v", c, inner.calls, err)
			}
			if !c.fails && ticket.Latency != inner.takes {
				t.Errorf("%+v: latency %s", c, ticket.Latency)
			}
		})
	}
}
