package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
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

// comparison is two sets of rows that should hold the same money.
type comparison struct {
	name  string
	title data.Phrase
	found Kind // the report of the rows that were found
}

var (
	withLines     = comparison{"settlements", data.Say("Bill vs lines"), Settlements}
	withInstances = comparison{"instances", data.Say("Bill vs instances"), Instances}
	ofOrders      = comparison{"orders", data.Say("Orders vs parts"), Amortization}
)

func comparisonOption() Option {
	return Option{
		Flag: "comparison", Usage: "only the comparison of `ROWS`: settlements, instances or orders",
		Choices: []string{withLines.name, withInstances.name, ofOrders.name},
		Set: func(q *Query, text string, _ time.Time) error {
			q.Comparison = text
			return nil
		},
		Text: func(q Query) string { return q.Comparison },
	}
}

func comparisons(r data.Reader, q Query) *Result {
	result := q.differences(r)
	var sums []difference
	var differs []bool
	for _, d := range result.differences {
		at := slices.IndexFunc(sums, func(sum difference) bool {
			return sum.comparison.name == d.comparison.name && sum.currency == d.currency
		})
		if at < 0 {
			at = len(sums)
			sums = append(sums, difference{comparison: d.comparison, currency: d.currency})
			differs = append(differs, false)
		}
		sums[at].add(d)
		differs[at] = differs[at] || !d.unexplained.IsZero()
	}
	result.size = len(sums)
	result.rows = entries(func(i int) entry {
		return entry{id: sums[i].comparison.name + sums[i].currency, currency: sums[i].currency}
	})
	result.add(comparisonColumn(sums))
	result.addDifferenceColumns(sums)
	result.add(cellColumn(verdictColumn, data.Say("Verdict"), Text, func(i int) Cell {
		switch {
		case differs[i]:
			return Cell{Key: "differs", Label: data.Say("differs"), Severity: Alarming}
		case result.Status.Complete():
			return Cell{Key: "agrees", Label: data.Say("adds up")}
		}
		return Cell{}
	}))
	result.findUnexplained()
	return result
}

func (d *difference) add(other difference) {
	d.expected = d.expected.Add(other.expected)
	d.found = d.found.Add(other.found)
	d.rounding = d.rounding.Add(other.rounding)
	d.unsettled = d.unsettled.Add(other.unsettled)
	d.unexplained = d.unexplained.Add(other.unexplained)
}
