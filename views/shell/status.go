package shell

import (
	"strings"
	"time"
	"unicode"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// statusLines returns what the figures lack or assume, ending in the status
// line proper.
func (m *Model) statusLines() []string {
	look := m.Look()
	result := m.result()
	lines := list.Clip(m, ui.Wrap(m.message, m.width-2, look.Strong), m.height/3, m.width-2)
	if result != nil && m.message == "" {
		lines = m.footnotes(result)
	}
	right := m.progress()
	if place := m.top().page.Place(); right == "" && place.Rows > 0 {
		right = look.Quiet.Paint(views.Count(place.Row) + "/" + views.Count(place.Rows))
	}
	// A note shares the last line only if it leaves room for any progress, so
	// that the page does not jump when loading starts. One in Chinese would be
	// repainted at each move of the cursor.
	isChinese := func(r rune) bool { return unicode.Is(unicode.Han, r) }
	canShare := func(line string) bool {
		return ui.Width(line)+progressWidth+4 <= m.width && !strings.ContainsFunc(line, isChinese)
	}
	last := m.age()
	if n := len(lines) - 1; last == "" && n >= 0 && canShare(lines[n]) {
		lines, last = lines[:n], lines[n]
	}
	return append(ui.Indent(lines, 1), ui.Spread(" "+last, right+" ", m.width))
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
