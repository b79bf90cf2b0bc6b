package bill

import (
	"slices"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/list"
)

// layout says what the page gives its room to.
type layout uint8

const (
	listAndChart layout = iota
	chartAlone          // over the few rows that are its legend
	listAlone
	layouts
)

const (
	// From this width on, the facts stand beside the trend rather than under it.
	wideScreen = 130
	// leastRows are shown before any chart or fact.
	leastRows = 10
	// fairChart is the height that a chart must have before the facts stand in full.
	fairChart = 7
	// briefLines hold the facts where a chart needs the rest.
	briefLines = 2
)

func (m *model) nextLayout() {
	m.layout = (m.layout + 1) % layouts
	m.fit()
}

func (m *model) fit() {
	lines, _ := m.overview()
	m.Fit(lines)
}

// overview returns all that stands over the rows: totals, trend and facts.
func (m *model) overview() ([]string, chart.Key) {
	result := m.Result()
	if result == nil || result.Len() == 0 || !list.IsShown(result) {
		return append(m.Headline(), m.lapses()...), chart.Key{}
	}
	width, height := m.Host.Size()
	above := slices.Concat(m.headline(width-2), m.Findings(width, 1), m.lapses())
	rows := max(leastRows, height*2/3-7)
	if m.layout == chartAlone {
		rows = report.StackedSeries
	}
	lines, key := m.trendAndFacts(width, max(0, height-len(above)-min(result.Len(), rows)-1))
	return append(above, lines...), key
}

func (m *model) trendAndFacts(width, room int) ([]string, chart.Key) {
	charts := len(m.summary.Stacks)
	// Charts that must stand side by side leave the facts no width.
	areAbreast := charts > 1 && min(room-2, m.tallestTrend())/charts < chart.Tall
	hasNoFacts := m.Result().Query.Files && len(m.facts(width-2, false)) == 0
	if m.layout != listAndChart || width < wideScreen || areAbreast || hasNoFacts || room < fairChart+2 {
		return m.trendOverFacts(width-2, room)
	}
	trendWidth := min(width*3/5, report.TrendMonths*10)
	trend, key := m.trend.Plot(m.summary.Stacks, trendWidth, min(room-2, m.tallestTrend()))
	if trend == nil {
		return m.factsWithin(width-2, room), key
	}
	factsWidth := width - trendWidth - 5
	facts := m.facts(factsWidth, true)
	if len(facts) > len(trend) {
		facts = m.factsWithin(factsWidth, len(trend))
	}
	return append([]string{""}, ui.Beside(trend, trendWidth+3, facts)...), key
}

// trendOverFacts shortens the facts for the sake of a chart, but never drops them for one.
func (m *model) trendOverFacts(width, room int) ([]string, chart.Key) {
	chartRoom := room
	if _, height := m.Host.Size(); height > 24 {
		chartRoom-- // for a blank line over the rows
	}
	facts := m.facts(width, false)
	switch {
	case m.layout == listAlone:
		return m.factsWithin(width, room), chart.Key{}
	case m.layout == chartAlone:
		facts = m.alarmLine(width)
	case chartRoom-len(facts) < fairChart:
		facts = m.briefly(m.allFacts(width), width, max(briefLines, chartRoom-fairChart))
	}
	trend, key := m.trend.Plot(m.summary.Stacks, width, min(chartRoom-len(facts), m.tallestTrend()))
	if trend == nil {
		return m.factsWithin(width, room), key
	}
	return append(trend, facts...), key
}

// tallestTrend lets the charts take more than half of the page only where the rows do not need it.
func (m *model) tallestTrend() int {
	_, height := m.Host.Size()
	if m.layout == chartAlone {
		return height
	}
	return max(height*2/5+2, height-m.Result().Len()-4)
}
