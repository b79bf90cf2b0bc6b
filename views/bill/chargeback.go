package bill

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

// chargebackAction is the Bill view's way to the page.
var chargebackAction = action.Action[*model]{
	Key: action.Key{
		Name: "chargeback", Keys: []string{"C"}, IsMinor: true,
		Hint: data.Say("chargeback"), Help: data.Say("Charge the bill back"),
	},
	Do: action.Plainly(func(m *model) { m.Host.Open(newChargeback(m.Host, m.Own.By)) }),
}

var chargebackActions = action.List[*chargeback]{{
	Key: action.Key{
		Name: "unassigned", Follows: keymap.Uncovered, WaitsForRows: true,
		Hint: data.Say("unassigned"), Help: data.Say("The largest unassigned instances"),
	},
	Do: action.Plainly(func(c *chargeback) {
		opening, _ := c.unassigned()
		c.Host.Open(instances.Open(c.Host, c.Host.Look().T("Unassigned"), opening))
	}),
	Unavailable: func(c *chargeback) data.Phrase {
		if _, found := c.unassigned(); !found {
			return data.Say("Nothing here is unassigned.")
		}
		return data.Phrase{}
	},
}}

// chargeback is the bill shared out in whole cents.
type chargeback struct{ *list.Model }

// newChargeback keeps the grouping of the page that it was opened from, if that says whose a cost is.
func newChargeback(host views.Host, by []query.Dimension) views.Page {
	owners := []query.Dimension{query.AnyTag, query.CostUnit, query.Account, query.ResourceGroup}
	own := report.Query{Kind: report.Chargeback}
	if len(by) == 1 && (by[0].CategoryName() != "" || slices.Contains(owners, by[0].Family())) {
		own.By = by
	}
	return &chargeback{list.New(host, host.Look().T("Chargeback"), own, instances.Open)}
}

func (c *chargeback) Offers() action.Offers { return c.Model.Offers().With(chargebackActions.Of(c)) }

func (c *chargeback) Actions() []keymap.Action { return c.Offers().Available() }

func (c *chargeback) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if c.Receive(msg) {
		c.Fit(c.Headline())
	}
	return c, c.Offers().Handle(msg)
}

func (c *chargeback) View() tea.View { return c.Draw(c.Headline()) }

func (c *chargeback) unassigned() (report.Opening, bool) {
	if c.Result() == nil {
		return report.Opening{}, false
	}
	return c.Result().OpenUnassigned(c.Own)
}
