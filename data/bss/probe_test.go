package bss_test

import (
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
)

const probedMonth = data.Month(2026 * 12)

func probeThrough(t *testing.T, transport http.RoundTripper, probe bss.Probe) (bss.ProbeReply, error) {
	t.Helper()
	source, err := bss.New(bss.Config{Keys: demo.Key(), Transport: transport})
	if err != nil {
		t.Fatal(err)
	}
	probe.Request.Month = probedMonth
	return source.Probe(t.Context(), probe)
}

// fixedBody answers every request with itself.
type fixedBody string

func (b fixedBody) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(string(b)))}, nil
}

func TestAProbeGivesRowsAsTheyWereSent(t *testing.T) {
	body := fixedBody(`{"Success":true,"Extra":1,"Data":{"TotalCount":"7","PageNum":1,"Cursor":{"Inner":1},
		"Items":{"Item":[{"PretaxAmount":131072.01,"Tag":"key:a;","Tax":null,"Fresh":[1]},{"Item":"Refund"}]}}}`)
	got, err := probeThrough(t, body, bss.Probe{Request: data.Request{Set: data.Settlements}})
	rows := []map[string]string{{"PretaxAmount": "131072.01", "Tag": "key:a;"}, {"Item": "Refund"}}
	if err != nil || got.Total != 7 || !slices.EqualFunc(got.Rows, rows, maps.Equal) {
		t.Errorf("got %+v, %v", got, err)
	}
	if want := []string{"Cursor", "Extra", "Fresh"}; !slices.Equal(got.Unknown, want) {
		t.Errorf("unknown members are %v, want %v", got.Unknown, want)
	}
}

func TestAProbeTellsRefusalsFromOtherPages(t *testing.T) {
	for body, answered := range map[fixedBody]bool{
		`{"Code":"NotAuthorized"}`: true,
		`{"Success":true}`:         true,
		`<html></html>`:            false,
		`{"Success":true,"Data":{`: false,
	} {
		got, err := probeThrough(t, body, bss.Probe{Request: data.Request{Set: data.Overview}})
		if err == nil || got.Answered != answered {
			t.Errorf("%s: got %+v, %v", body, got, err)
		}
	}
}

func TestAProbeSendsItsChoicesAndWaitsAsLongAsItSays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := demo.New(demo.Options{Latency: 40 * time.Second, Now: func() time.Time { return probedMonth.Day(20) }})
		probe := bss.Probe{Request: data.Request{Set: data.SavingsUsage}, PageSize: 1, End: probedMonth.Day(25).UTC()}
		got, err := probeThrough(t, server.Transport(), probe)
		if err != nil || got.Took != 40*time.Second || len(got.Rows) != 1 || got.Token == "" {
			t.Errorf("got %+v, %v", got, err)
		}
		if end := server.Calls()[0].Params.Get("EndPeriod"); end != "2026-01-25 00:00:00" {
			t.Errorf("EndPeriod is %q", end)
		}

		probe.Wait = 30 * time.Second
		got, err = probeThrough(t, server.Transport(), probe)
		if err == nil || !got.TimedOut || got.Took != probe.Wait {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
