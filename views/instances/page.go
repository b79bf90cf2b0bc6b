package instances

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
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/list"
)

const (
	showItems    keymap.Action = "items"
	showSchedule keymap.Action = "schedule"
)

// Their keys stand on the page's tabs, so they have no hints.
var pageActions = action.List[*page]{
	showing(action.Key{Name: showItems, Follows: keymap.Lines, Help: data.Say("An instance's billing items")}),
	showing(list.DaysKey),
	showing(action.Key{Name: keymap.Months, Keys: []string{"o"}, Help: data.Say("An instance's twelve months")}),
	showing(action.Key{Name: showSchedule, Follows: keymap.Ahead, Help: data.Say("An instance's amortization")}),
	showing(action.Key{Name: keymap.Split, Keys: []string{"x"}, Help: data.Say("Buckets, domains, addresses")}),
}

// sectionActions take the place of the list's.
var sectionActions = action.List[*page]{
	{Key: list.Key(keymap.Group), Unavailable: func(*page) data.Phrase { return list.NoGrouping() }},
	{
		Key: list.Key(list.Pivot), Do: action.Plainly((*page).pickAcross),
		Unavailable: func(p *page) data.Phrase { return p.current.WhyNotSpread() },
	},
}

func showing(key action.Key) action.Action[*page] {
	return action.Action[*page]{
		Key: key,
		Do:  action.Plainly(func(p *page) { p.current = p.section(key.Name) }),
		Unavailable: func(p *page) data.Phrase {
			if p.section(key.Name) == nil {
				return data.Say("This product's instances are not split.")
			}
			return data.Phrase{}
		},
	}
}

// page is the page of one instance: what it is, over one of several lists. Only
// the list that is shown loads.
type page struct {
	sections []*section
	current  *section
	shown    pageAnswer
	// wasPart says that the opened row was only a part of the instance.
	wasPart bool
}

type section struct {
	*list.Model
	chart *chart.Model
	key   keymap.Action
	title string
	// addsUp says that its rows add up to the row that was opened.
	addsUp bool
}

type pageAnswer struct {
	list.Answer
	section *section
	leftOut query.Filter // the shared terms that the section does not apply
	profile report.Profile
	more    more
}

func newPage(host views.Host, crumb string, opening report.Opening) *page {
	from := opening.Query
	// The instance has passed any test of its amount already.
	terms := from.Filter.Without(query.Term.IsAmount)
	identity := report.Identity(terms)
	look := host.Look()
	p := &page{wasPart: opening.IsPart || from.Bar != "" || len(terms) > len(identity)}
	add := func(key keymap.Action, title string, kind report.Kind, by query.Dimension) *section {
		own := report.Query{
			Kind: kind, Span: from.Span, Dates: from.Dates, Basis: from.Basis, Filter: identity, By: []query.Dimension{by},
		}
		rows := list.New(host, crumb, own, p.open)
		s := &section{Model: rows, chart: chart.New(host, rows), key: key, title: title}
		p.sections = append(p.sections, s)
		return s
	}
	items := add(showItems, look.T("Billing items"), report.Instances, query.Item)
	add(keymap.Days, look.T("Days"), report.Instances, query.Day)
	months := add(keymap.Months, look.T("12 months"), report.Instances, query.Month)
	schedule := add(showSchedule, look.T("Amortization"), report.Amortization, query.Month)
	schedule.Own.Measure = from.Measure
	product, _, _ := identity.Only(query.Product)
	if _, _, oneSplitItem := terms.Only(query.SplitItem); report.HasSplitItems(product) || oneSplitItem {
		add(keymap.Split, look.T("Split items"), report.Instances, query.SplitItem)
	}
	p.current = items
	switch {
	case opening.IsAmortized:
		p.current = schedule
	case opening.IsOfMonths:
		// Its cost may lie in the earlier month alone.
		p.current = months
	case !opening.IsPart:
		items.addsUp = true
		items.Own.Filter = terms
		items.Own.Ignored = from.Ignored
		if from.Bar != "" {
			items.Own.Kind = from.Kind
			items.Own.Bar = from.Bar
		}
	}
	return p
}

func (p *page) section(key keymap.Action) *section {
	if at := slices.IndexFunc(p.sections, func(s *section) bool { return s.key == key }); at >= 0 {
		return p.sections[at]
	}
	return nil
}

func (p *page) pickAcross() {
	s := p.current
	list.PickAcross(s.Host, func(d query.Dimension) { s.OpenPivot(p.asShown(s), d) })
}

