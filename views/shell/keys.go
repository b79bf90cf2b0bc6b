package shell

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
)

// mostTypedAhead bounds the keys that wait, so that a held one cannot pile up.
const mostTypedAhead = 64

// input routes a key, or holds it for the moment that its figures take.
func (m *Model) input(msg tea.Msg) {
	key, _ := msg.(tea.KeyPressMsg)
	action := m.Keys().Action(key.String())
	_, isMove := keymap.Moved(action, 0, 0, 0)
	needsRows := isMove || slices.Contains([]keymap.Action{keymap.Open, keymap.Inspect, keymap.Copy, keymap.Export, keymap.Sort, keymap.LargestRise}, action)
	switch {
	case key.String() == keymap.Interrupt:
		m.start(tea.Quit)
	case len(m.typedAhead) > 0 || m.asker.awaited && m.overlay == nil && needsRows:
		if len(m.typedAhead) < mostTypedAhead {
			m.typedAhead = append(m.typedAhead, msg)
		}
	default:
		m.route(msg)
	}
}

// route goes by mode first, so that letters typed into a prompt do nothing else.
func (m *Model) route(msg tea.Msg) {
	key, isKey := msg.(tea.KeyPressMsg)
	action := m.Keys().Action(key.String())
	m.message = ""
	switch {
	case action == keymap.Suspend && key.Text == "":
		m.start(tea.Suspend)
	case m.overlay != nil:
		m.overlay.update(msg)
	case !isKey:
	case m.session == nil:
		m.welcomeKey(key, action)
	default:
		m.do(action)
	}
}

func (m *Model) do(action keymap.Action) {
	if place := slices.Index(Views(), action); place >= 0 {
		m.showTab(place)
		return
	}
	if do, isOwn := m.actions()[action]; isOwn {
		do()
	} else if action != "" {
		m.top().page.Update(action)
	}
}

// actions returns what the shell does itself, whatever the page.
func (m *Model) actions() map[keymap.Action]func() {
	return map[keymap.Action]func(){
		keymap.NextView:     func() { m.showTab(m.current + 1) },
		keymap.PreviousView: func() { m.showTab(m.current - 1) },
		keymap.Back:         m.back,
		keymap.Earlier:      func() { m.shiftSpan(-1) },
		keymap.Later:        func() { m.shiftSpan(1) },
		keymap.Month:        m.pickSpan,
		keymap.Filter:       m.openFilter,
		keymap.Basis:        m.nextBasis,
		keymap.HideZero:     func() { m.scope.HideFree = !m.scope.HideFree },
		keymap.Copy:         m.pickCopy,
		keymap.Export:       m.pickExport,
		keymap.Refresh:      m.refresh,
		keymap.Palette:      m.openPalette,
		keymap.Help:         m.openHelp,
		keymap.Suspend:      func() { m.start(tea.Suspend) },
		keymap.Quit:         func() { m.start(tea.Quit) },
	}
}

func (m *Model) shiftSpan(by data.Month) {
	span := m.span()
	if by > 0 && span.Last >= data.MonthOf(m.config.Now()) {
		m.Tell(m.Look().T("%s has not begun yet.", (span.Last + 1).String()))
		return
	}
	m.setSpan(data.Span{First: span.First + by, Last: span.Last + by})
}

func (m *Model) nextBasis() {
	bases := report.Bases()
	m.scope.Basis = bases[(max(0, slices.Index(bases, m.scope.Basis))+1)%len(bases)]
	if !m.currentQuestion().query.TakesBasis() {
		m.Tell(m.Look().T("Cost basis for Bill, Instances and Changes: %s.", m.Look().Say(m.scope.Basis.Title())))
	}
}
