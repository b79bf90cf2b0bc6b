package keymap

import (
	"maps"
	"regexp"
	"slices"
)

// Interrupt always quits, even from a prompt, and cannot be rebound.
const Interrupt = "ctrl+c"

// Map finds the actions of a key, and the keys of an action.
type Map struct {
	Sections []Section
	actions  map[string][]Action
	bindings map[Action]Binding
	follows  map[Action]Action
	rebound  map[string][]string
}

// Refusal says why a rebinding is impossible: the action is unknown, the key is
// Other's too, or else the key is not one.
type Refusal struct {
	Action, Other Action
	IsUnknown     bool
	Key           string
}

const namedKeys = `f[0-9]{1,2}|enter|esc|tab|space|backspace|delete|insert|up|down|left|right|home|end|pgup|pgdown`

var keyName = regexp.MustCompile(`^((ctrl|alt|shift)\+)*(\S|` + namedKeys + `)$`)

// New returns the keys of the first release, with those of some actions replaced.
// The explorer adds those that have come since.
func New(rebound map[string][]string) (*Map, *Refusal) { return Build(firstRelease(), nil, rebound) }

// Build returns the given keys, with those of some actions replaced. An action
// that follows another has that one's keys, unless it is given its own. The keys
// that a user gives win over a default that came after the first release.
func Build(sections []Section, follows map[Action]Action, rebound map[string][]string) (*Map, *Refusal) {
	m := &Map{
		Sections: sections,
		actions:  map[string][]Action{},
		bindings: map[Action]Binding{},
		follows:  follows,
		rebound:  rebound,
	}
	first := firstRelease()
	var released, later []*Binding
	for _, section := range sections {
		for i := range section.Bindings {
			if b := &section.Bindings[i]; holds(first, b.Action) {
				released = append(released, b)
			} else {
				later = append(later, b)
			}
		}
	}
	for _, b := range slices.Concat(released, later) {
		b.Keys = m.keysOf(*b, holds(first, b.Action))
		if refusal := m.bind(*b); refusal != nil {
			return nil, refusal
		}
	}
	for _, name := range slices.Sorted(maps.Keys(rebound)) {
		if _, known := m.bindings[Action(name)]; !known {
			return nil, &Refusal{Action: Action(name), IsUnknown: true}
		}
	}
	return m, nil
}

func (m *Map) keysOf(b Binding, isReleased bool) []string {
	if keys, found := m.rebound[string(b.Action)]; found {
		return keys
	}
	if leader, found := m.follows[b.Action]; found {
		return m.bindings[leader].Keys
	}
	if isReleased {
		return b.Keys
	}
	taken := slices.Concat(slices.Collect(maps.Values(m.rebound))...)
	return slices.DeleteFunc(slices.Clone(b.Keys), func(key string) bool { return slices.Contains(taken, key) })
}

func (m *Map) bind(b Binding) *Refusal {
	m.bindings[b.Action] = b
	for _, key := range b.Keys {
		others := m.actions[key]
		if key == Interrupt {
			others = []Action{Quit}
		}
		clashes := func(other Action) bool { return other != b.Action && other != m.follows[b.Action] }
		at := slices.IndexFunc(others, clashes)
		switch {
		case !keyName.MatchString(key):
			return &Refusal{Action: b.Action, Key: key}
		// The action to name is the one that the user rebound.
		case at >= 0 && m.rebound[string(b.Action)] == nil:
			return &Refusal{Action: others[at], Other: b.Action, Key: key}
		case at >= 0:
			return &Refusal{Action: b.Action, Other: others[at], Key: key}
		}
		m.actions[key] = append(m.actions[key], b.Action)
	}
	return nil
}

// Action returns what a key does, or "". Of several actions, it is the one that
// the others follow.
func (m *Map) Action(key string) Action {
	if all := m.actions[key]; len(all) > 0 {
		return all[0]
	}
	return ""
}

// Actions returns all that a key does, each on pages of its own.
func (m *Map) Actions(key string) []Action { return slices.Clip(m.actions[key]) }

// Rebound returns the keys that the user gave.
func (m *Map) Rebound() map[string][]string { return maps.Clone(m.rebound) }

// Binding returns an action's keys and words.
func (m *Map) Binding(action Action) Binding { return m.bindings[action] }

// Key returns the key to name when telling someone what to press.
func (m *Map) Key(action Action) string {
	if keys := m.bindings[action].Keys; len(keys) > 0 {
		return keys[0]
	}
	return ":" + string(action)
}

// Moved returns where a movement takes a cursor, before any clamping, and
// whether the action is a movement at all.
func Moved(action Action, cursor, page, last int) (int, bool) {
	switch action {
	case Up:
		return cursor - 1, true
	case Down:
		return cursor + 1, true
	case Top:
		return 0, true
	case Bottom:
		return last, true
	case PageUp:
		return cursor - page, true
	case PageDown:
		return cursor + page, true
	case HalfUp:
		return cursor - (page+1)/2, true
	case HalfDown:
		return cursor + (page+1)/2, true
	}
	return 0, false
}
