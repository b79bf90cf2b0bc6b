package demo

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"maps"
	"math"
	"net/http"
	"strings"

	"github.com/alicost/alicost/data/demo/internal/ledger"
)

const (
	defaultPageSize = 20
	maxPageSize     = 300
)

// page is a reply before it is written, which faults may still alter.
type page struct {
	*query
	rows        listing
	subject     string // the operation and its parameters, without the paging ones
	position           // where the page starts
	size, index int
	start, end  int // the rows served
	total       int
	next        string
}

// position is what a token holds. Detours count empty pages, so that each of
// them has a token of its own.
type position struct{ offset, detours int }

func (p *page) token(at position) string {
	return base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%x %d %d", digest(p.subject), at.offset, at.detours))
}

// resume reads a token, which is valid only for the query that it came from.
func (p *page) resume(name string) {
	token := p.params.Get(name)
	if token == "" {
		return
	}
	var subject string
	text, _ := base64.RawURLEncoding.DecodeString(token)
	_, err := fmt.Sscan(string(text), &subject, &p.offset, &p.detours)
	if err != nil || p.offset < 0 || p.token(p.position) != token {
		p.invalid(name)
	}
}

// turn finds the page that the query asks for.
func (q *query) turn() *page {
	if q.op.needs == splitBills && q.options.SplitOff || q.op.needs == amortizedCost && q.options.AmortizationOff {
		q.fail("NotActiveService", "%s is not activated for this account.", q.op.needs)
	}
	tokenName, filters := cmp.Or(q.op.token, "NextToken"), maps.Clone(q.params)
	for _, name := range []string{"PageNum", "PageSize", "MaxResults", tokenName} {
		filters.Del(name)
	}
	p := &page{query: q, subject: q.op.name + "?" + filters.Encode(), size: math.MaxInt32}
	switch q.op.paging {
	case byNumber:
		p.index, p.size = q.number("PageNum", 1, math.MaxInt32/maxPageSize), q.number("PageSize", defaultPageSize, maxPageSize)
		p.offset = (p.index - 1) * p.size
	case byToken:
		p.size = q.number("MaxResults", defaultPageSize, maxPageSize)
		p.resume(tokenName)
	}
	if q.refused != nil {
		return nil
	}
	key := fmt.Sprint(p.subject, q.books.Month, q.books.Day, q.books.Blank)
	var known bool
	if p.rows, known = q.listings.get(key); !known {
		if p.rows = q.op.list(q); q.refused == nil && q.op.paging != unpaged {
			q.listings.put(key, p.rows)
		}
	}
	p.total, p.start, p.end = p.rows.total, p.offset, min(p.offset+p.size, p.rows.total)
	if q.op.capped {
		p.end = min(p.end, q.options.RowLimit)
	}
	if p.end < p.total {
		p.next = p.token(position{offset: p.end})
	}
	return p
}

// isOpen reports whether the page is of the month that is still being billed.
func (p *page) isOpen() bool {
	return strings.HasPrefix(cmp.Or(p.params.Get("BillingCycle"), p.params.Get("StartPeriod")), p.books.Month.String())
}

func (p *page) reply(requestID string, fault Fault) reply {
	rowBytes := 1400
	if p.op.form {
		rowBytes = 2600
	}
	w := &writer{bytes: make([]byte, 0, 512+max(p.end-p.start, 0)*rowBytes), quoteNumbers: fault == NumbersAsStrings}
	w.object("", func() {
		w.text("Code", cmp.Or(p.op.code, "Success"))
		w.text("Message", "Successful!")
		w.text("RequestId", requestID)
		w.literal("Success", "true")
		if fault == UnknownFields {
			w.literal("Novelty", novelty)
		}
		if fault != NoData {
			w.object("Data", func() { p.writeData(w, fault) })
		}
	})
	return jsonReply(http.StatusOK, w.bytes)
}

// novelty hides a familiar name inside an unknown field.
const novelty = `{"PretaxAmount":999,"Items":[{"TotalCount":1},null,true,"}"]}`

func (p *page) writeData(w *writer, fault Fault) {
	if p.op.account {
		w.text("AccountID", ledger.Payer().ID)
		w.text("AccountName", ledger.Payer().Name)
	}
	if p.op.cycle {
		w.text("BillingCycle", p.params.Get("BillingCycle"))
	}
	switch p.op.paging {
	case byNumber:
		w.count("PageNum", p.index)
		w.count("PageSize", p.size)
		w.count("TotalCount", p.total)
	case byToken:
		w.text("NextToken", p.next)
		if p.op.token == "" {
			w.count("MaxResults", p.size)
		}
		w.count("TotalCount", p.total)
	}
	rows := func() { p.writeRows(w, fault) }
	switch {
	case p.op.single:
		rows()
	case p.op.nested:
		w.object("Items", func() { w.array("Item", rows) })
	default:
		w.array("Items", rows)
	}
}

func (p *page) writeRows(w *writer, fault Fault) {
	at, spoiled := p.start, (p.start+p.end)/2
	p.rows.visit(p.start, p.end, func(r run, member int) {
		w.omitAmount, w.novel = fault == MissingAmount && at == spoiled, fault == UnknownFields && at == spoiled
		fields := func() {
			r.write(w, member)
			if fault == UnknownFields {
				w.literal("Novelty", novelty)
			}
		}
		if p.op.single {
			fields()
		} else {
			w.object("", fields)
		}
		at++
	})
}
