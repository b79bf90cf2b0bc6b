package demo_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data/demo"
)

func once(fault demo.Fault) demo.Faults {
	return demo.Faults{Script: []demo.ScriptedFault{{Call: 1, Fault: fault}}}
}

func TestEachFaultInMemoryAndOverASocket(t *testing.T) {
	t.Parallel()
	for _, c := range []*client{connect(t, demo.Options{}), connect(t, demo.Options{}).overSocket()} {
		const operation = "DescribeInstanceBill"
		first := c.data(operation, cycle(thisMonth))
		p := cycle(thisMonth, "NextToken", first.text("NextToken"))
		sound := c.data(operation, p)
		refused := func(outcomes ...string) func(response, record, error) bool {
			return func(r response, _ record, _ error) bool { return slices.Contains(outcomes, r.outcome()) }
		}
		checks := map[demo.Fault]func(r response, page record, err error) bool{
			demo.Throttling:    refused("400 Throttling"),
			demo.ServerError:   refused("500 UndefinedError", "503 ServiceUnavailable"),
			demo.InternalError: refused("400 InternalError"),
			demo.KeyExpired:    refused("400 InvalidSecurityToken.Expired"),
			demo.ExpiredToken:  refused("400 InvalidParameter"),
			demo.Unsuccessful: func(r response, _ record, _ error) bool {
				return r.status == 200 && r.record["Success"] == false
			},
			demo.NoData: func(r response, page record, _ error) bool {
				return r.record["Success"] == true && page == nil
			},
			demo.HTMLPage: func(r response, _ record, _ error) bool { return strings.HasPrefix(r.text, "<html>") },
			demo.CutBody: func(r response, _ record, err error) bool {
				return r.text != "" && errors.Is(err, io.ErrUnexpectedEOF)
			},
			demo.DroppedConnection: func(r response, _ record, err error) bool { return r.status == 0 && err != nil },
			demo.EmptyPage: func(_ response, page record, _ error) bool {
				resumed := c.data(operation, with(p, "NextToken", page.text("NextToken")))
				return len(page.rows()) == 0 && page["NextToken"] != p["NextToken"] && resumed["NextToken"] == sound["NextToken"]
			},
			demo.RepeatedToken: func(_ response, page record, _ error) bool { return page["NextToken"] == p["NextToken"] },
			demo.MovingTotal: func(_ response, page record, _ error) bool {
				return page["TotalCount"] != sound["TotalCount"] && page.rows()[0]["InstanceID"] == first.rows()[19]["InstanceID"]
			},
			demo.MissingAmount: func(r response, page record, _ error) bool {
				return len(page.rows()) == 20 && strings.Count(r.text, `"PretaxAmount"`) == 19
			},
			demo.UnknownFields: func(r response, page record, _ error) bool {
				return strings.Contains(r.text, `"NovelItem"`) && page.rows()[0]["Novelty"] != nil &&
					sum(page.rows(), "PretaxAmount") == sum(sound.rows(), "PretaxAmount")
			},
			demo.NumbersAsStrings: func(_ response, page record, _ error) bool {
				return page["TotalCount"] == sound.text("TotalCount") &&
					page.rows()[0]["PretaxAmount"] == sound.rows()[0].text("PretaxAmount")
			},
		}
		for _, fault := range demo.AllFaults() {
			if fault == demo.Stall || fault == demo.StalledBody {
				continue
			}
			c.server.SetFaults(once(fault))
			got, err := c.send(t.Context(), c.signed(operation, p))
			if !checks[fault](got, got.child("Data"), err) {
				t.Errorf("%s at %s: %v, %.300s", fault, c.host, err, got.text)
			}
			after := c.data(operation, p).rows()
			equal(t, "the call after "+fault.String(), sum(after, "PretaxAmount"), sum(sound.rows(), "PretaxAmount"))
		}
	}
}

func TestStallsLastUntilTheClientGivesUp(t *testing.T) {
	for _, fault := range []demo.Fault{demo.Stall, demo.StalledBody} {
		synctest.Test(t, func(t *testing.T) {
			c := connect(t, demo.Options{Faults: once(fault)})
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			got, err := c.send(ctx, c.signed("QueryAccountBalance", nil))
			equal(t, "timed out", errors.Is(err, context.DeadlineExceeded), true)
			equal(t, "the body had begun", got.text != "", fault == demo.StalledBody)
		})

		c := connect(t, demo.Options{Faults: once(fault)}).overSocket()
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		_, err := c.send(ctx, c.signed("QueryAccountBalance", nil))
		cancel()
		equal(t, "timed out over a socket", errors.Is(err, context.DeadlineExceeded), true)
	}
}

func TestRowFaultsReachEveryOperation(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	for _, e := range examples() {
		c.server.SetFaults(demo.Faults{})
		sound := len(c.call(e.operation, e.params).text)
		for fault, growth := range map[demo.Fault]int{demo.MissingAmount: -1, demo.UnknownFields: 1} {
			c.server.SetFaults(once(fault))
			equal(t, e.operation+" with "+fault.String(), (len(c.call(e.operation, e.params).text)-sound)*growth > 0, true)
		}
	}
}

func TestTheScheduleIsSeededAndPassesOrPersists(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	// failures counts, for each of 60 pages, how many of three attempts fail.
	failures := func(faults demo.Faults) (counts []int) {
		faults.Rate = 0.3
		faults.Kinds = []demo.Fault{demo.InternalError, demo.ExpiredToken}
		c.server.SetFaults(faults)
		for page := range 60 {
			counts = append(counts, 0)
			for range 3 {
				if c.call("QueryInstanceBill", cycle(lastMonth, "PageSize", "1", "PageNum", strconv.Itoa(page+1))).status != 200 {
					counts[page]++
				}
			}
		}
		return counts
	}
	passing := failures(demo.Faults{Seed: 1})
	lasting := failures(demo.Faults{Seed: 1, Persistent: true})
	struck := 0
	for page, count := range passing {
		equal(t, "passes", count < 3, true)
		equal(t, "persists", lasting[page], 3*min(count, 1))
		struck += min(count, 1)
	}
	within(t, "pages struck", float64(struck), 10, 26)
	equal(t, "the same with another seed", slices.Equal(failures(demo.Faults{Seed: 2}), passing), false)
	equal(t, "other operations only", slices.Max(failures(demo.Faults{Operations: []string{"QueryBill"}})), 0)
}

func TestAnExpiredKeyWorksAgainOnceRenewed(t *testing.T) {
	t.Parallel()
	expiry := demo.ScriptedFault{Call: 2, Fault: demo.KeyExpired, Persistent: true}
	c := connect(t, demo.Options{Faults: demo.Faults{Script: []demo.ScriptedFault{expiry}}})
	for _, step := range []struct {
		token  string
		status int
	}{{"old", 200}, {"old", 400}, {"old", 400}, {"new", 200}, {"old", 400}} {
		c.key.Token = step.token
		equal(t, "status with the "+step.token+" token", c.call("QueryAccountBalance", nil).status, step.status)
	}
}
