package expiring

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

const (
	gutter      = 9 // for the names of the lines
	widestSlot  = 12
	dateWidth   = len("01-02")
	tallestBars = 10
	week        = 7
)

// timeline is the days of one currency, with the balance that pays for them.
type timeline struct {
	report.Timeline
	today    time.Time
	runway   *report.Runway // the shortest, if any is known
	selected int            // the day of the selected row, or −1
	isOfMany bool           // there are other currencies
}

// timeline follows the cursor from one currency to another.
func (m *model) timeline(list report.Expiries) timeline {
	t := timeline{today: list.Today, selected: -1, isOfMany: len(list.Timelines) > 1}
	row, isSelected := m.Selected()
	if len(list.Timelines) == 0 || !isSelected {
		return t
	}
	at := slices.IndexFunc(list.Timelines, func(l report.Timeline) bool { return l.Currency == m.Result().Currency(row) })
	t.Timeline = list.Timelines[max(at, 0)]
	if expiry, isExpiry := m.Result().Expiry(row); isExpiry {
		t.selected = max(expiry.EndsIn, 0)
	}
	for _, runway := range list.Runways {
		if runway.IsKnown && runway.Currency == t.Currency && (t.runway == nil || runway.Days < t.runway.Days) {
			t.runway = &runway
		}
	}
	return t
}

// pillar is one day, or as many as it takes for all to fit.
type pillar struct {
	amount               data.Money
	hasLapse, isSelected bool
}

// layout is a timeline cut to a width.
type layout struct {
	timeline
	look    views.Look
	pillars []pillar
	days    int // in a pillar
	slot    int // a pillar's cells
	stride  int // pillars from one date to the next
}

// draw returns nothing if there is nothing due, or too little room.
func (t timeline) draw(look views.Look, width, room int) []string {
	const otherLines, lowestBars, roomy = 3, 2, 11
	if len(t.Days) == 0 || room < otherLines+lowestBars {
		return nil
	}
	l := t.layOut(look, width-gutter)
	if room < roomy {
		return append(l.bars(room-otherLines), l.axis(), l.dates(), l.balance())
	}
	const framing = 4
	title := look.Quiet.Paint(strings.ToUpper(look.T("Renewals falling due, estimated")) + " · " + ui.Clean(t.Currency))
	bars := l.bars(min(room-otherLines-framing, tallestBars))
	return slices.Concat([]string{"", title}, bars, []string{l.axis(), l.dates(), l.sums(), l.balance(), ""})
}

func (t timeline) layOut(look views.Look, width int) layout {
	l := layout{timeline: t, look: look, days: (len(t.Days) + width - 1) / width}
	l.pillars = make([]pillar, (len(t.Days)+l.days-1)/l.days)
	l.slot = min(width/len(l.pillars), widestSlot)
	for day, due := range t.Days {
		p := &l.pillars[day/l.days]
		p.amount = p.amount.Add(due.Automatic).Add(due.ByHand)
		p.hasLapse = p.hasLapse || due.HasLapse
		p.isSelected = p.isSelected || day == t.selected
	}
	l.stride = week
	if l.slot > dateWidth {
		l.stride = 1
	}
	return l
}

func (l layout) line(name, content string) string {
	return l.look.Quiet.Paint(ui.Right(name, gutter-1)) + " " + content
}

// cells draws each pillar's cell, filled to its slot with the background.
func (l layout) cells(background string, cell func(p pillar) string) string {
	var line strings.Builder
	for _, p := range l.pillars {
		text := cell(p)
		line.WriteString(text + l.look.Quiet.Paint(strings.Repeat(background, l.slot-ui.Width(text))))
	}
	return line.String()
}

func (l layout) bars(height int) []string {
	eighths := []rune(" ▁▂▃▄▅▆▇█")
	tallest := slices.MaxFunc(l.pillars, func(a, b pillar) int { return a.amount.Cmp(b.amount) }).amount
	thickness := l.slot - l.slot/3
	lines := make([]string, height)
	for i := range lines {
		level := height - 1 - i
		bars := l.cells(" ", func(p pillar) string {
			size := int(math.Ceil(p.amount.Div(tallest).Approximate() * float64(8*height)))
			glyphs := strings.Repeat(string(eighths[max(0, min(8, size-8*level))]), thickness)
			return l.inkOf(p).Paint(strings.TrimSpace(glyphs))
		})
		name := ""
		switch {
		case i == 0:
			name = views.Compact(tallest)
		case level == 0 && l.isOfMany:
			name = ui.Clean(l.Currency)
		case level == 0:
			name = l.look.T("due")
		}
		lines[i] = l.line(name, bars)
	}
	return lines
}

func (l layout) inkOf(p pillar) ui.Ink {
	switch {
	case p.isSelected:
		return l.look.Strong
	case p.hasLapse:
		return l.look.Warning
	}
	return l.look.Accent
}

// axis marks the days on which something lapses, and that of the selected row.
func (l layout) axis() string {
	return l.line(l.look.T("! lapses"), l.cells("─", func(p pillar) string {
		switch {
		case p.isSelected && p.hasLapse:
			return l.look.Selected.Paint("!")
		case p.isSelected:
			return l.look.Strong.Paint("▲")
		case p.hasLapse:
			return l.look.Warning.Paint("!")
		}
		return ""
	}))
}

// labels writes a text at each stride, as far as the pillars reach.
func (l layout) labels(text func(first int) string) string {
	var line strings.Builder
	for first := 0; first < len(l.pillars); first += l.stride {
		if label := text(first); (len(l.pillars)-first)*l.slot >= dateWidth {
			line.WriteString(ui.Left(label, l.stride*l.slot))
		}
	}
	return strings.TrimRight(line.String(), " ")
}

func (l layout) dateOf(day int) string { return l.today.AddDate(0, 0, day).Format("01-02") }

func (l layout) dates() string {
	return l.line("", l.look.Quiet.Paint(l.labels(func(first int) string { return l.dateOf(first * l.days) })))
}

// sums gives what falls due from each date to the next.
func (l layout) sums() string {
	return l.line(l.look.T("sum"), l.labels(func(first int) string {
		var sum data.Money
		for _, p := range l.pillars[first:min(first+l.stride, len(l.pillars))] {
			sum = sum.Add(p.amount)
		}
		if sum.IsZero() {
			return "0"
		}
		return views.Compact(sum)
	}))
}

// balance draws a line for as long as the balance lasts.
func (l layout) balance() string {
	name := l.look.T("balance")
	width := len(l.pillars) * l.slot
	if l.runway == nil {
		return l.line(name, l.look.Quiet.Paint("?"))
	}
	if !l.runway.EndsWithin(len(l.Days) - 1) {
		return l.line(name, l.look.Fall.Paint(strings.Repeat("━", width)))
	}
	gone := max(l.runway.Days+1, 0)
	length := gone / l.days * l.slot
	end := l.look.Warning.Paint("× " + l.look.T("gone by %s", l.dateOf(gone)))
	if length+ui.Width(end) > width {
		end = l.look.Warning.Paint("×")
	}
	return l.line(name, l.look.Fall.Paint(strings.Repeat("━", length))+end)
}
