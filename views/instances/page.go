package list

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// instance is the page of one instance: what it is, over one of several lists.
// Only the list that is shown loads.
type instance struct {
	crumb    string
	sections []*section
	current  *section
	shown    instanceAnswer
	// shared is the scope's filter, which only the first list applies.
	shared query.Filter
	// wasPart says that the opened row was only a part of the instance.
	wasPart bool
}

// The lines that a profile and the headings take, and that a chart needs.
const (
	headingLines = 11
	chartLines   = 7
)

type section struct {
	*Model
	key   keymap.Action
	title string
}

type instanceAnswer struct {
	Answer
	section *section
	profile report.Profile
	charts  []*report.Result // as many as the billing items leave room for
}

func newInstance(host views.Host, crumb string, from report.Query) *instance {
	look, p := host.Look(), &instance{crumb: crumb}
	identity := from.Filter.Without(func(t query.Term) bool {
		return !slices.Contains([]query.Dimension{query.Instance, query.Product, query.Account}, t.Dimension)
	})
	add := func(key keymap.Action, title string, kind report.Kind, by query.Dimension) *section {
		own := report.Query{Kind: kind, Span: from.Span, Filter: identity, By: []query.Dimension{by}}
		p.sections = append(p.sections, &section{New(host, crumb, own), key, title})
		return p.sections[len(p.sections)-1]
	}
	items := add(keymap.Lines, look.T("Billing items"), report.Instances, query.Item)
	add(keymap.Days, look.T("Days"), report.Instances, query.Day)
	months := add(keymap.Months, look.T("12 months"), report.Instances, query.Month)
	schedule := add(keymap.Ahead, look.T("Amortization"), report.Amortization, query.Month)
	schedule.Own.Measure = from.Measure
	product, _, _ := identity.Only(query.Product)
	if _, _, oneSplitItem := from.Filter.Only(query.SplitItem); report.HasSplitItems(product) || oneSplitItem {
		add(keymap.Split, look.T("Split items"), report.Instances, query.SplitItem)
	}
	switch p.current = items; {
	case from.IsAmortization() || from.Basis == report.Amortized:
		p.current = schedule
	case from.Kind == report.Changes:
		// Its cost may lie in the earlier month alone.
		p.current = months
	case from.Kind != report.Coverage:
		// The first list adds up to the row that was opened.
		items.Own.Filter = from.Filter
	}
	p.wasPart = from.Bar != "" || len(from.Filter) > len(identity)
	return p
}

func (p *instance) Init() tea.Cmd { return nil }

func (p *instance) Query(scope views.Scope) report.Query {
	p.shared = nil
	if p.current.key != keymap.Lines {
		p.shared, scope.Filter = scope.Filter, nil
	}
	q := p.current.Query(scope)
	if p.current.key == keymap.Months || p.current.key == keymap.Ahead {
		q.Span.First = q.Span.Last - report.TrendMonths + 1
	}
	// Amortized rows have no billing items or days.
	if !slices.Contains(q.Dimensions(), q.By[0]) {
		q.Basis = report.Payable
	}
	return q
}

func (p *instance) Ask(q report.Query) func(data.Reader) views.Answer {
	section, prepare, isFiltered := p.current, p.current.Prepare(), len(p.shared) > 0 || p.wasPart && p.current.key != keymap.Lines
	_, height := section.Host.Size()
	return func(r data.Reader) views.Answer {
		rows := report.History(r, q)
		// Files without billing items still have the instance's own cost.
		if lack := rows.Status.Err; section.key == keymap.Lines && data.KindOf(lack) == data.Unavailable {
			whole := q
			whole.By = []query.Dimension{query.Instance}
			rows = report.Run(r, whole)
			rows.Losses = append(rows.Losses, lack)
		}
		if isFiltered {
			rows.Notes = append(rows.Notes, data.Say("This is the whole instance, not only the part that was opened or filtered."))
		}
		answer := instanceAnswer{Answer: prepare(rows), section: section, profile: report.Describe(r, q)}
		if section.key == keymap.Lines && rows.Status.Complete() && rows.Len() > 0 {
			days, months := q, q
			days.By, months.By, months.Span.First = []query.Dimension{query.Day}, []query.Dimension{query.Month}, q.Span.Last-report.TrendMonths+1
			for i, over := range []report.Query{days, months} {
				// A second chart only where both can be tall.
				if height-headingLines-rows.Len() >= (1+2*i)*chartLines {
					answer.charts = append(answer.charts, report.History(r, over))
				}
			}
		}
		return answer
	}
}

