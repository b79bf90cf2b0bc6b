package amortize

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// The measures of a part. Balances cannot be added across months, so the edge
// measures hold them for the first and last month with rows only.
const (
	Cost = iota
	Opening
	Closing
	OpeningEdge
	ClosingEdge
	// So do those of each quarter.
	QuarterOpening
	QuarterClosing
)

const monthsInQuarter = 3

// Parts returns the rows of each account and month: those behind a bar, or all for "".
func Parts(s scope.Scope, q Question, bar string) []query.Part {
	var reads []monthRows
	parts := scan.Span(s, q.Question, func(a scope.Account, asked ask.Question, month data.Month) query.Part {
		own := q
		own.Question = asked
		rows := own.read(a, month)
		// The question's own rows are read first, before any that test its amounts.
		reads = append(reads, rows)
		return q.partOf(rows, bar)
	})
	for i, part := range parts {
		if rows := reads[i]; q.ByBillingMonth {
			rows.noteOpenMonth(s)
		} else {
			rows.Selection = part.Selection
			rows.notePending(s)
		}
	}
	if !q.ByBillingMonth {
		for months := range slices.Chunk(parts, scan.MonthsHeld(s, q.Span).Len()) {
			markEdges(months, OpeningEdge, ClosingEdge)
			for first := -int(q.Span.First % monthsInQuarter); first < len(months); first += monthsInQuarter {
				markEdges(months[max(first, 0):min(first+monthsInQuarter, len(months))], QuarterOpening, QuarterClosing)
			}
		}
	}
	return parts
}

// markEdges takes the balances of the first and the last of one account's months that have rows.
func markEdges(months []query.Part, opening, closing int) {
	filled := slices.DeleteFunc(slices.Clone(months), func(p query.Part) bool { return len(p.Rows) == 0 })
	if len(filled) > 0 {
		first, last := filled[0].Measures, filled[len(filled)-1].Measures
		first[opening] = first[Opening]
		last[closing] = last[Closing]
	}
}

func (q Question) partOf(rows monthRows, bar string) query.Part {
	var selected query.Selection
	m := make([]*data.NumberColumn, QuarterClosing+1)
	if q.ByBillingMonth {
		bill := runOffOf(rows)
		selected, m[Cost] = bill.bar(bar)
		m[OpeningEdge], m[ClosingEdge] = bill.billed, bill.left
	} else {
		selected, m[Cost] = rows.bar(bar)
		m[Opening], m[Closing] = rows.previous, rows.remaining
	}
	return query.Part{Selection: selected, Measures: m}
}
