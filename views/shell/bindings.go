package shell

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

// declaredKeys lists the key of every action of the shell and of any page, once.
func declaredKeys() []action.Key {
	declared := slices.Concat(list.Keys(), actions().Keys())
	for _, v := range allViews() {
		if page, declares := v.firstPage(nil, nil).(action.Declarer); declares {
			declared = append(declared, page.Keys()...)
		}
	}
	var all []action.Key
	for _, key := range declared {
		if !slices.ContainsFunc(all, func(k action.Key) bool { return k.Name == key.Name }) {
			all = append(all, key)
		}
	}
	return all
}

// NewKeys returns the explorer's keys, with those of some actions replaced.
func NewKeys(rebound map[string][]string) (*keymap.Map, *keymap.Refusal) {
	declared := declaredKeys()
	section := func(which action.Section, title data.Phrase) keymap.Section {
		s := keymap.Section{Title: title.Format}
		for _, key := range declared {
			if key.Section == which {
				s.Bindings = append(s.Bindings, keymap.Binding{
					Action: key.Name, Keys: key.Keys, Hint: key.Hint.Format, Help: key.Help.Format,
				})
			}
		}
		return s
	}
	sections := []keymap.Section{
		section(action.Move, data.Say("Move")),
		section(action.Views, data.Say("Views")),
		section(action.Ask, data.Say("Ask")),
		section(action.WithinView, data.Say("Within a view")),
		section(action.Anywhere, data.Say("Anywhere")),
	}
	follows := map[keymap.Action]keymap.Action{}
	for _, key := range declared {
		if key.Follows != "" {
			follows[key.Name] = key.Follows
		}
	}
	return keymap.Build(sections, follows, rebound)
}
