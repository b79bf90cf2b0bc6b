package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/commitment"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func coverageReport() definition {
	return definition{
		kind: Coverage, isPartOfCost: true, summary: "spend that no reservation covers", build: coverage,
		dimensions: []query.Dimension{
			query.Spec, query.Region, query.Zone, query.Account, query.Payer,
			query.Product, query.Instance, query.Month, query.Quarter, query.Currency,
		},
		groups: true, defaultBy: []query.Dimension{query.Spec, query.Region},
		takesWords: true, takesAmounts: true, unit: query.Instance, takesRange: true,
		options:    []Option{resourceOption()},
		path:       []query.Dimension{query.Instance},
		vocabulary: planVocabulary, empty: noCommitments,
	}
}

// coverage lists the pay-as-you-go spend that no reservation covers.
func coverage(s scope.Scope, q Query) *Result {
	if q.Resource == data.SavingsPlans {
		return failed(s, q, data.Fail(data.BadInput,
			data.Say("Uncovered spend is listed for reserved instances and storage capacity units only."),
			data.Say("Choose one of those.")))
	}
	// Compute and storage are measured in different units, so one is shown at a time.
	if q.Resource != data.StorageUnits {
		q.Resource = data.ReservedInstances
	}
	parts := commitment.Uncovered(s, q.question(), q.Resource)
	return grouped(q, query.Group(parts, q.By...), func(g *query.Groups) []Column {
		return []Column{
			cellColumn("coverage", data.Say("Coverage"), Ratio, usedShares(g)),
			sumColumn(amountColumn, data.Say("Uncovered"), g, commitment.Cost),
		}
	})
}

// Commitment sums up one kind of commitment.
type Commitment struct {
	Resource    data.Resource
	Payer       query.Value // set where there are several
	Utilisation Cell
	Coverage    Cell  // of the whole account, in the span's last month; unknown for dates
	Err         error // why a figure is missing, unless the plans themselves are
}

// Commitments sets coverage beside utilisation for each kind in the query. The
// service's ratios cannot be added, so each account has its own.
func Commitments(r data.Reader, q Query) []Commitment {
	var all []Commitment
	plans, _ := q.derived(Reserved).honoured()
	for _, resource := range q.resources() {
		for _, c := range commitment.Summaries(q.scope(r), plans.question(), resource) {
			all = append(all, Commitment{resource, c.Payer, cellOf(c.Utilisation), cellOf(c.Coverage), c.Err})
		}
	}
	return all
}
