// Package changes is the view that sets two months against each other.
package changes

import (
	"cmp"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

type model struct{ *list.Model }

// New returns the view, grouped by the given dimensions or else by product.
func New(host views.Host, by []query.Dimension) views.Page {
	return model{list.New(host, "", report.Query{Kind: report.Changes, By: by})}
}

func (m model) rise() *report.Rise {
	if m.Result() == nil || m.Result().Comparison == nil {
		return nil
	}
	return m.Result().Comparison.LargestRise
}

func riseName(rise *report.Rise) string {
	return ui.Clean(cmp.Or(rise.Instance.Name, rise.Instance.Key))
}

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch action, _ := msg.(keymap.Action); {
	case action == keymap.Against:
		m.Host.PickMonth(m.Host.Look().T("Month to compare with"), func(month data.Month) {
			if m.Own.Against = month; m.Result() != nil && month == m.Result().Query.Span.Last {
				m.Own.Against = 0
			}
		})
	case action == keymap.LargestRise && m.rise() != nil:
		q := report.Query{Kind: report.Changes, Against: m.Own.Against, Filter: m.rise().Terms, By: []query.Dimension{query.Item}}
		if !slices.Contains(m.Result().Query.Dimensions(), query.Item) {
			q.By[0] = query.Instance
		}
		m.Host.Open(list.New(m.Host, riseName(m.rise()), q))
	default:
		m.Model.Update(msg)
	}
	return m, nil
}

func (m model) Actions() []keymap.Action {
	actions := []keymap.Action{keymap.Against}
	if m.rise() != nil {
		actions = append(actions, keymap.LargestRise)
	}
	return append(actions, m.Model.Actions()...)
}

func (m model) View() tea.View {
	lines, look := m.Headline(), m.Host.Look()
	if rise := m.rise(); rise != nil {
		amount, ink := look.Change(rise.Amount)
		if _, height := m.Host.Size(); height >= 30 {
			lines = append(lines, "")
		}
		lines = append(lines, look.Quiet.Paint(look.T("Largest rise"))+" "+ink.Paint(amount)+" "+riseName(rise)+"  "+
			look.Quiet.Paint(look.T("(%s opens it)", m.Host.Keys().Key(keymap.LargestRise))))
	}
	return m.Below(lines)
}
