package loader_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
)

const rowCap = 2000

var lines = data.Request{Set: data.Settlements, Month: closed}

// capStyle is how a service stops at its cap.
type capStyle string

const (
	emptyPages  capStyle = "empty pages"
	cappedCount capStyle = "a capped count"
	refusal     capStyle = "a refusal"
	noCap       capStyle = "no cap"
)

var capStyles = []capStyle{emptyPages, cappedCount, refusal, noCap}

// group is one row of the overview, and so many lines of 1.
type group struct {
	product, productType, item string
	lines                      int
}

// capped serves an overview, and lines in pages of 300.
type capped struct {
	style    capStyle
	groups   []group
	unfound  string // a product that its own filter does not find
	calls    atomic.Int64
	narrowed atomic.Int64
}

func (*capped) RowCap(set data.Dataset) (int, data.Phrase) {
	if set == data.Overview {
		return 0, data.Phrase{}
	}
	return rowCap, data.Phrase{Format: "Take this advice."}
}

func (c *capped) matching(n data.Narrow) []group {
	var rows []group
	allows := func(filter, value string) bool { return filter == "" || filter == value }
	for _, g := range c.groups {
		if allows(n.Product, g.product) && allows(n.ProductType, g.productType) && allows(n.Type, g.item) {
			rows = append(rows, slices.Repeat([]group{g}, g.lines)...)
		}
	}
	if n.Product != "" && n.Product == c.unfound {
		return nil
	}
	return rows
}

func tableOf(rows []group) *data.Table {
	var b data.Builder
	for _, g := range rows {
		b.SetText(data.ProductCode, g.product)
		b.SetText(data.ProductType, g.productType)
		b.SetText(data.Item, g.item)
		b.SetNumber(data.PretaxAmount, data.Whole(1))
		b.SetNumber(data.PretaxGrossAmount, data.Whole(1))
		b.EndRow()
	}
	return b.Table()
}

func (c *capped) Fetch(_ context.Context, request data.Request, cursor string) (data.Page, error) {
	if request.Set == data.Overview {
		return data.Page{Rows: tableOf(c.groups), Total: len(c.groups)}, nil
	}
	c.calls.Add(1)
	if request != request.Whole() {
		c.narrowed.Add(1)
	}
	rows := c.matching(request.Narrow)
	total := len(rows)
	at, _ := strconv.Atoi(cursor)
	if c.style != noCap {
		rows = rows[:min(total, rowCap)]
	}
	if c.style == cappedCount {
		total = len(rows)
	}
	if c.style == refusal && at >= rowCap {
		return data.Page{}, &data.Error{Kind: data.Incomplete, Code: "InvalidParameter"}
	}
	end := min(at+300, len(rows))
	page := data.Page{Rows: tableOf(rows[at:end]), Total: total}
	if end > at && end < total {
		page.Next = strconv.Itoa(end)
	}
	return page, nil
}

func wantLines(t *testing.T, source *capped, want int) {
	t.Helper()
	s := settle(t, start(t, source, loader.Options{}), lines)
	if !s.Complete || s.Rows.Sum(data.PretaxAmount) != data.Whole(int64(want)) {
		t.Errorf("with %s: %d lines, want %d; %v", source.style, s.Rows.Len(), want, s.Err)
	}
}

func wantStopAtCap(t *testing.T, source *capped, maxCalls int64) {
	t.Helper()
	s := settle(t, start(t, source, loader.Options{}), lines)
	wantKind(t, s, data.Incomplete)
	text := s.Err.Error()
	if s.Complete || !strings.Contains(text, "stops at row 2000") || !strings.Contains(text, "Take this advice.") {
		t.Errorf("with %s: complete %t, %s", source.style, s.Complete, text)
	}
	if calls := source.calls.Load(); calls > maxCalls {
		t.Errorf("with %s: %d calls, want at most %d", source.style, calls, maxCalls)
	}
}

func TestAMonthAtOrPastTheCapIsSplit(t *testing.T) {
	t.Parallel()
	for want, groups := range map[int][]group{
		2000: {{"ecs", "", data.PayAsYouGoBill, 1500}, {"oss", "", data.PayAsYouGoBill, 500}},
		2503: {{"ecs", "", data.PayAsYouGoBill, 1500}, {"oss", "", data.PayAsYouGoBill, 1003}},
		2100: {{"ecs", "", data.PayAsYouGoBill, 1900}, {"ecs", "", data.Refund, 200}},
		2207: {{"ecs", "", data.PayAsYouGoBill, 1900}, {"ecs", "", data.Refund, 300}, {"oss", "", data.Refund, 7}},
	} {
		for _, style := range capStyles {
			onFakeClock(t, func(t *testing.T) { wantLines(t, &capped{style: style, groups: groups}, want) })
		}
	}
}

func TestAMonthThatCannotBeSplitIsWalkedUntilItStops(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		groups := []group{{"ecs", "", data.PayAsYouGoBill, 2503}}
		wantLines(t, &capped{style: noCap, groups: groups}, 2503)
		const pages = 7
		wantStopAtCap(t, &capped{style: emptyPages, groups: groups}, pages+3)
		wantStopAtCap(t, &capped{style: refusal, groups: groups}, pages+1)
		wantStopAtCap(t, &capped{style: cappedCount, groups: groups}, 1)
	})
}

