package demo

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// series is a ratio for each period, and the sums behind them.
type series struct {
	periods     []string
	ratios      []data.Money
	part, whole data.Money
}

func (s *series) add(during ledger.Window, part, whole data.Money) {
	s.periods = append(s.periods, during.Start.Format("2006010215"))
	s.ratios = append(s.ratios, ratio(part, whole))
	s.part = s.part.Add(part)
	s.whole = s.whole.Add(whole)
}

// listing makes the reply's one row: the series, and its total under a name.
func (s *series) listing(ratioName, totalName string, total func(*writer)) (rows listing) {
	rows.add(func(w *writer) {
		w.array("PeriodCoverage", func() {
			for i, period := range s.periods {
				w.object("", func() {
					w.text("Period", period)
					w.number(ratioName, s.ratios[i])
				})
			}
		})
		if !w.quirks[NoPlanTotals] {
			w.object(totalName, func() { total(w) })
		}
	})
	return rows
}

func (q *query) coverageSeries(kind data.Resource) *series {
	s := &series{}
	for _, window := range q.windows() {
		var covered, quantity data.Money
		for _, c := range q.coverage(kind, window) {
			covered = covered.Add(c.Covered)
			quantity = quantity.Add(c.Quantity)
		}
		s.add(window, covered, quantity)
	}
	return s
}

func (q *query) reservationCoverageTotal() listing {
	kind := q.resourceType()
	s := q.coverageSeries(kind)
	return s.listing("CoveragePercentage", "TotalCoverage", func(w *writer) {
		w.text("CapacityUnit", capacityUnit(kind))
		w.number("TotalQuantity", s.whole)
		w.number("DeductQuantity", s.part)
		w.amount("CoveragePercentage", ratio(s.part, s.whole))
	})
}

func (q *query) savingsCoverageTotal() listing {
	s := q.coverageSeries(data.SavingsPlans)
	return s.listing("Percentage", "TotalCoverage", func(w *writer) {
		w.number("DeductAmount", s.part)
		w.amount("CoveragePercentage", ratio(s.part, s.whole))
	})
}

func (q *query) savingsUsageTotal() listing {
	var s series
	var postpaid data.Money
	for _, window := range q.windows() {
		var used, committed data.Money
		for _, u := range q.usage(data.SavingsPlans, window) {
			used = used.Add(u.Used)
			committed = committed.Add(u.Capacity)
			postpaid = postpaid.Add(u.Postpaid)
		}
		s.add(window, used, committed)
	}
	return s.listing("Percentage", "TotalUsage", func(w *writer) { w.pool(s.whole, s.part, postpaid) })
}