func (p *instance) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(instanceAnswer); isAnswer {
		p.shown = answer
		answer.section.Update(answer.Answer)
	} else if at := slices.IndexFunc(p.sections, func(s *section) bool { return msg == s.key }); at >= 0 {
		p.current = p.sections[at]
	} else if msg != keymap.Group {
		p.current.Update(msg)
	}
	return p, nil
}

// Actions leaves out the sections, whose keys stand on their tabs.
func (p *instance) Actions() []keymap.Action {
	return slices.DeleteFunc(p.current.Actions(), func(a keymap.Action) bool { return a == keymap.Group })
}

func (p *instance) Place() views.Place {
	place := p.sections[0].Place()
	place.Row, place.Rows = p.current.Place().Row, p.current.Place().Rows
	place.SelectedID, _, _ = p.current.Own.Filter.Only(query.Instance)
	return place
}

func (p *instance) View() tea.View {
	shown := cmp.Or(p.shown.section, p.current)
	host := shown.Host
	look := host.Look()
	width, height := host.Size()
	var tabs []string
	for _, s := range p.sections {
		if key := host.Keys().Key(s.key); s == shown {
			tabs = append(tabs, look.Selected.Paint(" "+key+" "+s.title+" "))
		} else {
			tabs = append(tabs, " "+look.Accent.Paint(key)+" "+s.title+" ")
		}
	}
	above := describe(look, p.shown.profile, width-2)
	above = above[:min(len(above), height/3)]
	if height > 16 {
		above = append(above, "")
	}
	view := shown.Below(slices.Concat(above, ui.Flow(tabs, "", width-2), shown.Headline()))
	room := (height - strings.Count(view.Content, "\n") - 1) / max(1, len(p.shown.charts))
	for _, over := range p.shown.charts {
		if pillars := chart(look, over, -1, width, min(room-2, 16)); pillars != nil && over.Status.Complete() {
			view.Content += "\n\n  " + look.Quiet.Paint(strings.ToUpper(look.T("By %s", look.Say(report.Title(over.Query.By[0]))))) + "\n" + strings.Join(pillars, "\n")
		}
	}
	return view
}

func describe(look views.Look, profile report.Profile, width int) []string {
	var facts []string
	add := func(name, value string) {
		if value != "" {
			facts = append(facts, look.Quiet.Paint(name+" ")+ui.Clean(value))
		}
	}
	dimension := func(d query.Dimension) {
		add(look.Say(report.Title(d)), cmp.Or(profile.Values[d].Name, profile.Values[d].Key))
	}
	dimension(query.Spec)
	dimension(query.Region)
	dimension(query.Zone)
	add(look.T("Public IP"), profile.InternetIP)
	add(look.T("Private IP"), profile.IntranetIP)
	dimension(query.Account)
	dimension(query.CostUnit)
	dimension(query.ResourceGroup)
	var tags []string
	for _, tag := range profile.Tags {
		tags = append(tags, tag.Name+"="+tag.Value)
	}
	add(look.T("Tags"), strings.Join(tags, ", "))
	add(look.T("Configuration"), profile.Config)
	self, product := profile.Values[query.Instance], profile.Values[query.Product]
	title := look.Strong.Paint(ui.Clean(cmp.Or(self.Name, self.Key)))
	if self.Name != "" {
		title += "  " + ui.Clean(self.Key)
	}
	return append([]string{title + "  " + look.Quiet.Paint(ui.Clean(cmp.Or(product.Name, product.Key)))}, ui.Flow(facts, "   ", width)...)
}
