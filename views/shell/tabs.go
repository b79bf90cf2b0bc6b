package shell

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
)

// tab is a view, with the pages that have been opened from it.
type tab struct {
	action keymap.Action
	root   func(views.Host, []query.Dimension) views.Page
	stack  []*visit
}

// visit is a page with the figures that it last received, and the scope that
// they belong to. The header is drawn from that scope, so a figure can never
// stand under a month or filter that is not its own.
type visit struct {
	page   views.Page
	answer views.Answer
	scope  views.Scope
	room   tea.WindowSizeMsg // as the page was last told
}

func newTabs() []*tab {
	var tabs []*tab
	for _, v := range allViews() {
		tabs = append(tabs, &tab{action: v.name, root: v.firstPage})
	}
	return tabs
}

// Views lists the views in order. Each is named after the action that shows it.
func Views() []keymap.Action {
	var all []keymap.Action
	for _, t := range newTabs() {
		all = append(all, t.action)
	}
	return all
}

func (m *Model) top() *visit {
	stack := m.tabs[m.current].stack
	return stack[len(stack)-1]
}

func (m *Model) showTab(place int) {
	m.current = (place + len(m.tabs)) % len(m.tabs)
	if t := m.tabs[m.current]; len(t.stack) == 0 {
		m.Open(t.root(m, m.firstGrouping(t.action)))
	}
}

func (m *Model) goTo(place Bookmark) {
	m.scope.Filter = place.Filter
	m.scope.Basis = place.Basis
	if place.Span.Last != 0 {
		m.setPeriod(place.Span, place.Dates)
	}
	m.current = max(0, slices.Index(Views(), place.View))
	t := m.tabs[m.current]
	t.stack = nil
	if len(place.By) == 0 {
		place.By = m.firstGrouping(t.action)
	}
	m.Open(t.root(m, place.By))
}

// Open implements views.Host.
func (m *Model) Open(page views.Page) {
	t := m.tabs[m.current]
	t.stack = append(t.stack, &visit{page: page, scope: m.scope})
	m.start(page.Init())
}

// send updates a page, and runs its command.
func (m *Model) send(v *visit, msg tea.Msg) {
	next, command := v.page.Update(msg)
	if page, isPage := next.(views.Page); isPage {
		v.page = page
	}
	m.start(command)
}

// broadcast gives the message of a page's command to every page that is open,
// since the one that waits for it may be out of sight.
func (m *Model) broadcast(msg tea.Msg) {
	for _, t := range m.tabs {
		for _, v := range t.stack {
			m.send(v, msg)
		}
	}
}

func (m *Model) back() {
	if t := m.tabs[m.current]; len(t.stack) > 1 {
		t.stack = slices.Delete(t.stack, len(t.stack)-1, len(t.stack))
	} else {
		m.scope.Filter = nil
	}
}
