// Package reserved is the view of commitments: how well each is used, and what
// they leave uncovered.
package reserved

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

type model struct {
	*list.Model
	kinds     []report.Commitment
	uncovered *list.Model // a preview, under the plans
}

type answer struct {
	list.Answer
	kinds     []report.Commitment
	uncovered list.Answer
}

// previewLines is what the headings, and a useful part of the preview, take.
const previewLines = 20

// New returns the view, grouped by the given dimensions or else by plan.
func New(host views.Host, by []query.Dimension) views.Page {
	return &model{Model: list.New(host, "", report.Query{Kind: report.Reserved, Resource: report.AllResources, By: by}),
		uncovered: list.New(host, "", report.Query{})}
}

func (m *model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare, prepareUncovered := m.Prepare(), m.uncovered.Prepare()
	_, height := m.Host.Size()
	return func(r data.Reader) views.Answer {
		plans := report.Run(r, q)
		kinds := report.Commitments(r, plans.Query)
		for _, kind := range kinds {
			if kind.Err != nil && plans.Status.Err == nil && data.KindOf(kind.Err) != data.Unavailable {
				plans.Losses = append(plans.Losses, kind.Err)
			}
		}
		a := answer{Answer: prepare(plans), kinds: kinds}
		if plans.Status.Complete() && height >= plans.Len()+previewLines {
			q := q
			q.Kind, q.By, q.Order = report.Coverage, nil, report.Order{}
			a.uncovered = prepareUncovered(report.Run(r, q))
		}
		return a
	}
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(answer); isAnswer {
		m.kinds, msg = answer.kinds, answer.Answer
		m.uncovered.Update(answer.uncovered)
	}
	row, isSelected := m.Selected()
	switch action, _ := msg.(keymap.Action); {
	case action == keymap.Perspective:
		kinds := []data.Resource{report.AllResources, data.ReservedInstances, data.StorageUnits, data.SavingsPlans}
		m.Own.Resource = kinds[(slices.Index(kinds, m.Own.Resource)+1)%len(kinds)]
	case action == keymap.Uncovered:
		q := report.Query{Kind: report.Coverage}
		if m.Own.Resource != data.SavingsPlans {
			q.Resource = m.Own.Resource
		}
		m.Host.Open(list.New(m.Host, m.Host.Look().T("Uncovered spend"), q))
	case action == keymap.Open && isSelected && m.Result().Column("resource") >= 0:
		q := m.Behind(row)
		q.Resource, q.By = data.Resource(m.Result().Get(row, "resource").Key), []query.Dimension{query.Day}
		m.Host.Open(newPlan(m.Host, m.Host.Look().Name(m.Result().Cell(row, 0)), q))
	default:
		m.Model.Update(msg)
	}
	return m, nil
}

func (m *model) Actions() []keymap.Action {
	return append([]keymap.Action{keymap.Perspective, keymap.Uncovered}, m.Model.Actions()...)
}

func (m *model) View() tea.View {
	view, uncovered := m.plans(), m.uncovered.Result()
	width, height := m.Host.Size()
	if room := height - strings.Count(view.Content, "\n") - 3; room > 1 && uncovered != nil && uncovered.Len() > 0 && uncovered.Status.Complete() {
		view.Content += "\n\n " + m.Host.Look().Say(report.ResourceTitle(uncovered.Query.Resource)) + " · " + m.uncovered.Totals()[0] + "\n" +
			strings.Join(m.uncovered.Preview(width, room), "\n")
	}
	return view
}

func (m *model) plans() tea.View {
	width, height := m.Host.Size()
	lines := append(m.Totals(), m.kindLines(width)...)
	row, isSelected := m.Selected()
	if !isSelected || len(m.Result().Findings) == 0 {
		return m.Below(lines)
	}
	findings := m.Findings(width, height)
	// Without room for every sentence, the selected plan's stands alone.
	if len(lines)+len(findings)+m.Result().Len()+3 > height {
		findings = nil
		for _, finding := range m.Result().Findings {
			if finding.Values[0] == m.Result().Cell(row, 0).Key {
				findings = ui.Wrap(m.Host.Look().Say(finding), width-2, ui.Ink{})
			}
		}
		findings = ui.Fill(findings, 2)
	}
	return m.Below(slices.Concat(lines, make([]string, min(1, height/18)), findings))
}

// kindLines sets each kind's coverage beside its utilisation.
func (m *model) kindLines(width int) []string {
	look := m.Host.Look()
	gaugeWidth := max(0, min((width-64)/2, 24))
	ratio := func(title string, cell report.Cell) string {
		done, rest := ui.Gauge(cell.Number.Approximate(), gaugeWidth)
		return look.Quiet.Paint(title) + ui.Right(look.Cell(report.Column{Kind: report.Ratio}, cell), 7) + " " + look.Accent.Paint(done) + look.Quiet.Paint(rest)
	}
	var lines []string
	for _, kind := range m.kinds {
		if kind.Utilisation.Known || kind.Coverage.Known || len(m.kinds) == 1 {
			lines = append(lines, ui.Left(look.Say(report.ResourceTitle(kind.Resource)), 24)+ratio(look.T("used"), kind.Utilisation)+"  "+ratio(look.T("covers"), kind.Coverage))
		}
	}
	return lines
}
