package shell

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// choosePeriod takes some months, or days and the months that they are in.
type choosePeriod = func(data.Span, data.Dates)

// span returns the months that are asked for, or the likely default.
func (m *Model) span() data.Span {
	for _, span := range []data.Span{m.scope.Span, m.top().scope.Span} {
		if span.Last != 0 {
			return span
		}
	}
	return data.Only(data.MonthOf(m.config.Now()))
}

// setPeriod changes period, and closes the pages that belong to the old one.
func (m *Model) setPeriod(span data.Span, dates data.Dates) {
	m.scope.Span, m.scope.Dates = span, dates
	for _, t := range m.tabs {
		if tied := slices.IndexFunc(t.stack, func(v *visit) bool { return v.page.Place().TiedToMonth }); tied > 0 {
			t.stack = slices.Delete(t.stack, tied, len(t.stack))
		}
	}
}

// neighbour returns the period that is so many of its own lengths away. A page that shows
// one month of it moves by months, as any other step would skip some or show the same.
func (m *Model) neighbour(steps int) (data.Span, data.Dates) {
	span, dates := m.span(), m.scope.Dates
	if result := m.result(); result != nil && !m.asker.awaited && m.showsOneMonthOfMore(result.Query) {
		span, dates = result.Query.Span, data.Dates{}
	}
	if dates.IsZero() {
		return span.Shifted(steps * span.Len()), dates
	}
	dates = dates.Shifted(steps * dates.Len())
	return dates.Span(), dates
}

func (m *Model) showsOneMonthOfMore(shown report.Query) bool {
	asked := m.asker.question.query
	isOther := asked.Span != shown.Span || asked.Dates != shown.Dates
	return isOther && asked.Span == m.scope.Span && !shown.Span.IsRange() && shown.Kind != report.Expiring
}

func (m *Model) stepPeriod(steps int) { m.setPeriod(m.neighbour(steps)) }

func (m *Model) hasNoLaterPeriod() data.Phrase {
	span, dates := m.neighbour(1)
	if max(span.Dates().First, dates.First) > data.DateOf(m.config.Now()) {
		return data.Say("%s has not begun yet.", nameOf(span, dates))
	}
	return data.Phrase{}
}

func nameOf(span data.Span, dates data.Dates) string {
	return report.Query{Span: span, Dates: dates}.When()
}

// PickMonth implements views.Host.
func (m *Model) PickMonth(title string, choose func(data.Month)) {
	chooseMonth := func(span data.Span, _ data.Dates) { choose(span.Last) }
	choices := m.monthChoices(chooseMonth)
	m.pick(title, func() []views.Choice { return choices }).typed = func(text string) (views.Choice, bool) {
		month, err := data.ParseMonth(text)
		return views.Choice{Name: month.String(), Choose: func() { choose(month) }}, err == nil
	}
}

// PickPeriod offers months, quarters, years and days.
func (m *Model) PickPeriod(title string, choose func(data.Span, data.Dates)) {
	choices := m.periodChoices(choose)
	p := m.pick(title, func() []views.Choice { return choices })
	p.typed = m.typedPeriod(choose)
	p.mistake = func(text string) string {
		if _, _, err := data.ParsePeriod(text, m.config.Now()); err != nil {
			return m.Look().Sentence(err)
		}
		return ""
	}
	p.table.Cursor = max(0, slices.IndexFunc(choices, func(c views.Choice) bool { return c.Name == m.span().Last.String() }))
}

func (m *Model) pickOwnPeriod() {
	months := data.Span{First: m.span().Last - 5, Last: m.span().Last}
	days := data.Dates{First: months.Dates().Last - 39, Last: months.Dates().Last - 26}
	m.PickPeriod(m.Look().T("Period, or a range such as %s or %s", months.String(), days.String()), m.setPeriod)
}

func (m *Model) typedPeriod(choose choosePeriod) func(string) (views.Choice, bool) {
	return func(text string) (views.Choice, bool) {
		span, dates, err := data.ParsePeriod(text, m.config.Now())
		return views.Choice{Name: nameOf(span, dates), Choose: func() { choose(span, dates) }}, err == nil
	}
}

// periodChoices lists the recent periods that the source can have, and then its months.
func (m *Model) periodChoices(choose choosePeriod) (choices []views.Choice) {
	months := m.monthsOnOffer()
	if len(months) == 0 {
		return nil
	}
	latest := data.DateOf(months[0].Day(1))
	earlier := data.DateOf((months[0] - 3).Day(1))
	for _, name := range []string{"7d", "last-week", "30d", query.Quarter.KeyOn(latest), query.Quarter.KeyOn(earlier), "ytd"} {
		span, dates, _ := data.ParsePeriod(name, m.config.Now())
		if slices.Contains(months, span.First) {
			chooseIt := func() { choose(span, dates) }
			choices = append(choices, views.Choice{Name: name, Detail: nameOf(span, dates), Choose: chooseIt})
		}
	}
	return append(choices, m.monthChoices(choose)...)
}

// monthsOnOffer lists the service's history and any older months that are kept, the latest first.
func (m *Model) monthsOnOffer() []data.Month {
	current := data.MonthOf(m.config.Now())
	months := slices.Clone(m.session.Months)
	for back := 0; back < data.Instances.History() && !m.session.Files && !m.session.Offline; back++ {
		months = append(months, current-data.Month(back))
	}
	slices.Sort(months)
	slices.Reverse(months)
	return slices.Compact(months)
}

func (m *Model) monthChoices(choose choosePeriod) (choices []views.Choice) {
	current := data.MonthOf(m.config.Now())
	for _, month := range m.monthsOnOffer() {
		detail := map[data.Month]string{current: m.Look().T("this month"), current - 1: m.Look().T("last month")}[month]
		chooseMonth := func() { choose(data.Only(month), data.Dates{}) }
		choices = append(choices, views.Choice{Name: month.String(), Detail: detail, Choose: chooseMonth})
	}
	return choices
}
