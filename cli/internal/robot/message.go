package robot

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"
)

// Message is a title over lists of rows. All its text but the keyword may come
// from other people.
type Message struct {
	// Keyword goes before the title exactly as it is, for a robot that demands one.
	Keyword  string
	Title    string
	Sections []Section
	// More words the count of a section's rows that are left out, and of the alerts among them.
	More func(rows, alerts int) string
}

// Section is a list under a heading.
type Section struct {
	Heading string
	Rows    []Row
	LeftOut []Row
}

// Row is one line of a list.
type Row struct {
	Text string
	Rank Rank
}

// Rank says how long a row keeps its place in a message that is too long.
type Rank uint8

// The ranks, from the first to go.
const (
	Detail Rank = iota
	Headline
	Caveat // what the other rows must not be read without
	Alert
	Failure // an alert that says what could not be looked at
)

// IsAlert reports whether the row asks someone to act.
func (r Row) IsAlert() bool { return r.Rank >= Alert }

// markup holds a format for each kind of line.
type markup struct {
	title, heading, row string
	escape              *strings.Replacer // nil for none
}

// String returns the whole message as plain text.
func (m Message) String() string { return m.in(markup{title: "%s", heading: "%s", row: "  %s"}) }

func (m Message) fullTitle() string { return strings.TrimSpace(m.Keyword + " " + m.Title) }

func (m Message) in(style markup) string {
	lines := []string{fmt.Sprintf(style.title, m.fullTitle())}
	for _, s := range m.Sections {
		lines = append(lines, "", fmt.Sprintf(style.heading, s.Heading))
		for _, row := range s.Rows {
			lines = append(lines, fmt.Sprintf(style.row, row.Text))
		}
		if len(s.LeftOut) > 0 {
			lines = append(lines, fmt.Sprintf(style.row, m.More(len(s.LeftOut), CountAlerts(s.LeftOut))))
		}
	}
	text := strings.Join(lines, "\n")
	if style.escape != nil {
		return style.escape.Replace(text)
	}
	return text
}

// CountAlerts returns how many of the rows are alerts.
func CountAlerts(rows []Row) int {
	count := 0
	for _, row := range rows {
		if row.IsAlert() {
			count++
		}
	}
	return count
}

func (r *Robot) body(m Message, s signature) []byte {
	// Strings always encode.
	body, _ := r.encode(m.fullTitle(), m.in(r.markup), s)
	return body
}

func (r *Robot) size(m Message) int {
	if r.limitsBody {
		return len(r.body(m, r.signature(time.Now())))
	}
	return len(m.in(r.markup))
}

// fit leaves out rows until the message is within the service's limit. Titles and
// headings are short enough to fit with no rows at all.
func (r *Robot) fit(m Message) Message {
	if r.size(m) <= r.limit {
		return m
	}
	order := m.dropOrder()
	count := sort.Search(len(order), func(n int) bool { return r.size(m.without(order[:n])) <= r.limit })
	return m.without(order[:count])
}

// place is where a row stands in a message.
type place struct{ section, row int }

// dropOrder goes by rank, and within one takes from the ends of the longest lists first.
func (m Message) dropOrder() []place {
	var order []place
	for s, section := range m.Sections {
		for row := range section.Rows {
			order = append(order, place{s, row})
		}
	}
	rank := func(p place) int { return int(m.Sections[p.section].Rows[p.row].Rank) }
	slices.SortFunc(order, func(a, b place) int { return cmp.Or(rank(a)-rank(b), b.row-a.row, b.section-a.section) })
	return order
}

func (m Message) without(places []place) Message {
	isDropped := map[place]bool{}
	for _, p := range places {
		isDropped[p] = true
	}
	sections := make([]Section, len(m.Sections))
	for s, whole := range m.Sections {
		section := Section{Heading: whole.Heading, LeftOut: slices.Clone(whole.LeftOut)}
		for i, row := range whole.Rows {
			if isDropped[place{s, i}] {
				section.LeftOut = append(section.LeftOut, row)
			} else {
				section.Rows = append(section.Rows, row)
			}
		}
		sections[s] = section
	}
	m.Sections = sections
	return m
}
