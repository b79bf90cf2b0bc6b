package shell

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views/internal/action"
)

// mostTypedAhead bounds the keys that wait, so that a held one cannot pile up.
const mostTypedAhead = 64

// input routes a key, or holds it for the moment that its figures take.
func (m *Model) input(msg tea.Msg) {
	key := keyName(msg)
	switch {
	case key == keymap.Interrupt:
		m.start(tea.Quit)
	case len(m.typedAhead) > 0 || m.asker.awaited && m.overlay == nil && m.waitsForRows(key):
		if len(m.typedAhead) < mostTypedAhead {
			m.typedAhead = append(m.typedAhead, msg)
		}
	default:
		m.route(msg)
	}
}

func (m *Model) waitsForRows(key string) bool {
	offer, found := m.offers().Find(m.Keys().Actions(key)...)
	return found && offer.WaitsForRows
}

// route goes by mode first, so that letters typed into a prompt do nothing else.
func (m *Model) route(msg tea.Msg) {
	key, isKey := msg.(tea.KeyPressMsg)
	names := m.Keys().Actions(key.String())
	m.lastMessage, m.message = m.message, ""
	switch {
	case slices.Contains(names, keymap.Suspend) && key.Text == "":
		m.start(tea.Suspend)
	case m.overlay != nil:
		m.overlay.update(msg)
	case !isKey:
	case m.session == nil:
		m.welcomeKey(key, m.Keys().Action(key.String()))
	default:
		m.do(m.sideways(key.String(), names)...)
	}
}

// offers lists the shell's own actions, then those that the page declares.
func (m *Model) offers() action.Offers {
	offers := m.actions.Of(m)
	if page, declares := m.top().page.(action.Offerer); declares {
		offers = append(offers, page.Offers()...)
	}
	return offers
}

// do runs whichever of a key's actions the shell or the page has, or says why it cannot.
func (m *Model) do(names ...keymap.Action) {
	offer, found := m.offers().Find(names...)
	_, isOwn := m.actions.Of(m).Find(names...)
	_, declares := m.top().page.(action.Offerer)
	switch {
	case found && !offer.IsAvailable():
		m.Tell(m.Look().Say(offer.Reason))
	case isOwn:
		m.start(m.actions.Of(m).Do(offer.Name))
	case found:
		m.send(m.top(), offer.Name)
	case !declares && len(names) > 0:
		m.send(m.top(), names[0])
	}
}
