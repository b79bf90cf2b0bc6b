package digest

import (
	"time"

	"github.com/alicost/alicost/cli/internal/robot"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// lapsed stands apart from what can still be prevented.
func (w Writer) lapsed(d report.Digest) robot.Section {
	s := robot.Section{Heading: w.Look.T("Lapsed already")}
	for _, item := range d.Lapses.Items {
		if item.HasLapsed() {
			s.Rows = append(s.Rows, robot.Row{Text: w.lapse(item), Rank: robot.Alert})
		}
	}
	return s
}

func (w Writer) lapses(d report.Digest) (s robot.Section) {
	if d.Lapses.Within == 0 {
		return s
	}
	s.Heading = w.Look.T("Lapses within %s days", views.Count(d.Lapses.Within))
	for _, balance := range d.Lapses.Balances {
		text := w.Look.Say(balance.Sentence())
		if balance.EndsWithin(d.Lapses.Within) {
			text += " " + w.Look.T("Top up in the console, or services may stop.")
		}
		s.Rows = append(s.Rows, robot.Row{Text: text, Rank: robot.Alert})
	}
	for _, item := range d.Lapses.Items {
		if !item.HasLapsed() {
			s.Rows = append(s.Rows, robot.Row{Text: w.lapse(item), Rank: robot.Alert})
		}
	}
	switch {
	case len(s.Rows) > 0:
	case d.Lapses.IsWhole:
		s.Rows = []robot.Row{{Text: w.Look.T("None")}}
	default:
		s.Rows = []robot.Row{{Text: w.Look.T("None in the lists that could be read")}}
	}
	return s
}

func (w Writer) lapse(e report.Expiry) string {
	look := w.Look
	name := withPayer(short(e.Title()), e.Payer)
	text := look.T("%s, %s %s: %s", e.Ends.Format(time.DateOnly), look.Say(e.Kind.Title()), name, look.Say(e.Outlook()))
	if left := e.Left(); left != "" {
		text = look.T("%s, with %s left", text, left)
	}
	if estimate, isKnown := e.Estimate.Value(); isKnown {
		text = look.T("%s, about %s a term", text, look.WholeMoney(estimate, e.Currency))
	}
	if e.HasLapsed() && !e.Released.IsZero() {
		text = look.T("%s, and its data is released on %s", text, e.Released.Format(time.DateOnly))
	}
	return text
}
