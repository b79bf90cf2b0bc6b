package bill

import (
	"slices"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// facts returns what else is known of the month: a line a topic, or a short
// panel a topic where there is room.
func (m *model) facts(width int, roomy bool) []string {
	look, limit := m.Host.Look(), 1
	if roomy {
		limit = 4
	}
	var lines []string
	for _, topic := range [][]string{
		m.forecastFacts(width, limit),
		unusualFacts(look, m.summary.Unusual, width, limit),
		budgetFacts(look, m.summary.Budgets, width, limit),
		m.accountFacts(width, limit),
	} {
		if roomy && len(lines) > 0 && len(topic) > 0 {
			lines = append(lines, "")
		}
		lines = append(lines, topic...)
	}
	return lines
}

// topic sets items beside a heading, on at most limit lines.
func topic(look views.Look, heading string, items []string, width, limit int) []string {
	const headingWidth = 10
	lines := ui.Flow(items, "   ", width-headingWidth)
	if len(lines) == 0 {
		return nil
	}
	return ui.Beside([]string{look.Quiet.Paint(heading)}, headingWidth, lines[:min(len(lines), limit)])
}

func (m *model) forecastFacts(width, limit int) []string {
	look := m.Host.Look()
	var items []string
	for _, f := range m.summary.Forecast {
		items = append(items, look.T("%s to %s", look.WholeMoney(f.Low, f.Currency), look.WholeMoney(f.High, f.Currency)),
			look.Quiet.Paint(look.T("usage %s + orders %s", views.Compact(f.Usage), views.Compact(f.Orders))))
		if !f.Due.IsZero() {
			items[len(items)-1] += look.Quiet.Paint(" " + look.T("+ %s due", views.Compact(f.Due)))
		}
	}
	return topic(look, look.T("Forecast"), items, width, limit)
}

func unusualFacts(look views.Look, unusual *report.Result, width, limit int) []string {
	var items []string
	for row := 0; unusual != nil && row < unusual.Len(); row++ {
		change, ink := look.Change(unusual.Get(row, "change").Number.Round(2))
		items = append(items, unusual.Get(row, string(query.Day)).Key+" "+look.Name(unusual.Get(row, string(query.Product)))+" "+ink.Paint(change))
	}
	return topic(look, look.T("Unusual"), items, width, limit)
}

func budgetFacts(look views.Look, budgets *report.Result, width, limit int) []string {
	var calm, alarming []string
	for row := 0; budgets != nil && row < budgets.Len(); row++ {
		used, verdict := budgets.Get(row, "used"), budgets.Get(row, "verdict")
		if !used.Known {
			continue
		}
		item := look.Name(budgets.Get(row, "budget")) + " " + report.Percent(used.Number)
		if limit > 1 {
			done, rest := ui.Gauge(used.Number.Approximate(), max(2, min(width-45, 10)))
			item = look.Accent.Paint(done) + look.Quiet.Paint(rest) + " " + item
		}
		if forecast := budgets.Get(row, "forecast"); forecast.Known {
			item += look.Quiet.Paint(look.T(", to %s", forecast.Number.Div(budgets.Get(row, "limit").Number).Times(100).Grouped(0)+"%"))
		}
		if verdict.Key == "within" {
			calm = append(calm, item)
		} else {
			alarming = append(alarming, item+" "+look.Warning.Paint(look.Name(verdict)))
		}
	}
	return topic(look, look.T("Budgets"), slices.Concat(alarming, calm), width, limit)
}

func (m *model) accountFacts(width, limit int) []string {
	look := m.Host.Look()
	var items []string
	if balance := m.summary.Balance; balance != nil {
		items = append(items, look.T("balance %s", look.Money(balance.Available, balance.Currency)))
	}
	if price := m.summary.Price; price != nil && price.Status.Complete() {
		for _, step := range price.Steps {
			if step.Bar == "outstanding" {
				ink := ui.Ink{}
				if !step.Amount.IsZero() {
					ink = look.Warning
				}
				items = append(items, ink.Paint(look.T("outstanding %s", look.Money(step.Amount, step.Currency))))
			}
		}
	}
	return topic(look, look.T("Account"), items, width, limit)
}
