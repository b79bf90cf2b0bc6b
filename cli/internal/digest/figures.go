package digest

import (
	"cmp"
	"strings"

	"github.com/alicost/alicost/cli/internal/robot"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

func (w Writer) lastDay(d report.Digest) (s robot.Section) {
	for _, day := range d.LastDay {
		s.Heading = w.Look.T("Last complete day, %s", day.Date)
		s.Rows = append(s.Rows, robot.Row{Text: w.day(day), Rank: robot.Headline})
	}
	return s
}

func (w Writer) day(day report.DigestDay) string {
	look := w.Look
	cost := look.Money(day.Cost, day.Currency)
	usual, hasUsual := day.Usual.Value()
	switch {
	case day.Cost.IsZero() && day.Usage.IsZero() && usual.IsZero():
		return cost
	case !hasUsual:
		return look.T("%s, with no usual cost to set it against", cost)
	}
	usage := w.onUsual(report.Movement{Currency: day.Currency, Before: usual, After: day.Usage})
	if day.Cost == day.Usage {
		return usage
	}
	// Orders and their refunds have no usual.
	return look.T("%s, of which pay-as-you-go %s", cost, usage)
}

func (w Writer) onUsual(m report.Movement) string {
	look := w.Look
	return look.T("%s, %s on the usual %s", look.Money(m.After, m.Currency), w.change(m), look.Money(m.Before, m.Currency))
}

// change has a percentage only of an earlier amount that is a charge.
func (w Writer) change(m report.Movement) string {
	change := m.Change().Round(2)
	sign := map[int]string{1: "+", -1: "-"}[change.Sign()]
	text := sign + w.Look.Money(change.Abs(), m.Currency)
	if m.Before.Round(2).Sign() > 0 && !change.IsZero() {
		text += " (" + sign + report.Percent(m.Change().Abs().Div(m.Before)) + ")"
	}
	return text
}

func (w Writer) months(d report.Digest) robot.Section {
	s := robot.Section{Heading: w.Look.Say(d.Months[0].Measure)}
	for _, month := range d.Months {
		for _, text := range w.month(month) {
			s.Rows = append(s.Rows, robot.Row{Text: text, Rank: robot.Headline})
		}
	}
	return s
}

func (w Writer) month(m report.DigestMonth) (lines []string) {
	look := w.Look
	name, state := m.Month.String(), look.State(m.State)
	for _, total := range m.Totals {
		if amount := look.Money(total.Amount, total.Currency); m.IsOver {
			lines = append(lines, look.T("%s: %s (%s)", name, amount, state))
		} else {
			lines = append(lines, look.T("%s so far: %s (%s)", name, amount, state))
		}
	}
	if len(lines) == 0 {
		lines = append(lines, look.T("%s: no charges (%s)", name, state))
	}
	for _, f := range m.Forecasts {
		whole := func(amount data.Money) string { return look.WholeMoney(amount, f.Currency) }
		lines = append(lines, look.T("Forecast: %s, between %s and %s", whole(f.Mid), whole(f.Low), whole(f.High)))
	}
	return lines
}

func (w Writer) movers(d report.Digest) (s robot.Section) {
	c := d.Comparison
	if c == nil {
		return s
	}
	const month = len("2006-01")
	s.Heading = w.Look.T("Largest movers, %s on %s", c.After, c.Before)
	if c.SameDays > 0 {
		s.Heading = w.Look.T("Largest movers, %s on %s, to day %s", c.After[:month], c.Before[:month], views.Count(c.SameDays))
	}
	for _, mover := range d.Movers {
		s.Rows = append(s.Rows, robot.Row{Text: w.Look.T("%s: %s", w.product(mover.Product), w.change(mover.Movement))})
	}
	return s
}

func (w Writer) unusualDays(d report.Digest) (s robot.Section) {
	if d.UnusualSince == "" {
		return s
	}
	s.Heading = w.Look.T("Unusual days since %s", d.UnusualSince)
	for _, day := range d.UnusualDays {
		text := w.Look.T("%s, %s: %s", day.Date, withPayer(w.product(day.Product), day.Payer), w.onUsual(day.Movement))
		s.Rows = append(s.Rows, robot.Row{Text: text, Rank: robot.Alert})
	}
	if len(s.Rows) == 0 {
		s.Rows = []robot.Row{{Text: w.Look.T("None")}}
	}
	return s
}

func (w Writer) budgets(d report.Digest) robot.Section {
	s := robot.Section{Heading: w.Look.T("Budgets")}
	if w.Filter != "" || d.Basis != report.Payable {
		s.Heading = w.Look.T("Budgets, by their own filters and the payable amount")
	}
	for i, month := range d.Months {
		for _, spending := range month.Budgets {
			row := w.budget(spending)
			if i == 0 {
				s.Rows = append(s.Rows, row)
			} else if row.IsAlert() {
				// Its last days may have broken a budget since the digest last told of it.
				row.Text = w.Look.T("%s, %s", month.Month.String(), row.Text)
				s.Rows = append(s.Rows, row)
			}
		}
	}
	return s
}

// budget makes no alert of "cannot tell": a failure or old rows behind that are alerts of their own.
func (w Writer) budget(s report.Spending) robot.Row {
	look := w.Look
	spent, isKnown := s.Spent.Value()
	if !isKnown {
		return robot.Row{Text: look.T("%s: %s", short(s.Name), look.Say(s.Verdict.Label)), Rank: robot.Caveat}
	}
	amount, limit := look.Money(spent, s.Currency), look.Money(s.Amount, s.Currency)
	row := robot.Row{Text: look.T("%s: %s, %s of %s", short(s.Name), look.Say(s.Verdict.Label), amount, limit)}
	if forecast, isKnown := s.Forecast.Value(); isKnown {
		row.Text = look.T("%s, forecast %s", row.Text, look.WholeMoney(forecast, s.Currency))
	}
	switch s.Verdict.Key {
	case "exceeded", "at-risk":
		row.Rank = robot.Alert
	case "unknown":
		row.Rank = robot.Caveat
	}
	return row
}

func (w Writer) product(v query.Value) string {
	return short(cmp.Or(v.Name, v.Key, w.Look.T("(none)")))
}

// withPayer says whose a thing is, where there are several accounts.
func withPayer(name string, payer query.Value) string {
	if payer.Name == "" {
		return name
	}
	return name + " (" + short(payer.Name) + ")"
}

// short keeps a long name from pushing its figures out of the row.
func short(name string) string {
	const widest = 48
	return strings.TrimSpace(ui.Left(ui.Clean(name), widest))
}
