package bill

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/names"
)

// topic is one kind of fact about the month.
type topic struct {
	heading string
	items   []string
	// brief is what stands where lines are short, and needs no heading.
	brief []string
	// leastLines may be more than one, for the sake of several accounts.
	leastLines int
}

const (
	headingWidth = 10
	factGap      = "   "
)

// lines sets the items beside the heading, on at most limit lines.
func (t topic) lines(look views.Look, width, limit int) []string {
	lines := ui.Flow(t.items, factGap, width-headingWidth)
	if len(lines) == 0 {
		return nil
	}
	limit = max(limit, t.leastLines)
	return ui.Beside([]string{look.Quiet.Paint(t.heading)}, headingWidth, lines[:min(len(lines), limit)])
}

func (m *model) topics(width int, roomy bool) []topic {
	look := m.Host.Look()
	return []topic{
		m.forecastFacts(),
		unusualFacts(look, m.summary.Unusual, m.Result().HasSeveralCurrencies(), width),
		budgetFacts(look, m.summary.Budgets, width, roomy),
		m.accountFacts(),
	}
}

// facts returns what else is known of the month: a line a topic, or a short
// panel a topic where there is room.
func (m *model) facts(width int, roomy bool) []string {
	limit := 1
	if roomy {
		limit = 4
	}
	var lines []string
	for _, t := range m.topics(width, roomy) {
		if roomy && len(lines) > 0 && len(t.items) > 0 {
			lines = append(lines, "")
		}
		lines = append(lines, t.lines(m.Host.Look(), width, limit)...)
	}
	return lines
}

// newTopic has the first few items for its brief, each after the heading.
func newTopic(look views.Look, heading string, items []string, few int) topic {
	t := topic{heading: heading, items: items}
	for _, item := range items[:min(len(items), few)] {
		t.brief = append(t.brief, look.Quiet.Paint(heading)+" "+item)
	}
	return t
}

// briefFacts packs each topic's brief into at most limit lines, and leaves out what has no room there.
func (m *model) briefFacts(width, limit int) []string {
	var items []string
	for _, t := range m.topics(width, false) {
		items = append(items, t.brief...)
	}
	lines := make([]string, limit)
	for _, item := range items {
		fits := func(line string) bool { return line == "" || ui.Width(line+factGap+item) <= width }
		if at := slices.IndexFunc(lines, fits); at >= 0 {
			lines[at] = strings.TrimPrefix(lines[at]+factGap+item, factGap)
		}
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

func (m *model) forecastFacts() topic {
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
	return newTopic(look, look.T("Forecast"), slices.Concat(ranges, details), len(ranges))
}

func unusualFacts(look views.Look, unusual *report.Result, namesCurrency bool, width int) topic {
	if unusual == nil {
		return topic{}
	}
	var items []string
	for _, day := range unusual.UnusualDays {
		change, ink := look.Change(day.Change().Round(2))
		if namesCurrency {
			change += " " + ui.Clean(day.Currency)
		}
		name := strings.TrimSpace(ui.Clean(day.Payer.Name) + " " + names.OfValue(look, query.Product, day.Product))
		// The name gives way, so that the figure is not cut.
		name = ui.Left(name, min(ui.Width(name), width-headingWidth-ui.Width(day.Date+change)-2))
		items = append(items, day.Date+" "+name+" "+ink.Paint(change))
	}
	return newTopic(look, look.T("Unusual"), items, 1)
}

func budgetFacts(look views.Look, budgets *report.Result, width int, hasGauges bool) topic {
	if budgets == nil {
		return topic{}
	}
	var calm, alarming []string
	for _, spending := range budgets.Spendings {
		if !spending.Spent.Known {
			continue
		}
		item := ui.Clean(spending.Name)
		if used, known := spending.Used().Value(); known {
			item += " " + report.Percent(used)
			if hasGauges {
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
	return newTopic(look, look.T("Budgets"), slices.Concat(alarming, calm), max(1, len(alarming)))
}

func (m *model) accountFacts() topic {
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
	t := topic{heading: look.T("Account"), items: items, brief: slices.Clone(items), leastLines: min(len(items), 2)}
	for _, step := range m.summary.Outstanding {
		item := look.T("outstanding %s", look.Money(step.Amount, step.Currency))
		if !step.Amount.IsZero() {
			item = look.Warning.Paint(item)
			t.brief = slices.Insert(t.brief, 0, item)
		}
		t.items = append(t.items, item)
	}
	return t
}
