// Package digest words a digest's figures as one short message.
package digest

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/cli/internal/robot"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// mostRows keeps a list short where the service would take more.
const mostRows = 20

// Writer holds what a message says besides the figures.
type Writer struct {
	Look    views.Look
	Source  string // the profile, the file or the demo
	Filter  string
	Keyword string
	Now     time.Time
	// AlertsOnly leaves out all rows but the alerts, and what they must be read with.
	AlertsOnly bool
}

// Message returns the message, and how many alerts it has. The digest's status must be complete.
func (w Writer) Message(d report.Digest) (m robot.Message, alerts int) {
	all := []robot.Section{
		w.problems(d), w.lastDay(d), w.months(d), w.movers(d), w.unusualDays(d), w.budgets(d),
		w.lapsed(d), w.lapses(d), w.notes(d),
	}
	for _, section := range all {
		alerts += robot.CountAlerts(section.Rows)
		if section = w.arranged(section); len(section.Rows) > 0 {
			m.Sections = append(m.Sections, section)
		}
	}
	m.Keyword = w.Keyword
	m.Title = w.title(d, alerts)
	m.More = w.more
	return m, alerts
}

// arranged marks the alerts, and puts them first.
func (w Writer) arranged(section robot.Section) robot.Section {
	var alerts, others []robot.Row
	for _, row := range section.Rows {
		switch {
		case row.IsAlert():
			row.Text = "! " + row.Text
			alerts = append(alerts, row)
		case !w.AlertsOnly || row.Rank == robot.Caveat:
			others = append(others, row)
		}
	}
	rows := slices.Concat(alerts, others)
	kept := min(len(rows), mostRows)
	section.Rows, section.LeftOut = rows[:kept], rows[kept:]
	return section
}

// title begins with the program's name in every language, so that it can serve as a robot's keyword.
func (w Writer) title(d report.Digest, alerts int) string {
	count := w.Look.T("%s alerts", views.Count(alerts))
	switch alerts {
	case 0:
		count = w.Look.T("no alerts")
	case 1:
		count = w.Look.T("1 alert")
	}
	parts := []string{w.Look.T("alicost digest"), count, d.Months[0].Month.String(), w.Source, w.Filter}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return w.Look.T("%s", strings.Join(parts, " · "))
}

func (w Writer) more(rows, alerts int) string {
	if alerts > 0 {
		return w.Look.T("! %s more left out, with alerts on %s", views.Count(rows), views.Count(alerts))
	}
	return w.Look.T("%s more left out", views.Count(rows))
}
