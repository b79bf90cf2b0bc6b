package bss_test

import (
	"net/http"
	"net/http/httptrace"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

// delayed answers with an empty list after the time that delay then holds.
func delayed(delay *time.Duration) roundTrip {
	return func(r *http.Request) (*http.Response, error) {
		select {
		case <-time.After(*delay):
			return success(`"Items":[],"TotalCount":0`)(r)
		case <-r.Context().Done():
			return nil, r.Context().Err()
		}
	}
}

// attempt returns the whole seconds that a fetch took.
func attempt(t *testing.T, source *bss.Source, request data.Request) (int, error) {
	began := time.Now()
	_, err := source.Fetch(t.Context(), request, "")
	return int(time.Since(began).Seconds()), err
}

func TestASilentReplyIsWaitedForLongerOnRetry(t *testing.T) {
	for timeout, want := range map[time.Duration][]int{
		0:               {12, 30, 60, 60},
		5 * time.Second: {5, 5, 5, 5},
		5 * time.Minute: {300, 300, 300, 300},
	} {
		synctest.Test(t, func(t *testing.T) {
			source := open(t, bss.Config{Transport: delayed(new(time.Hour)), Timeout: timeout})
			var got []int
			for range want {
				took, err := attempt(t, source, overview)
				wantError(t, err, data.Transient, "service is slow", "--timeout")
				if strings.Contains(err.Error(), "network") {
					t.Errorf("the network is blamed: %v", err)
				}
				got = append(got, took)
			}
			if !slices.Equal(got, want) || source.SlowestReply() != 0 {
				t.Errorf("waited %d seconds, want %d; slowest reply %s", got, want, source.SlowestReply())
			}
		})
	}
}

func TestOnlyAWaitThatWasNeededIsRemembered(t *testing.T) {
	for retryTakes, nextWait := range map[time.Duration]int{time.Second: 12, 13 * time.Second: 30} {
		synctest.Test(t, func(t *testing.T) {
			delay := time.Hour
			source := open(t, bss.Config{Transport: delayed(&delay)})
			_, err := attempt(t, source, overview)
			wantError(t, err, data.Transient)
			delay = retryTakes
			if _, err := attempt(t, source, overview); err != nil {
				t.Fatal(err)
			}
			delay = time.Hour
			if took, _ := attempt(t, source, instances); took != nextWait {
				t.Errorf("after a reply in %s, waited %d seconds, want %d", retryTakes, took, nextWait)
			}
		})
	}
}

func TestAConnectionIsNotWaitedForAsLongAsAReply(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		neverConnects := roundTrip(func(r *http.Request) (*http.Response, error) {
			httptrace.ContextClientTrace(r.Context()).GetConn(r.URL.Host)
			<-r.Context().Done()
			return nil, r.Context().Err()
		})
		took, err := attempt(t, open(t, bss.Config{Transport: neverConnects, Timeout: time.Minute}), overview)
		wantError(t, err, data.Transient, "No connection", "network")
		if took != 12 {
			t.Errorf("waited %d seconds", took)
		}
	})
}
