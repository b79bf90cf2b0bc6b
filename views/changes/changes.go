// Package changes is the view that sets two periods against each other.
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
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

var actions = action.List[model]{
	{
		Key: action.Key{
			Name: keymap.Against, Keys: []string{"A"},
			Hint: data.Say("against"), Help: data.Say("Period to compare with"),
		},
		Do: action.Plainly(model.pickOtherPeriod),
	},
	{
		Key: action.Key{
			Name: keymap.LargestRise, Keys: []string{"!"}, WaitsForRows: true,
			Hint: data.Say("largest rise"), Help: data.Say("Open the largest rise"),
		},
		Do: action.Plainly(model.openRise),
		Unavailable: func(m model) data.Phrase {
			if len(m.rises()) == 0 {
				return data.Say("No instance is known to have risen.")
			}
			return data.Phrase{}
		},
	},
}

type model struct{ *list.Model }

// New returns the view, grouped by the given dimensions or else by product.
func New(host views.Host, by []query.Dimension) views.Page {
	return model{list.New(host, "", report.Query{Kind: report.Changes, By: by, FindsFirstRise: true}, Open)}
}

// Open returns the page for what a row of changes opens into.
func Open(host views.Host, crumb string, opening report.Opening) views.Page {
	if opening.Into == report.IntoInstance {
		return instances.Open(host, crumb, opening)
	}
	return opened{list.New(host, crumb, opening.Query, Open)}
}

func (model) Keys() []action.Key { return actions.Keys() }

func (m model) Offers() action.Offers { return m.Model.Offers().With(actions.Of(m)) }

func (m model) Actions() []keymap.Action { return m.Offers().Available() }

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if m.Receive(msg) {
		m.Fit(m.headline())
	}
	return m, m.Offers().Handle(msg)
}

func (m model) View() tea.View { return m.Draw(m.headline()) }

// periodHost is a host that offers more than months.
type periodHost interface {
	PickPeriod(title string, choose func(data.Span, data.Dates))
}

func (m model) pickOtherPeriod() {
	title := m.Host.Look().T("Period to compare with")
	if host, hasPeriods := m.Host.(periodHost); hasPeriods {
		host.PickPeriod(title, m.setOtherPeriod)
		return
	}
	m.Host.PickMonth(title, func(month data.Month) { m.setOtherPeriod(data.Only(month), data.Dates{}) })
}

// setOtherPeriod takes the period itself for a return to the default.
func (m model) setOtherPeriod(span data.Span, dates data.Dates) {
	if result := m.Result(); result != nil && span == result.Query.Span && dates == result.Query.Dates {
		span, dates = data.Span{}, data.Dates{}
	}
	m.Own.AgainstSpan, m.Own.AgainstDates = span, dates
}

func (m model) rises() []report.Rise {
	if m.Result() == nil || m.Result().Comparison == nil {
		return nil
	}
	return m.Result().Comparison.LargestRises
}

// chosenRise returns the place of the rise in the selected row's currency, or else 0.
func (m model) chosenRise() int {
	row, isSelected := m.Selected()
	isChosen := func(rise report.Rise) bool { return isSelected && rise.Currency == m.Result().Currency(row) }
	return max(0, slices.IndexFunc(m.rises(), isChosen))
}

func riseName(rise report.Rise) string {
	return ui.Clean(cmp.Or(rise.Instance.Name, rise.Instance.Key))
}

func (m model) openRise() {
	result := m.Result()
	rise := m.rises()[m.chosenRise()]
	q := report.Query{
		Kind: report.Changes, Filter: rise.Terms, By: []query.Dimension{query.Item},
		AgainstSpan: m.Own.AgainstSpan, AgainstDates: m.Own.AgainstDates,
	}
	if !slices.Contains(result.Query.Dimensions(), query.Item) {
		q.By[0] = query.Instance
	}
	if result.HasSeveralCurrencies() {
		q.Filter = q.Filter.With(query.Exactly(query.Currency, rise.Currency))
	}
	m.Host.Open(Open(m.Host, riseName(rise), report.Opening{Into: report.IntoRows, Query: q}))
}

func (m model) headline() []string {
	lines := comparison(m.Host, m.Result())
	look := m.Host.Look()
	if _, height := m.Host.Size(); height >= 30 && len(m.rises()) > 0 {
		lines = append(lines, "")
	}
	for i, rise := range m.rises() {
		amount, ink := look.Change(rise.Amount)
		if m.Result().HasSeveralCurrencies() {
			amount += " " + ui.Clean(rise.Currency)
		}
		title := look.T("Largest rise")
		if m.Result().Comparison.Explaining {
			title = look.T("Largest rise so far")
		}
		line := look.Quiet.Paint(title) + " " + ink.Paint(amount) + " " + riseName(rise)
		if i == m.chosenRise() {
			line += "  " + look.Quiet.Paint(look.T("(%s opens it)", m.Host.Keys().Key(keymap.LargestRise)))
		}
		lines = append(lines, line)
	}
	return lines
}
