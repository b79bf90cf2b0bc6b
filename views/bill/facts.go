package bill

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/names"
)

// weight says which facts have the first claim to room, from the highest on.
type weight uint8

const (
	exceeded weight = iota
	owed
	atRisk
	unusual
	calm
	aside // adds detail to another fact, and so is not missed
)

// fact is one thing that is known of the month.
type fact struct {
	weight weight
	text   string // stands beside its topic's heading
	brief  string // stands alone, where lines are short
}

func byWeight(facts []fact) []fact {
	return slices.SortedStableFunc(slices.Values(facts), func(a, b fact) int { return cmp.Compare(a.weight, b.weight) })
}

// countOver counts the facts that weigh more than a weight.
func countOver(w weight, facts []fact) (count int) {
	for _, f := range facts {
		if f.weight < w {
			count++
		}
	}
	return count
}

// topic is one kind of fact, the weightiest first.
type topic struct {
	heading string
	facts   []fact
	// leastLines may be more than one, for the sake of several accounts.
	leastLines int
}

func (t *topic) add(look views.Look, w weight, text string) {
	t.facts = append(t.facts, fact{w, text, look.Quiet.Paint(t.heading) + " " + text})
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

func (m *model) allFacts(width int) (all []fact) {
	for _, t := range m.topics(width, false) {
		all = append(all, t.facts...)
	}
	return byWeight(all)
}

func (m *model) forecastFacts() topic {
	look := m.Host.Look()
	t := topic{heading: look.T("Forecast")}
	for _, f := range m.summary.Forecast {
		t.add(look, calm, look.T("%s to %s", look.WholeMoney(f.Low, f.Currency), look.WholeMoney(f.High, f.Currency)))
		detail := look.T("usage %s + orders %s", views.Compact(f.Usage), views.Compact(f.Orders))
		if !f.Due.IsZero() {
			detail += " " + look.T("+ %s due", views.Compact(f.Due))
		}
		if len(m.summary.Forecast) > 1 {
			detail = ui.Clean(f.Currency) + " " + detail
		}
		t.add(look, aside, look.Quiet.Paint(detail))
	}
	t.facts = byWeight(t.facts)
	return t
}

// named sets a name before its figures, on a line of a topic. The name gives way, so that they are not cut.
func named(name, figures string, width int) string {
	return ui.Left(name, min(ui.Width(name), width-headingWidth-ui.Width(figures))) + figures
}

func unusualFacts(look views.Look, days *report.Result, namesCurrency bool, width int) topic {
	t := topic{heading: look.T("Unusual")}
	if days == nil {
		return t
	}
	for _, day := range days.UnusualDays {
		change, ink := look.Change(day.Change().Round(2))
		if namesCurrency {
			change += " " + ui.Clean(day.Currency)
		}
		name := strings.TrimSpace(ui.Clean(day.Payer.Name) + " " + names.OfValue(look, query.Product, day.Product))
		t.add(look, unusual, named(day.Date+" "+name, " "+ink.Paint(change), width))
	}
	return t
}

func budgetFacts(look views.Look, budgets *report.Result, width int, hasGauges bool) topic {
	t := topic{heading: look.T("Budgets")}
	if budgets == nil {
		return t
	}
	for _, spending := range budgets.Spendings {
		if isUnjudged(budgets, spending) {
			spending.Verdict = report.Cell{Label: data.Say("cannot tell"), Severity: report.Alarming}
		}
		if spending.Spent.Known || spending.Verdict.Severity == report.Alarming {
			t.facts = append(t.facts, budgetFact(look, spending, width, hasGauges))
		}
	}
	// The gauges give way before any name, and all together, so that the names stay aligned.
	if hasGauges && slices.ContainsFunc(t.facts, func(f fact) bool { return ui.Width(f.text) > width-headingWidth }) {
		return budgetFacts(look, budgets, width, false)
	}
	t.facts = byWeight(t.facts)
	return t
}

// isUnjudged reports that a budget has no verdict because of a failure. The warning names only the first such.
func isUnjudged(budgets *report.Result, spending report.Spending) bool {
	state := budgets.Status.State()
	return !spending.Spent.Known && spending.Verdict.Key == "" && (state == report.Partial || state == report.Failed)
}

func budgetFact(look views.Look, spending report.Spending, width int, hasGauge bool) fact {
	f := fact{weight: calm}
	name := ui.Clean(spending.Name)
	var gauge, share, heading, verdict string
	if used, known := spending.Used().Value(); known {
		share = " " + report.Percent(used)
		if hasGauge {
			done, rest := ui.Gauge(used.Approximate(), max(2, min(width-45, 10)))
			gauge = look.Accent.Paint(done) + look.Quiet.Paint(rest) + " "
		}
	}
	if forecast, known := spending.Heading().Value(); known {
		heading = look.Quiet.Paint(look.T(", to %s", forecast.Times(100).Grouped(0)+"%"))
	}
	if spending.Verdict.Severity == report.Alarming {
		f.weight, verdict = atRisk, " "+look.Warning.Paint(look.Name(spending.Verdict))
	}
	f.text = named(name, share+heading+verdict, width)
	if hasGauge {
		f.text = gauge + name + share + heading + verdict
	}
	if spending.Verdict.Key == "exceeded" {
		// Where it is heading matters less than room for the next alarm.
		f.weight, heading = exceeded, ""
	}
	f.brief = look.Quiet.Paint(look.T("Budgets")) + " " + named(name, share+heading+verdict, width)
	return f
}

func (m *model) accountFacts() topic {
	look := m.Host.Look()
	t := topic{heading: look.T("Account")}
	if !m.hasBalanceColumn() {
		t.leastLines = min(len(m.summary.Balances), 2)
		for _, balance := range m.summary.Balances {
			text := look.T("balance %s", look.Money(balance.Available, balance.Currency))
			text = strings.TrimSpace(ui.Clean(balance.Payer.Name) + " " + text)
			t.facts = append(t.facts, fact{calm, text, text})
		}
	}
	for _, step := range m.summary.Outstanding {
		w, text := aside, look.T("outstanding %s", look.Money(step.Amount, step.Currency))
		if !step.Amount.IsZero() {
			w, text = owed, look.Warning.Paint(text)
		}
		t.facts = append(t.facts, fact{w, text, text})
	}
	t.facts = byWeight(t.facts)
	return t
}
