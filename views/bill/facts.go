package bill

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// facts returns what else is known of the month: a line a topic, or a short
// panel a topic where there is room.
func (m *model) facts(width int, roomy bool) []string {
	look := m.Host.Look()
	limit := 1
	if roomy {
		limit = 4
	}
	var lines []string
	for _, topic := range [][]string{
		m.forecastFacts(width, limit),
		unusualFacts(look, m.summary.Unusual, m.Result().HasSeveralCurrencies(), width, limit),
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

const headingWidth = 10

// topic sets items beside a heading, on at most limit lines.
func topic(look views.Look, heading string, items []string, width, limit int) []string {
	lines := ui.Flow(items, "   ", width-headingWidth)
	if len(lines) == 0 {
		return nil
	}
	return ui.Beside([]string{look.Quiet.Paint(heading)}, headingWidth, lines[:min(len(lines), limit)])
}

func (m *model) forecastFacts(width, limit int) []string {
	look := m.Host.Look()
	var ranges, details []string
	for _, f := range m.summary.Forecast {
		ranges = append(ranges, look.T("%s to %s", look.WholeMoney(f.Low, f.Currency), look.WholeMoney(f.High, f.Currency)))
		detail := look.T("usage %s + orders %s", views.Compact(f.Usage), views.Compact(f.Orders))
		if !f.Due.IsZero() {
			detail += " " + look.T("+ %s due", views.Compact(f.Due))
		}
		if len(m.summary.Forecast) > 1 {
			detail = ui.Clean(f.Currency) + " " + detail
		}
		details = append(details, look.Quiet.Paint(detail))
	}
	// Each currency's range goes before any detail, which may find no room.
	items := slices.Concat(ranges, details)
	return topic(look, look.T("Forecast"), items, width, limit)
}

func unusualFacts(look views.Look, unusual *report.Result, namesCurrency bool, width, limit int) []string {
	if unusual == nil {
		return nil
	}
	var items []string
	for _, day := range unusual.UnusualDays {
		change, ink := look.Change(day.Change().Round(2))
		if namesCurrency {
			change += " " + ui.Clean(day.Currency)
		}
		name := strings.TrimSpace(ui.Clean(day.Payer.Name) + " " + productName(day))
		// The name gives way, so that the figure is not cut.
		name = ui.Left(name, min(ui.Width(name), width-headingWidth-ui.Width(day.Date+change)-2))
		items = append(items, day.Date+" "+name+" "+ink.Paint(change))
	}
	return topic(look, look.T("Unusual"), items, width, limit)
}

func budgetFacts(look views.Look, budgets *report.Result, width, limit int) []string {
	if budgets == nil {
		return nil
	}
	var calm, alarming []string
	for _, spending := range budgets.Spendings {
		if !spending.Spent.Known {
			continue
		}
		item := ui.Clean(spending.Name)
		if used, known := spending.Used().Value(); known {
			item += " " + report.Percent(used)
			if limit > 1 {
				done, rest := ui.Gauge(used.Approximate(), max(2, min(width-45, 10)))
				item = look.Accent.Paint(done) + look.Quiet.Paint(rest) + " " + item
			}
		}
		if heading, known := spending.Heading().Value(); known {
			item += look.Quiet.Paint(look.T(", to %s", heading.Times(100).Grouped(0)+"%"))
		}
		if spending.Verdict.Severity == report.Alarming {
			alarming = append(alarming, item+" "+look.Warning.Paint(look.Name(spending.Verdict)))
		} else {
			calm = append(calm, item)
		}
	}
	return topic(look, look.T("Budgets"), slices.Concat(alarming, calm), width, limit)
}

func (m *model) accountFacts(width, limit int) []string {
	look := m.Host.Look()
	var items []string
	for _, balance := range m.summary.Balances {
		text := look.T("balance %s", look.Money(balance.Available, balance.Currency))
		if name := balance.Payer.Name; name != "" {
			text = ui.Clean(name) + " " + text
		}
		items = append(items, text)
	}
	if m.hasBalanceColumn() {
		items = nil
	}
	if len(items) > 1 {
		limit = max(limit, 2)
	}
	for _, step := range m.summary.Outstanding {
		ink := ui.Ink{}
		if !step.Amount.IsZero() {
			ink = look.Warning
		}
		items = append(items, ink.Paint(look.T("outstanding %s", look.Money(step.Amount, step.Currency))))
	}
	return topic(look, look.T("Account"), items, width, limit)
}
