package shell

import (
	"slices"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/amortization"
	"github.com/alicost/alicost/views/bill"
	"github.com/alicost/alicost/views/changes"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/reserved"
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
}

func newTabs() []*tab {
	return []*tab{
		{action: keymap.Bill, root: bill.New},
		{action: keymap.Instances, root: instances.New},
		{action: keymap.Amortization, root: amortization.New},
		{action: keymap.Reserved, root: reserved.New},
		{action: keymap.Changes, root: changes.New},
	}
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
		m.Open(t.root(m, nil))
	}
}

func (m *Model) goTo(place Bookmark) {
	m.scope.Filter, m.scope.Basis = place.Filter, place.Basis
	if place.Span.Last != 0 {
		m.setSpan(place.Span)
	}
	m.current = max(0, slices.Index(Views(), place.View))
	m.tabs[m.current].stack = nil
	m.Open(m.tabs[m.current].root(m, place.By))
}

// Open implements views.Host.
func (m *Model) Open(page views.Page) {
	t := m.tabs[m.current]
	t.stack = append(t.stack, &visit{page: page, scope: m.scope})
}

func (m *Model) back() {
	if t := m.tabs[m.current]; len(t.stack) > 1 {
		t.stack = slices.Delete(t.stack, len(t.stack)-1, len(t.stack))
	} else {
		m.scope.Filter = nil
	}
}
