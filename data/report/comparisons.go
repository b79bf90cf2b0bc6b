package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/reconcile"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Comparisons is the check summed up, with a row for each of its comparisons.
const Comparisons Kind = "comparisons"

func comparisonsReport() definition {
	return definition{
		kind: Comparisons, summary: "the check, summed up by comparison", build: comparisons,
		dimensions: checkReport().dimensions,
		opensInto: func(result *Result, row int, q Query) Query {
			q.Kind = Check
			q.Comparison = result.Columns[result.Column("comparison")].cell(row).Key
			return q
		},
	}
}

func comparisonOption() Option {
	return Option{
		Flag: "comparison", Usage: "only the comparison of `ROWS`: settlements, instances or orders",
		Choices: []string{string(reconcile.WithLines), string(reconcile.WithInstances), string(reconcile.OfOrders)},
		Set: func(q *Query, text string, _ time.Time) error {
			q.Comparison = text
			return nil
		},
		Text: func(q Query) string { return q.Comparison },
	}
}

func comparisons(s scope.Scope, q Query) *Result {
	result := differences(s, q)
	var sums []reconcile.Difference
	var differs []bool
	for _, d := range result.differences {
		at := slices.IndexFunc(sums, func(sum reconcile.Difference) bool {
			return sum.Comparison == d.Comparison && sum.Currency == d.Currency
		})
		if at < 0 {
			at = len(sums)
			sums = append(sums, reconcile.Difference{Comparison: d.Comparison, Currency: d.Currency})
			differs = append(differs, false)
		}
		sums[at].Add(d)
		differs[at] = differs[at] || !d.Unexplained.IsZero()
	}
	result.size = len(sums)
	result.rows = entries(func(i int) entry {
		return entry{id: string(sums[i].Comparison) + sums[i].Currency, currency: sums[i].Currency}
	})
	result.add(comparisonColumn(sums))
	result.addDifferenceColumns(sums)
	result.add(cellColumn(verdictColumn, data.Say("Verdict"), Text, func(i int) Cell {
		switch {
		case differs[i]:
			return Cell{Key: "differs", Label: data.Say("differs"), Severity: Alarming}
		// Only the finished result knows whether an account was left out.
		case result.Status.Complete():
			return Cell{Key: "agrees", Label: data.Say("adds up")}
		}
		return Cell{}
	}))
	return result
}
