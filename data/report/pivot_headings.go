package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// heading is one value of the dimension that a pivot is spread across.
type heading struct {
	number   int32  // stays when the headings are sorted
	name     string // its column's, which no other column can have
	value    Cell
	identity []string // its key, then those that tell it from others of that key
	coverage headingCoverage
	sums     map[string]cellSum // by currency
}

// headingCoverage says how much of a heading's cost the rows hold.
type headingCoverage uint8

const (
	whole      headingCoverage = iota // a cell without rows is zero
	unfinished                        // a cell without rows is unknown
	unloaded                          // every cell is unknown
)

func newHeading(across query.Dimension, value Cell, others ...string) *heading {
	identity := append([]string{value.Key}, others...)
	name := string(across) + "=" + strings.Join(identity, "/")
	return &heading{name: name, value: value, identity: identity, sums: map[string]cellSum{}}
}

func (p *pivot) headingOf(across query.Dimension, row int) *heading {
	var others []string
	for _, d := range identityOf(across)[1:] {
		others = append(others, p.fine.Columns[p.fine.Column(string(d))].keyOf(row))
	}
	return newHeading(across, p.fine.Columns[p.fine.Column(string(across))].text(row), others...)
}

func (p *pivot) addHeading(h *heading) {
	h.number = int32(len(p.headings))
	p.headings = append(p.headings, h)
}

func (h *heading) title() data.Phrase {
	if h.value.Label.Format != "" {
		return h.value.Label
	}
	return data.Say("%s", cmp.Or(h.value.Name, h.value.Key))
}

func (h *heading) hasTotal(figure Column, currency string) bool {
	sum, hasRows := h.sums[currency]
	return sum.isKnown(figure) && (h.coverage == whole || h.coverage == unfinished && hasRows)
}

// arrangeHeadings puts times in their order, and other values largest first.
func (p *pivot) arrangeHeadings(s scope.Scope, q Query) {
	if q.spreadsOverCalendar() {
		p.addCalendar(s, q)
	} else if !s.IsSettled() {
		for _, h := range p.headings {
			h.coverage = unfinished
		}
	}
	currencies := make([]string, len(p.fine.Totals))
	for i, total := range p.fine.Totals {
		currencies[i] = total.Currency
	}
	slices.Sort(currencies)
	slices.SortFunc(p.headings, func(a, b *heading) int {
		for _, currency := range currencies {
			if order := b.sums[currency].amount.Abs().Cmp(a.sums[currency].amount.Abs()); order != 0 && !q.Across.IsTime() {
				return order
			}
		}
		return cmp.Compare(a.name, b.name)
	})
	p.tellHeadingsApart()
}

// tellHeadingsApart adds keys to the headings that would read the same.
func (p *pivot) tellHeadingsApart() {
	keys, titles := map[string]int{}, map[string]int{}
	for _, h := range p.headings {
		keys[h.value.Key]++
		titles[h.title().String()]++
	}
	for _, h := range p.headings {
		isAmbiguous := titles[h.title().String()] > 1
		if keys[h.value.Key] > 1 {
			h.value.Key = strings.Join(h.identity, "/")
		}
		if isAmbiguous && h.value.Key != "" {
			h.value.Label = data.Phrase{}
			h.value.Name = strings.TrimSpace(h.value.Name + " " + h.value.Key)
		}
	}
}

// spreadsOverCalendar reports that the headings are the period's own days, weeks,
// months or quarters. By billing month, they are those in which the span's bill runs off.
func (q Query) spreadsOverCalendar() bool {
	return q.Across.IsCalendar() && q.Perspective != ByBillingMonth
}

// addCalendar gives each time of the period a heading, unless the filter rules it out, and says how far
// the rows cover it. Days and weeks that the rows have not reached get none.
func (p *pivot) addCalendar(s scope.Scope, q Query) {
	found := map[string]*heading{}
	hasRows := map[string]bool{}
	for _, h := range p.headings {
		found[h.value.Key] = h
		hasRows[h.value.Key] = true
	}
	var key string
	for _, month := range q.Span.Months() {
		status := p.statusOf(s, month)
		for _, date := range q.inMonth(month).question().Days() {
			isFirstDay := key != q.Across.KeyOn(date)
			key = q.Across.KeyOn(date)
			isOpen := date > data.DateOf(s.Now()) || !status.FirstOpenDay.IsZero() && date >= data.DateOf(status.FirstOpenDay)
			if found[key] == nil && q.Across.NeedsDays() && isOpen {
				continue
			}
			if found[key] == nil {
				found[key] = newHeading(q.Across, Cell{Key: key})
				p.addHeading(found[key])
			}
			switch h := found[key]; {
			case !status.IsSettled():
				h.coverage = unloaded
			// A file may begin after its month does.
			case isFirstDay && (isOpen || !s.Source.IsLive && q.Across.NeedsDays() && !hasRows[key]):
				h.coverage = unfinished
			}
		}
	}
}

// statusOf returns the status of one month's rows. A month that the rows do not
// hold in full says nothing of those after it.
func (p *pivot) statusOf(s scope.Scope, month data.Month) *scope.Status {
	q := p.fine.Query
	isCovered := s.Complete() && (s.FirstOpenDay.IsZero() || data.MonthOf(s.FirstOpenDay) >= month)
	isPastRows := month > min(data.MonthOf(s.Now()), scan.MonthsHeld(s.Child(), q.Span).Last)
	if isCovered || isPastRows || !q.Span.IsRange() || q.question().TestsAmounts() {
		return s.Status
	}
	return statusAlone(s, q.inMonth(month))
}

// SpreadSpan returns the months that a screen spreads one month's rows across: a
// year, or half of one where each month takes a whole account's detail rows.
func (q Query) SpreadSpan() data.Span {
	// Over more months, other rows would pass a test of amounts.
	isBound := q.Span.IsRange() || q.question().UsesTime() || q.question().TestsAmounts()
	if q.Across != query.Month && q.Across != query.Quarter || isBound || !q.spreadsOverCalendar() || q.CheckAcross() != nil {
		return q.Span
	}
	months := data.Month(TrendMonths)
	s := q.scope(nil)
	takesDetail := scan.CheapestSet(s, q.finer().question()) != data.Overview
	if s.Source.IsMetered && takesDetail && !ask.IsFixed(q.Filter, query.Instance) {
		months /= 2
	}
	span := data.Span{First: q.Span.Last - months + 1, Last: q.Span.Last}
	for q.Across == query.Quarter && span.First.OfYear()%3 != time.January {
		span.First++
	}
	return span
}

// Spread is Run for a screen: a range reaches back only as far as its months are
// to be had.
func Spread(r data.Reader, q Query) *Result {
	result := Run(r, q)
	if status := result.Status.state; !status.IsOutOfReach() || status.IsPartial || !q.Dates.IsZero() {
		return result
	}
	first := q.Span.Last + 1
	var lacking *scope.Status
	for ; first > q.Span.First; first-- {
		month := q.finer()
		month.Span = data.Only(first - 1)
		if lacking = statusAlone(q.scope(r), month); lacking.IsOutOfReach() {
			break
		}
	}
	if first > q.Span.Last || first == q.Span.First {
		return result
	}
	q.Span.First = first
	result = Run(r, q)
	result.Notes = append(result.Notes, notice.MonthsLeftOut(first, lacking.Err)...)
	return result
}
