package digest

import (
	"strings"
	"time"

	"github.com/alicost/alicost/cli/internal/robot"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// problems lists what keeps the other sections from showing that all is well.
func (w Writer) problems(d report.Digest) robot.Section {
	s := robot.Section{Heading: w.Look.T("Problems")}
	add := func(text string) { s.Rows = append(s.Rows, robot.Row{Text: text, Rank: robot.Failure}) }
	if d.IsOld {
		add(w.age(d.AsOf, d.OldParts))
	}
	for _, gap := range d.Gaps {
		if gap.IsFault {
			add(w.gap(gap))
		}
	}
	for _, warning := range d.Warnings {
		add(w.Look.Say(warning))
	}
	return s
}

func (w Writer) notes(d report.Digest) robot.Section {
	s := robot.Section{Heading: w.Look.T("Notes")}
	add := func(text string) { s.Rows = append(s.Rows, robot.Row{Text: text, Rank: robot.Caveat}) }
	if !d.AsOf.IsZero() && !d.IsOld {
		add(w.age(d.AsOf, d.OldParts))
	}
	for _, gap := range d.Gaps {
		if !gap.IsFault {
			add(w.gap(gap))
		}
	}
	for _, note := range d.Notes {
		add(w.Look.Say(note))
	}
	return s
}

func (w Writer) age(asOf time.Time, parts []data.Phrase) string {
	const day = 24 * time.Hour
	var age string
	switch since := max(w.Now.Sub(asOf), 0); {
	case since >= 2*day:
		age = w.Look.T("%s days", views.Count(int(since/day)))
	case since >= 2*time.Hour:
		age = w.Look.T("%s hours", views.Count(int(since/time.Hour)))
	default:
		age = w.Look.T("%s min", views.Count(int(since/time.Minute)))
	}
	when := asOf.In(data.BillingZone).Format("2006-01-02 15:04")
	if len(parts) > 0 {
		return w.Look.T("Up to %s old, from %s, UTC+8: %s.", age, when, w.list(parts))
	}
	return w.Look.T("These figures are %s old: they hold nothing after %s, UTC+8.", age, when)
}

func (w Writer) list(parts []data.Phrase) string {
	const mostParts = 8
	var names []string
	for _, part := range parts[:min(len(parts), mostParts)] {
		names = append(names, short(w.Look.Say(part)))
	}
	if rest := len(parts) - len(names); rest > 0 {
		names = append(names, w.Look.T("and %s more", views.Count(rest)))
	}
	return strings.Join(names, ", ")
}

func (w Writer) gap(gap report.DigestGap) string {
	list := w.list(gap.Parts)
	if gap.IsStale {
		return w.Look.T("Not refreshed: %s. %s", list, w.Look.Sentence(gap.Err))
	}
	return w.Look.T("Missing: %s. %s", list, w.Look.Sentence(gap.Err))
}
