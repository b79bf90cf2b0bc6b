// Package action declares what a key does in one record: its keys, its words, its
// handler and why it may be unavailable. The key map, the footer, the help and
// the palette derive from those records.
package action

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/keymap"
)

// Section is a heading of the help.
type Section uint8

// The sections. An action is within a view unless it says otherwise.
const (
	WithinView Section = iota
	Move
	Views
	Ask
	Anywhere
)

// Key is an action's name, keys and words.
type Key struct {
	Name keymap.Action // in the configuration file, so it never changes
	Keys []string
	// Follows is an action whose keys this one takes unless it is given its own.
	// The two are never on one page.
	Follows keymap.Action
	Hint    data.Phrase // a word or two, for the footer; may be empty
	Help    data.Phrase
	Section Section

	// WaitsForRows holds the key back while the page's figures are on their way.
	WaitsForRows bool
	// IsMinor puts its hint after those that every list has.
	IsMinor bool
}

// Action is a Key and what it does to a model of one type.
type Action[M comparable] struct {
	Key
	Do func(M) tea.Cmd
	// Unavailable says why the action cannot be done now, or is empty. It may be nil.
	Unavailable func(M) data.Phrase
}

// List is a model's actions.
type List[M comparable] []Action[M]

// Keys lists the actions' keys.
func (l List[M]) Keys() []Key {
	keys := make([]Key, len(l))
	for i, a := range l {
		keys[i] = a.Key
	}
	return keys
}

// Of ties the actions to one model, as it is now.
func (l List[M]) Of(model M) Offers {
	offers := make(Offers, len(l))
	for i, a := range l {
		offers[i] = Offer{Key: &l[i].Key, do: func() tea.Cmd { return a.Do(model) }}
		if a.Unavailable != nil {
			offers[i].Reason = a.Unavailable(model)
		}
	}
	return offers
}

// Offer is an action of one model.
type Offer struct {
	*Key
	Reason data.Phrase // why it is unavailable, if it is
	do     func() tea.Cmd
}

// IsAvailable reports whether the action can be done now.
func (o Offer) IsAvailable() bool { return o.Reason.Format == "" }

// Offers is what a model's keys can do.
type Offers []Offer

// Offerer is a page that declares its actions.
type Offerer interface{ Offers() Offers }

// Declarer is a view's first page, if the view has actions that a list has not.
type Declarer interface {
	// Keys lists those of all the view's pages.
	Keys() []Key
}

// With adds a page's own offers to those of a component that it holds. Each takes
// the place of the one of its name, or else goes first.
func (all Offers) With(own Offers) Offers {
	var added Offers
	all = slices.Clone(all)
	for _, offer := range own {
		if at := slices.IndexFunc(all, func(o Offer) bool { return o.Name == offer.Name }); at >= 0 {
			all[at] = offer
		} else {
			added = append(added, offer)
		}
	}
	return append(added, all...)
}

// Find returns the first offer that has one of the names.
func (all Offers) Find(names ...keymap.Action) (Offer, bool) {
	at := slices.IndexFunc(all, func(o Offer) bool { return slices.Contains(names, o.Name) })
	if at < 0 {
		return Offer{}, false
	}
	return all[at], true
}

// Do runs the action of the name, or else one that follows it, if it is available.
func (all Offers) Do(name keymap.Action) tea.Cmd {
	at := slices.IndexFunc(all, func(o Offer) bool { return o.Name == name })
	if at < 0 {
		at = slices.IndexFunc(all, func(o Offer) bool { return name != "" && o.Follows == name })
	}
	if at < 0 || !all[at].IsAvailable() {
		return nil
	}
	return all[at].do()
}

// Handle runs the action that a message names, if it names one.
func (all Offers) Handle(msg tea.Msg) tea.Cmd {
	if name, isAction := msg.(keymap.Action); isAction {
		return all.Do(name)
	}
	return nil
}

// Available names what can be done now, besides moving the cursor.
func (all Offers) Available() []keymap.Action {
	var names, minor []keymap.Action
	for _, o := range all {
		_, isMove := keymap.Moved(o.Name, 0, 0, 0)
		switch {
		case isMove || !o.IsAvailable():
		case o.IsMinor:
			minor = append(minor, o.Name)
		default:
			names = append(names, o.Name)
		}
	}
	return append(names, minor...)
}

// Moves declares the keys that move a cursor; see keymap.Moved.
func Moves[M comparable](move func(M, keymap.Action)) List[M] {
	declare := func(name keymap.Action, help data.Phrase, keys ...string) Action[M] {
		return Action[M]{
			Key: Key{Name: name, Keys: keys, Help: help, Section: Move, WaitsForRows: true},
			Do: func(m M) tea.Cmd {
				move(m, name)
				return nil
			},
		}
	}
	return List[M]{
		declare(keymap.Up, data.Say("Up"), "k", "up"),
		declare(keymap.Down, data.Say("Down"), "j", "down"),
		declare(keymap.Top, data.Say("First row"), "g", "home"),
		declare(keymap.Bottom, data.Say("Last row"), "G", "end"),
		declare(keymap.PageUp, data.Say("Page up"), "pgup"),
		declare(keymap.PageDown, data.Say("Page down"), "pgdown"),
		declare(keymap.HalfUp, data.Say("Half a page up"), "ctrl+u"),
		declare(keymap.HalfDown, data.Say("Half a page down"), "ctrl+d"),
	}
}

// Plainly adapts a handler that starts no command.
func Plainly[M comparable](do func(M)) func(M) tea.Cmd {
	return func(m M) tea.Cmd {
		do(m)
		return nil
	}
}
