package reserved

import (
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

const hoursInDay = 24

// plan lists one plan's days. Each has a strip of its hours, and the strips
// together are the day × hour heat map.
type plan struct {
	*list.Model
	heat heatMap
}

// heatMap holds each day's utilisation hour by hour.
type heatMap map[string]*[hoursInDay]report.Cell

type planAnswer struct {
	list.Answer
	heat heatMap
}

func newPlan(host views.Host, crumb string, q report.Query) *plan {
	return &plan{Model: list.New(host, crumb, q, open)}
}

func (p *plan) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := p.Prepare()
	return func(r data.Reader) views.Answer {
		days := report.Run(r, q)
		heat, status := report.HourlyUse(r, q)
		if status.Err != nil && days.Status.Err == nil {
			days.Losses = append(days.Losses, status.Err)
		}
		return planAnswer{prepare(days), heat}
	}
}

func (p *plan) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(planAnswer); isAnswer {
		p.heat = answer.heat
	}
	if p.Receive(msg) {
		p.Fit(p.headline())
	}
	return p, p.Offers().Handle(msg)
}

func (p *plan) View() tea.View { return p.DrawWith(p.headline(), p.heatColumn()) }

func (p *plan) hasHeatMap() bool {
	return p.Result() != nil && p.Result().Column(string(query.Day)) == 0
}

func (p *plan) heatColumn() []ui.Column {
	if !p.hasHeatMap() {
		return nil
	}
	width, _ := p.Host.Size()
	cells := max(1, min((width-62)/hoursInDay, 3))
	var axis strings.Builder
	for hour := 0; hour < hoursInDay; hour += 6 / cells {
		axis.WriteString(ui.Left(strconv.Itoa(hour)+"h", 6))
	}
	return []ui.Column{{Title: axis.String(), Width: hoursInDay * cells, Right: true, Cell: func(row, _ int) (string, ui.Ink) {
		hours := p.heat[p.Result().Cell(row, 0).Key]
		if hours == nil {
			return "", ui.Ink{}
		}
		var strip strings.Builder
		for _, hour := range hours {
			shade := " "
			if used, known := hour.Value(); known {
				shade = ui.Shade(used.Approximate())
			}
			strip.WriteString(strings.Repeat(shade, cells))
		}
		return strip.String(), p.Host.Look().Accent
	}}}
}

func (p *plan) headline() []string {
	lines := p.Headline()
	look := p.Host.Look()
	if len(lines) > 0 && p.hasHeatMap() {
		lines = append(lines, look.Quiet.Paint(look.T("Use by hour, UTC+8:  · idle  ░ low  ▒ half  ▓ high  █ full")))
	}
	return lines
}
