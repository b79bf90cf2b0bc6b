package shell

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// statusLines returns what the figures lack or assume, ending in the status
// line proper.
func (m *Model) statusLines() []string {
	look := m.Look()
	result := m.result()
	lines := ui.Wrap(m.message, m.width-2, look.Strong)
	lines = lines[:min(len(lines), m.height/3)]
	if result != nil && m.message == "" {
		lines = m.footnotes(result)
	}
	right := m.progress()
	if place := m.top().page.Place(); right == "" && place.Rows > 0 {
		right = look.Quiet.Paint(views.Count(place.Row) + "/" + views.Count(place.Rows))
	}
	// A note shares the last line only if it leaves room for any progress, so
	// that the page does not jump when loading starts.
	last := m.age()
	if n := len(lines) - 1; last == "" && n >= 0 && ui.Width(lines[n])+progressWidth+4 <= m.width {
		lines, last = lines[:n], lines[n]
	}
	return append(ui.Indent(lines, 1), ui.Spread(" "+last, right+" ", m.width))
}

func (m *Model) footnotes(result *report.Result) []string {
	look := m.Look()
	var notes []string
	for _, note := range result.Notes {
		notes = append(notes, look.Say(note))
	}
	var warnings []string
	for _, caveat := range slices.Concat(m.absences(), look.Caveats(result)) {
		warnings = append(warnings, ui.Wrap("! "+caveat, m.width-2, look.Warning)...)
	}
	// Where room is short, the notes give way to the warnings.
	room := m.height / 5
	warnings = warnings[:min(len(warnings), room)]
	lines := ui.Wrap(strings.Join(notes, " "), m.width-2, look.Quiet)
	return slices.Concat(lines[:min(len(lines), room-len(warnings))], warnings)
}

// age says how old figures are that may still change, once that is worth saying.
func (m *Model) age() string {
	result := m.result()
	look := m.Look()
	if result == nil || result.Status.Fetched.IsZero() || m.session.Files || !result.Status.Complete() {
		return ""
	}
	fetched := result.Status.Fetched
	when := fetched.In(data.BillingZone).Format("01-02 15:04")
	switch age := m.config.Now().Sub(fetched); {
	case age < time.Minute:
		return ""
	case age < 2*time.Hour:
		return look.Quiet.Paint(look.T("%s min old, from %s", views.Count(int(age.Minutes())), when))
	case age < 48*time.Hour:
		return look.Quiet.Paint(look.T("%s hours old, from %s", views.Count(int(age.Hours())), when))
	default:
		return look.Warning.Paint(look.T("%s days old, from %s", views.Count(int(age.Hours())/24), when))
	}
}

const progressWidth = 36

func (m *Model) progress() string {
	p := m.asker.progress
	look := m.Look()
	if !p.Loading {
		return ""
	}
	label, fraction := views.Progress(look, p)
	done, rest := ui.Gauge(fraction, 8)
	return look.Quiet.Paint(label) + " " + look.Accent.Paint(done) + look.Quiet.Paint(rest)
}
