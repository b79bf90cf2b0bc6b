package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/amortize"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func amortizationReport() definition {
	return definition{
		kind: Amortization, summary: "amortized cost", build: amortization,
		groups: true, defaultBy: []query.Dimension{query.Product},
		takesWords: true, takesAmounts: true, unit: query.Instance,
		takesRange: true, basis: amortizedMeasure,
		options: []Option{perspectiveOption(), measureOption(), barOption()}, hasBar: hasAmortizationBar,
		path: detailPath(),
	}
}

func hasAmortizationBar(q Query) bool {
	if q.Perspective != ByBillingMonth {
		bars := []string{amortize.BilledBar, amortize.DeferredBar, amortize.EarlierBar, amortize.OtherBar, amortize.CostBar}
		return slices.Contains(bars, q.Bar)
	}
	_, err := data.ParseMonth(q.Bar)
	return err == nil || isBalanceBar(q.Bar)
}

// isBalanceBar holds for the bars of a run-off that are no month.
func isBalanceBar(bar string) bool {
	return slices.Contains([]string{amortize.BilledBar, amortize.OtherBar, amortize.RemainingBar}, bar)
}

// askAmortized returns the question, and says so where the basis cannot be its measure.
func askAmortized(s scope.Scope, q Query) amortize.Question {
	if q.Basis == Cash && q.Measure == 0 {
		s.Note(data.Say("The service does not amortize cash, so these are payable amounts."))
	}
	return amortize.Question{
		Question: q.question(), Measure: q.AmortizedMeasure().Field, ByBillingMonth: q.Perspective == ByBillingMonth,
	}
}

func amortization(s scope.Scope, q Query) *Result {
	asked := askAmortized(s, q)
	parts := amortize.Parts(s, asked, q.Bar)
	groups := query.Group(parts, q.By...)
	hasBalances := !slices.ContainsFunc(parts, func(p query.Part) bool {
		return amortize.LacksBalances(s.Source, p.Table, asked.Measure)
	})
	result := grouped(q, groups, func(g *query.Groups) []Column {
		columns := amortizationColumns(q, g)
		for i := 1; i < len(columns); i++ {
			columns[i] = columns[i].knownIf(hasBalances)
		}
		return columns
	})
	result.HasChart = q.Perspective != ByBillingMonth
	result.describeInstances()
	findTagShare(s, q.By, groups)
	s.Note(notForSettlement())
	return result
}

func amortizationColumns(q Query, g *query.Groups) []Column {
	opening, closing := amortize.OpeningEdge, amortize.ClosingEdge
	switch {
	case q.Perspective == ByBillingMonth:
	case slices.Contains(g.Dimensions(), query.Month):
		opening, closing = amortize.Opening, amortize.Closing
	case slices.Contains(g.Dimensions(), query.Quarter):
		opening, closing = amortize.QuarterOpening, amortize.QuarterClosing
	}
	amount := sumColumn(amountColumn, data.Say("Amortized"), g, amortize.Cost)
	before := sumColumn("previous", data.Say("Amortized before"), g, opening)
	if q.Perspective == ByBillingMonth {
		amount.Title = data.Say("Amortized so far")
		before.Name = "billed"
		before.Title = data.Say("Billed")
	}
	barTitles := map[string]data.Phrase{
		amortize.BilledBar: data.Say("Billed"), amortize.DeferredBar: data.Say("Deferred"),
		amortize.OtherBar: data.Say("Other"), amortize.RemainingBar: data.Say("Still to amortize"),
	}
	if title, found := barTitles[q.Bar]; found {
		amount.Title = title
	}
	if month, err := data.ParseMonth(q.Bar); err == nil {
		amount.Title = data.Say("Amortized in %s", month.String())
	}
	columns := []Column{amount, before, sumColumn("remaining", data.Say("Still to amortize"), g, closing)}
	if q.Bar != "" && q.Perspective == ByBillingMonth {
		// One bar's rows do not hold their orders' balances.
		return columns[:1]
	}
	return columns
}

// nameAmortizedInstances shows names, which amortized rows lack.
func (r *Result) nameAmortizedInstances(s scope.Scope) {
	at := slices.IndexFunc(r.Columns, func(c Column) bool { return c.Dimension == query.Instance })
	if !r.Query.readsAmortized() || at < 0 || !s.Complete() {
		return
	}
	names := scan.ReadNames(s, r.Query.question(), r.samples)
	bare := r.Columns[at].text
	r.Columns[at].text = func(row int) Cell {
		cell := bare(row)
		if cell.Name == "" && cell.Key != "" {
			cell.Name = names.Of(r.rows.Sample(row))
		}
		return cell
	}
}

// samples yields a source row behind each row.
func (r *Result) samples(yield func(*data.Table, int) bool) {
	for row := range r.size {
		if !yield(r.rows.Sample(row)) {
			return
		}
	}
}