// queryBill serves 30,000 lines of ecs and 22,003 of oss on the wire, with the real cap.
func queryBill(style capStyle) roundTrip {
	const realCap = 50_000
	counts := map[string]int{"": 52_003, "ecs": 30_000, "oss": 22_003}
	return func(r *http.Request) (*http.Response, error) {
		query := r.URL.Query()
		total := counts[query.Get("ProductCode")]
		pageNum, _ := strconv.Atoi(query.Get("PageNum"))
		at := (pageNum - 1) * 300
		end := min(at+300, total)
		if style != noCap {
			end = min(end, realCap)
		}
		if style == cappedCount {
			total = min(total, realCap)
		}
		rows := strings.Join(slices.Repeat([]string{`{"PretaxAmount":1}`}, max(end-at, 0)), ",")
		if r.Header.Get("X-Acs-Action") == "QueryBillOverview" {
			rows = `{"ProductCode":"ecs","PretaxAmount":30000},{"ProductCode":"oss","PretaxAmount":22003}`
			total = 2
		}
		status := http.StatusOK
		body := fmt.Sprintf(`{"Success":true,"Data":{"TotalCount":%d,"Items":{"Item":[%s]}}}`, total, rows)
		if style == refusal && at+300 > realCap {
			status = http.StatusBadRequest
			body = `{"Code":"InvalidParameter","Message":"The page is out of range."}`
		}
		return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(body))}, nil
	}
}

func TestQueryBillIsWholeHoweverItStops(t *testing.T) {
	t.Parallel()
	for _, style := range capStyles[:sweep(1, len(capStyles))] {
		onFakeClock(t, func(t *testing.T) {
			l := start(t, sourceOver(t, queryBill(style)), loader.Options{})
			settleWanting(t, l, lines, data.Want{Rows: 49_999}) // a list that pages up to the cap
			if s := settle(t, l, lines); !s.Complete || s.Rows.Sum(data.PretaxAmount) != data.Whole(52_003) {
				t.Errorf("with %s: %d lines, %v", style, s.Rows.Len(), s.Err)
			}
		})
	}
}

func TestACountAtTheCapIsNeverTheTotal(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		wantStopAtCap(t, &capped{style: noCap, groups: []group{{"ecs", "", data.Refund, rowCap}}}, 1)
		onePartIsCapped := []group{{"ecs", "", data.Refund, 2100}, {"oss", "", data.Refund, 10}}
		wantStopAtCap(t, &capped{style: cappedCount, groups: onePartIsCapped}, 3)
		othersReachTheCap := []group{{"ecs", "", data.Refund, 1100}, {"oss", "", data.Refund, 1100}, {"rds", "", data.Refund, 5}}
		wantStopAtCap(t, &capped{style: cappedCount, groups: othersReachTheCap, unfound: "rds"}, 5)
	})
}

func TestAListIsSplitOnlyWhenItReachesTheCap(t *testing.T) {
	t.Parallel()
	for _, style := range capStyles {
		onFakeClock(t, func(t *testing.T) {
			source := &capped{style: style, groups: []group{{"ecs", "", data.Refund, 1500}, {"oss", "", data.Refund, 1003}}}
			l := start(t, source, loader.Options{})
			first := settleWanting(t, l, lines, data.Want{Rows: 400})
			if first.Complete || first.Rows.Len() != 600 || first.Expected == rowCap || source.narrowed.Load() > 0 {
				t.Errorf("with %s: %d rows of %d, %d narrowed calls",
					style, first.Rows.Len(), first.Expected, source.narrowed.Load())
			}
			near := settleWanting(t, l, lines, data.Want{Rows: rowCap - 1})
			if near.Err != nil || near.Rows.Len() < rowCap-1 || near.Complete && near.Rows.Len() != 2503 {
				t.Errorf("with %s: %d rows, complete %t, %v", style, near.Rows.Len(), near.Complete, near.Err)
			}
			if s := settle(t, l, lines); !s.Complete || s.Rows.Len() != 2503 {
				t.Errorf("with %s: %d rows, %v", style, s.Rows.Len(), s.Err)
			}
		})
	}
}

func TestAProductWithABlankTypeIsOnePart(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		groups := []group{{"ecs", "", data.Refund, 900}, {"ecs", "gpu", data.Refund, 900}, {"oss", "oss", data.Refund, 900}}
		source := &capped{style: emptyPages, groups: groups}
		wantLines(t, source, 2700)
		if got, want := source.narrowed.Load(), int64((1800+900)/300); got != want {
			t.Errorf("%d narrowed calls, want %d", got, want)
		}
	})
}

func TestTokensAfterTheLastRowAreNotFollowedForEver(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ rows, lateTotal, calls int }{{5, 5, 2}, {5, 0, 2}, {0, 0, 1}} {
		onFakeClock(t, func(t *testing.T) {
			calls := 0
			source := fetchFunc(func(_ context.Context, _ data.Request, cursor string) (data.Page, error) {
				calls++
				if cursor == "" {
					return data.Page{Rows: ones(c.rows), Total: c.rows, Next: "x"}, nil
				}
				return data.Page{Rows: ones(0), Total: c.lateTotal, Next: cursor + "x"}, nil
			})
			s := settle(t, start(t, source, loader.Options{}), monthly)
			if !s.Complete || s.Rows.Len() != c.rows || calls != c.calls {
				t.Errorf("%+v: %d rows in %d calls, %v", c, s.Rows.Len(), calls, s.Err)
			}
		})
	}
}
