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
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

var actions = action.List[*model]{
	{
		Key: action.Key{
			Name:    "kind",
			Follows: keymap.Perspective,
			Hint:    data.Say("switch"),
			Help:    data.Say("Next kind of commitment"),
		},
		Do: action.Plainly((*model).nextKind),
	},
	{
		Key: action.Key{
			Name: keymap.Uncovered,
			Keys: []string{"u"},
			Hint: data.Say("uncovered"),
			Help: data.Say("Uncovered spend"),
		},
		Do: action.Plainly((*model).openUncovered),
	},
}

type model struct {
	*list.Model
	kinds     []report.Commitment
	uncovered list.Answer // a preview, under the plans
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
	own := report.Query{Kind: report.Reserved, Resource: report.AllResources, By: by}
	return &model{Model: list.New(host, "", own, open)}
}

func (*model) Keys() []action.Key { return actions.Keys() }

func (m *model) Offers() action.Offers { return m.Model.Offers().With(actions.Of(m)) }

func (m *model) Actions() []keymap.Action { return m.Offers().Available() }

// open gives one plan's days their heat map.
func open(host views.Host, crumb string, opening report.Opening) views.Page {
	if slices.Equal(opening.Query.By, []query.Dimension{query.Day}) {
		return newPlan(host, crumb, opening.Query)
	}
	return list.NewPage(host, crumb, opening.Query, open)
}

func (m *model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := m.Prepare()
	look := m.Host.Look()
	_, height := m.Host.Size()
	return func(r data.Reader) views.Answer {
		plans := report.Run(r, q)
		kinds := report.Commitments(r, plans.Query)
		// The kinds share the operation that gives their coverage, so one warning does.
		hasFailed := func(kind report.Commitment) bool { return kind.Err != nil && data.KindOf(kind.Err) != data.Unavailable }
		if at := slices.IndexFunc(kinds, hasFailed); at >= 0 && plans.Status.Err == nil {
			plans.Losses = append(plans.Losses, kinds[at].Err)
		}
		a := answer{Answer: prepare(plans), kinds: kinds}
		// Coverage is of whole months.
		if plans.Status.Complete() && q.Dates.IsZero() && height >= plans.Len()+previewLines {
			uncovered := report.Query{Kind: report.Coverage, Span: q.Span, Filter: q.Filter, Resource: q.Resource, Files: q.Files}
			a.uncovered = list.Measure(look, report.Run(r, uncovered))
		}
		return a
	}
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(answer); isAnswer {
		m.kinds = answer.kinds
		m.uncovered = answer.uncovered
	}
	if m.Receive(msg) {
		m.Fit(m.headline())
	}
	return m, m.Offers().Handle(msg)
}

func (m *model) nextKind() {
	kinds := []data.Resource{report.AllResources, data.ReservedInstances, data.StorageUnits, data.SavingsPlans}
	m.Own.Resource = kinds[(slices.Index(kinds, m.Own.Resource)+1)%len(kinds)]
}

func (m *model) openUncovered() {
	q := report.Query{Kind: report.Coverage}
	if m.Own.Resource != data.SavingsPlans {
		q.Resource = m.Own.Resource
	}
	m.Host.Open(list.NewPage(m.Host, m.Host.Look().T("Uncovered spend"), q, instances.Open))
}

func (m *model) View() tea.View {
	view := m.Draw(m.headline())
	uncovered := m.uncovered.Main()
	width, height := m.Host.Size()
	totals := list.Totals(m.Host, uncovered)
	room := height - strings.Count(view.Content, "\n") - 2 - len(totals)
	// Under a filter that it cannot apply, the preview would be of other rows.
	if room <= 1 || len(totals) == 0 || !uncovered.Status.Complete() || len(uncovered.Query.Ignored) > 0 {
		return view
	}
	view.Content += "\n"
	for _, total := range totals {
		view.Content += "\n " + m.Host.Look().Say(report.ResourceTitle(uncovered.Query.Resource)) + " · " + total
	}
	view.Content += "\n" + strings.Join(m.uncovered.Preview(m.Host.Look(), width, room), "\n")
	return view
}

func (m *model) headline() []string {
	width, height := m.Host.Size()
	lines := append(list.Totals(m.Host, m.Result()), m.kindLines(width)...)
	row, isSelected := m.Selected()
	if !isSelected || len(m.Result().Findings) == 0 {
		return lines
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
		findings = ui.Fill(list.Clip(m.Host, findings, 2, width-2), 2)
	}
	return slices.Concat(lines, make([]string, min(1, height/18)), findings)
}

// kindLines sets each kind's coverage beside its utilisation.
func (m *model) kindLines(width int) []string {
	look := m.Host.Look()
	payerWidth := 0
	for _, kind := range m.kinds {
		if kind.Payer.Name != "" {
			payerWidth = max(payerWidth, min(ui.Width(ui.Clean(kind.Payer.Name)), 14)+1)
		}
	}
	gaugeWidth := max(0, min((width-64-payerWidth)/2, 24))
	ratio := func(title string, cell report.Cell) string {
		gauge := strings.Repeat(" ", gaugeWidth)
		if share, known := cell.Value(); known {
			done, rest := ui.Gauge(share.Approximate(), gaugeWidth)
			gauge = look.Accent.Paint(done) + look.Quiet.Paint(rest)
		}
		return look.Quiet.Paint(title) + ui.Right(look.Cell(report.Column{Kind: report.Ratio}, cell), 7) + " " + gauge
	}
	var lines []string
	for _, kind := range m.kinds {
		// Of several accounts, only those with such plans get a line.
		if kind.Utilisation.Known || kind.Coverage.Known && kind.Payer.Key == "" || len(m.kinds) == 1 {
			title := ui.Left(look.Say(report.ResourceTitle(kind.Resource)), 24) + ui.Left(ui.Clean(kind.Payer.Name), payerWidth)
			lines = append(lines, title+ratio(look.T("used"), kind.Utilisation)+"  "+ratio(look.T("covers"), kind.Coverage))
		}
	}
	return lines
}
