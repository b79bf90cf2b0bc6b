package keymap

import (
	"maps"
	"regexp"
	"slices"
)

// Interrupt always quits, even from a prompt, and cannot be rebound.
const Interrupt = "ctrl+c"

// Map finds the action of a key, and the keys of an action.
type Map struct {
	Sections []Section
	actions  map[string]Action
	bindings map[Action]Binding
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

// New returns the default keys, with those of some actions replaced.
func New(rebound map[string][]string) (*Map, *Refusal) {
	m := &Map{Sections: defaults(), actions: map[string]Action{}, bindings: map[Action]Binding{}}
	for _, section := range m.Sections {
		for i := range section.Bindings {
			b := &section.Bindings[i]
			if keys, found := rebound[string(b.Action)]; found {
				b.Keys = keys
			}
			if err := m.bind(*b, rebound); err != nil {
				return nil, err
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(rebound)) {
		if _, known := m.bindings[Action(name)]; !known {
			return nil, &Refusal{Action: Action(name), IsUnknown: true}
		}
	}
	return m, nil
}

func (m *Map) bind(b Binding, rebound map[string][]string) *Refusal {
	m.bindings[b.Action] = b
	for _, key := range b.Keys {
		other, taken := m.actions[key]
		if key == Interrupt {
			other, taken = Quit, true
		}
		switch {
		case !keyName.MatchString(key):
			return &Refusal{Action: b.Action, Key: key}
		case taken && other != b.Action && rebound[string(b.Action)] == nil:
			return &Refusal{Action: other, Other: b.Action, Key: key}
		case taken && other != b.Action:
			return &Refusal{Action: b.Action, Other: other, Key: key}
		}
		m.actions[key] = b.Action
	}
	return nil
}

// Action returns what a key does, or "".
func (m *Map) Action(key string) Action { return m.actions[key] }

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
	to, isMove := map[Action]int{
		Up: cursor - 1, Down: cursor + 1, Top: 0, Bottom: last, PageUp: cursor - page, PageDown: cursor + page,
		HalfUp: cursor - (page+1)/2, HalfDown: cursor + (page+1)/2,
	}[action]
	return to, isMove
}
