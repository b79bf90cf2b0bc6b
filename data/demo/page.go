package demo

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"maps"
	"math"
	"net/http"
	"strconv"
	"strings"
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

// position is what a token holds. It counts empty pages, so that each of
// them has a token of its own.
type position struct{ offset, emptyPages int }

func (p *page) token(at position) string {
	return base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%x %d %d", digest(p.subject), at.offset, at.emptyPages))
}

// resume reads a token, which is valid only for the query that it came from.
func (p *page) resume(name string) {
	token := p.params.Get(name)
	if token == "" {
		return
	}
	var subject string
	text, _ := base64.RawURLEncoding.DecodeString(token)
	_, err := fmt.Sscan(string(text), &subject, &p.offset, &p.emptyPages)
	if err != nil || p.offset < 0 || p.token(p.position) != token {
		p.invalid(name)
	}
}

// findPage finds the page that the query asks for, or leaves the query refused.
func (q *query) findPage() *page {
	q.checkAvailable()
	p := q.readPaging()
	if q.refused != nil {
		return nil
	}
	p.rows = q.rowsOf(p.subject)
	p.total = p.rows.total
	p.start = p.offset
	p.end = min(p.offset+p.size, p.total)
	p.applyRowLimit()
	switch {
	case p.end < p.total:
		p.next = p.token(position{offset: p.end})
	case q.quirks.trailsToken(q.op):
		p.next = p.token(position{offset: p.end, emptyPages: p.emptyPages + 1})
	}
	return p
}

// checkAvailable refuses an operation that this account cannot use.
func (q *query) checkAvailable() {
	switch {
	case q.op.optional && q.quirks[NotApplicable]:
		q.fail("NotApplicable", "This API is not applicable for caller.")
	case q.op.name == balanceOperation && q.quirks[BalanceError], q.op.name == couponsOperation && q.quirks[CouponsError]:
		q.fail("InternalError", "The request processing has failed due to some unknown error.")
	case q.op.needs == splitBills && q.options.SplitOff, q.op.needs == amortizedCost && q.options.AmortizationOff:
		q.fail("NotActiveService", "%s is not activated for this account.", q.op.needs)
	}
}

// readPaging returns a page that has its place and size, but no rows yet.
func (q *query) readPaging() *page {
	tokenName := cmp.Or(q.op.token, "NextToken")
	filters := maps.Clone(q.params)
	for _, name := range []string{"PageNum", "PageSize", "MaxResults", tokenName} {
		filters.Del(name)
	}
	p := &page{query: q, subject: q.op.name + "?" + filters.Encode(), size: math.MaxInt32}
	switch q.op.paging {
	case byNumber:
		p.index = q.number("PageNum", 1, math.MaxInt32/maxPageSize)
		p.size = q.number("PageSize", defaultPageSize, maxPageSize)
		p.offset = (p.index - 1) * p.size
	case byToken:
		p.size = q.number("MaxResults", defaultPageSize, maxPageSize)
		p.resume(tokenName)
	}
	return p
}

func (q *query) rowsOf(subject string) listing {
	key := fmt.Sprint(subject, q.books.Month, q.books.Day, q.books.Blank)
	if rows, known := q.listings.get(key); known {
		return rows
	}
	rows := q.op.list(q)
	if q.refused == nil && q.op.paging != unpaged {
		q.listings.put(key, rows)
	}
	return rows
}

func (p *page) applyRowLimit() {
	limit := p.options.RowLimit
	isLines := p.op.name == linesOperation
	if isLines && p.quirks[LinesCountCapped] {
		p.total = min(p.total, limit)
		p.end = min(p.end, limit)
	}
	if isLines && p.quirks[LinesRefused] && (p.start >= limit || p.end > limit) {
		p.fail("InvalidParameter", "The specified parameter PageNum is not valid: only %s rows can be queried.",
			strconv.Itoa(limit))
	}
	if p.op.capped || isLines && p.quirks[LinesEndEmpty] {
		p.end = min(p.end, limit)
	}
}

// statedTotal is the page's TotalCount.
func (p *page) statedTotal() int {
	if p.quirks[CountOnFirstPageOnly] && p.offset > 0 {
		return 0
	}
	return p.total
}

// drift is how many rows earlier than it should the page begins.
func (p *page) drift() int {
	if !p.quirks[UnstableOrder] || p.op.paging != byNumber {
		return 0
	}
	return (p.index - 1) * (p.size/3 + 1)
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
	room := 512 + max(p.end-p.start, 0)*rowBytes
	w := &writer{
		bytes: make([]byte, 0, room), account: p.company.Payer(), quirks: p.quirks,
		quoteNumbers: fault == NumbersAsStrings,
	}
	w.object("", func() {
		w.text("Code", cmp.Or(p.op.code, "Success"))
		w.text("Message", "Successful!")
		w.text("RequestId", requestID)
		w.literal("Success", "true")
		if fault == UnknownFields {
			w.literal("Novelty", unknownField)
		}
		if p.op.name == packagesOperation {
			w.count("Page", p.index)
			w.count("PageSize", p.size)
			w.count("Total", p.statedTotal())
		}
		if fault != NoData {
			w.object("Data", func() { p.writeData(w, fault) })
		}
	})
	return jsonReply(http.StatusOK, w.bytes)
}

// unknownField hides a familiar name inside an unknown field.
const unknownField = `{"PretaxAmount":999,"Items":[{"TotalCount":1},null,true,"}"]}`

func (p *page) writeData(w *writer, fault Fault) {
	if p.op.account {
		w.text("AccountID", w.account.ID)
		w.text("AccountName", w.account.Name)
	}
	if p.op.cycle {
		w.text("BillingCycle", p.params.Get("BillingCycle"))
	}
	if p.op.name == packagesOperation {
		w.text("HostId", "cn")
		w.quoteNumbers = true
	}
	switch p.op.paging {
	case byNumber:
		w.count("PageNum", p.index)
		w.count("PageSize", p.size)
		w.count("TotalCount", p.statedTotal())
	case byToken:
		w.text("NextToken", p.next)
		if p.op.token == "" {
			w.count("MaxResults", p.size)
		}
		w.count("TotalCount", p.statedTotal())
	}
	rows := func() { p.writeRows(w, fault) }
	switch {
	case p.op.single:
		rows()
	case len(p.op.rowsAt) == 1:
		w.array(p.op.rowsAt[0], rows)
	case len(p.op.rowsAt) == 2:
		w.object(p.op.rowsAt[0], func() { w.array(p.op.rowsAt[1], rows) })
	case p.op.nested:
		w.object("Items", func() { w.array("Item", rows) })
	default:
		w.array("Items", rows)
	}
}

func (p *page) writeRows(w *writer, fault Fault) {
	at := p.start
	faultyRow := (p.start + p.end) / 2
	p.rows.visit(p.start-p.drift(), p.end-p.drift(), func(r run, member int) {
		w.omitAmount = fault == MissingAmount && at == faultyRow
		w.unknownEnums = fault == UnknownFields && at == faultyRow
		fields := func() {
			r.write(w, member)
			if fault == UnknownFields {
				w.literal("Novelty", unknownField)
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