// asShown returns a section's query with the months and terms that the page gave it.
func (p *page) asShown(s *section) report.Query {
	own := s.Own
	own.Ignored = slices.Concat(own.Ignored, p.shown.leftOut.Without(own.Filter.Has))
	if result := s.Result(); result != nil && own.By[0] == query.Month {
		own.Span, own.Dates = result.Query.Span, result.Query.Dates
	}
	// Amortized rows have no billing items or days.
	if result := s.Result(); result != nil && own.By[0] != query.Month {
		own.Basis = result.Query.Basis
	}
	return own
}

func (p *page) Init() tea.Cmd { return nil }

// open keeps out of what is behind a row the terms that the row itself left out.
func (p *page) open(host views.Host, crumb string, opening report.Opening) views.Page {
	q := &opening.Query
	q.Ignored = slices.Concat(q.Ignored, p.shown.leftOut.Without(q.Filter.Has))
	return Open(host, crumb, opening)
}

// Query leaves the shared filter out of the lists of the whole instance, and its
// amounts out of all. It says so to Ask through Ignored.
func (p *page) Query(scope views.Scope) report.Query {
	shared := scope.Filter
	scope.Filter = nil
	if p.current.addsUp {
		scope.Filter = shared.Without(query.Term.IsAmount)
	}
	q := p.current.Query(scope)
	q.Ignored = slices.Concat(q.Ignored, shared.Without(q.Filter.Has))
	if p.current.key == keymap.Months || p.current.key == showSchedule {
		q = overTwelveMonths(q)
	}
	// Amortized rows have no billing items or days.
	if !slices.Contains(q.Dimensions(), q.By[0]) {
		q.Basis = report.Payable
	}
	return q
}

func (p *page) Ask(q report.Query) func(data.Reader) views.Answer {
	section := p.current
	prepare := p.current.Prepare()
	isMoreThanOpened := !section.addsUp && (p.wasPart || len(q.Ignored.Without(query.Term.IsAmount)) > 0)
	moreOf := askMore(section)
	return func(r data.Reader) views.Answer {
		rows := report.History(r, q)
		// Files without billing items still have the instance's own cost.
		if err := rows.Status.Err; section.key == showItems && data.KindOf(err) == data.Unavailable {
			whole := q
			whole.By = []query.Dimension{query.Instance}
			rows = report.Run(r, whole)
			rows.Losses = append(rows.Losses, err)
		}
		if isMoreThanOpened {
			note := data.Say("This is the whole instance, not only the part that was opened or filtered.")
			rows.Notes = append(rows.Notes, note)
		}
		answer := pageAnswer{Answer: prepare(rows), section: section, leftOut: q.Ignored, profile: report.Describe(r, q)}
		answer.more = moreOf(r, rows)
		if section.key == showItems && len(answer.more.charts) > 0 {
			answer.Answer = answer.WithLegend(answer.more.charts[0])
		}
		return answer
	}
}

func (p *page) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	receiver := p.current
	if answer, isAnswer := msg.(pageAnswer); isAnswer {
		p.shown = answer
		receiver = answer.section
	}
	if receiver.Receive(msg) {
		receiver.Fit(p.heading(receiver))
	}
	commands := []tea.Cmd{p.Offers().Handle(msg)}
	// The chart that waits for a command's message may be out of sight by now.
	for _, s := range p.sections {
		commands = append(commands, s.chart.Update(msg))
	}
	return p, tea.Batch(commands...)
}

func (p *page) sectionOffers() action.Offers { return p.current.Offers().With(sectionActions.Of(p)) }

func (p *page) Offers() action.Offers { return p.sectionOffers().With(pageActions.Of(p)) }

// Actions leaves out the sections, whose keys stand on their tabs.
func (p *page) Actions() []keymap.Action { return p.sectionOffers().Available() }

func (p *page) Place() views.Place {
	place := p.sections[0].Place()
	current := p.current.Place()
	place.Row, place.Rows = current.Row, current.Rows
	place.SelectedID, _, _ = p.current.Own.Filter.Only(query.Instance)
	return place
}

// heading returns the profile, the tabs and the section's own headline.
func (p *page) heading(shown *section) []string {
	host := shown.Host
	look := shown.Host.Look()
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
	return slices.Concat(above, ui.Flow(tabs, "", width-2), shown.Headline())
}

func (p *page) View() tea.View {
	shown := cmp.Or(p.shown.section, p.current)
	_, height := shown.Host.Size()
	heading := p.heading(shown)
	rows := shown.Draw(heading).Content
	more, key := p.drawMore(shown, height-strings.Count(rows, "\n")-1)
	// The rows leave the charts their room, and then show which parts those have drawn.
	if shown.IsLegend() {
		rows = shown.DrawKeyed(heading, nil, key).Content
	}
	return tea.NewView(strings.Join(append([]string{rows}, more...), "\n"))
}
