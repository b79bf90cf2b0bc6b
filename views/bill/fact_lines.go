package bill

import (
	"slices"

	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

const (
	headingWidth = 10
	factGap      = "   "
	// mostFacts are more than any window has room for.
	mostFacts = 40
)

// tally counts the facts that are left out or, if any of them is an alarm, those. The pointer says where they are.
func tally(look views.Look, left []fact, pointer string) []string {
	if alarms := countOver(calm, left); alarms > 0 {
		return []string{look.Warning.Paint("! "+look.T("%s more to check", views.Count(alarms))) + pointer}
	}
	if others := countOver(aside, left); others > 0 {
		return []string{look.Quiet.Paint(look.T("%s more", views.Count(others))) + pointer}
	}
	return nil
}

func (m *model) pointerToNotes() string {
	look := m.Host.Look()
	return " " + look.Accent.Paint(look.T("(%s shows all)", m.Host.Keys().Key(list.Notes)))
}

// lines sets the facts beside the heading. It takes more than limit lines only to show the least number of them.
func (t topic) lines(look views.Look, width, limit, least int, pointer string) []string {
	if len(t.facts) == 0 {
		return nil
	}
	var texts []string
	for _, f := range t.facts[:min(len(t.facts), mostFacts)] {
		texts = append(texts, f.text)
	}
	for shown := len(texts); ; shown-- {
		lines := ui.Flow(slices.Concat(texts[:shown], tally(look, t.facts[shown:], pointer)), factGap, width-headingWidth)
		if len(lines) <= max(limit, t.leastLines) || shown <= max(least, 1) {
			return ui.Beside([]string{look.Quiet.Paint(t.heading)}, headingWidth, lines)
		}
	}
}

// facts returns what else is known of the month: a line a topic, or a short
// panel a topic where there is room. A topic takes as many lines as its alarms need.
func (m *model) facts(width int, roomy bool) []string {
	limit := 1
	if roomy {
		limit = 4
	}
	var lines []string
	for _, t := range m.topics(width, roomy) {
		if roomy && len(lines) > 0 && len(t.facts) > 0 {
			lines = append(lines, "")
		}
		lines = append(lines, t.lines(m.Host.Look(), width, limit, countOver(calm, t.facts), m.pointerToNotes())...)
	}
	return lines
}

// factsWithin takes a line even where there is no room, so that nothing is left out unseen.
func (m *model) factsWithin(width, room int) []string {
	if facts := m.facts(width, false); len(facts) <= room {
		return facts
	}
	return m.briefly(m.allFacts(width), width, max(room, 1))
}

func (m *model) alarmLine(width int) []string {
	facts := m.allFacts(width)
	return m.briefly(facts[:countOver(calm, facts)], width, 1)
}

// briefly packs as many of the first facts as it can into limit lines, with a count of the rest.
func (m *model) briefly(facts []fact, width, limit int) []string {
	var texts []string
	for _, f := range facts[:min(countOver(aside, facts), mostFacts)] {
		texts = append(texts, f.brief)
	}
	for shown := len(texts); ; shown-- {
		count := tally(m.Host.Look(), facts[shown:], m.pointerToNotes())
		lines := ui.Flow(append(pack(texts[:shown], width), count...), factGap, width)
		if len(lines) <= limit || shown == 0 {
			return lines
		}
	}
}

// pack puts each item on the first line that has room for it.
func pack(items []string, width int) (lines []string) {
	for _, item := range items {
		fits := func(line string) bool { return ui.Width(line+factGap+item) <= width }
		if at := slices.IndexFunc(lines, fits); at >= 0 {
			lines[at] += factGap + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}

// InFull implements list.Abridged.
func (m *model) InFull() (alarms, others []string) {
	const uncut = 1000
	if m.Result() == nil {
		return nil, nil
	}
	look := m.Host.Look()
	if m.summary.Lapses.Format != "" {
		alarms = append(alarms, look.Say(m.summary.Lapses)+" "+look.T("(%s opens it)", m.Host.Keys().Key(keymap.Expiring)))
	}
	alarms = append(alarms, budgetAlarms(look, m.summary.Budgets)...)
	for _, step := range m.summary.Outstanding {
		if !step.Amount.IsZero() {
			alarms = append(alarms, look.T("Of this bill, %s is outstanding. Settle it in the console.",
				look.Money(step.Amount, step.Currency)))
		}
	}
	for _, f := range m.allFacts(uncut) {
		switch f.weight {
		case unusual:
			alarms = append(alarms, ansi.Strip(f.brief)+"  "+look.T("(%s shows the days)", m.Host.Keys().Key(keymap.Days)))
		case calm:
			others = append(others, ansi.Strip(f.brief))
		}
	}
	return alarms, append(others, whyFactsAreAbsent(look, m.Result().Query)...)
}

// budgetAlarms takes the report's own sentences, which have the amounts.
func budgetAlarms(look views.Look, budgets *report.Result) (alarms []string) {
	if budgets == nil {
		return nil
	}
	for _, finding := range budgets.Findings {
		alarms = append(alarms, look.Say(finding))
	}
	for _, spending := range budgets.Spendings {
		if isUnjudged(budgets, spending) {
			alarms = append(alarms, look.T("Whether the budget %s holds cannot be told.", spending.Name))
		}
	}
	return alarms
}

// whyFactsAreAbsent keeps the silence on budgets and debts from passing for calm.
func whyFactsAreAbsent(look views.Look, q report.Query) []string {
	switch {
	case !q.Dates.IsZero():
		return []string{look.T("Budgets and the outstanding amount go by months. Pick a month to see them.")}
	case len(q.Budgets) > 0 && (len(q.Filter) > 0 || q.Span.IsRange()):
		return []string{look.T("Budgets are shown only for a single month without a filter.")}
	}
	return nil
}
