package keymap

import (
	"slices"
	"testing"
)

func TestRebinding(t *testing.T) {
	m, refusal := New(map[string][]string{"quit": {"Q", "ctrl+q"}, "filter": {"q"}, "copy": {}})
	if refusal != nil || m.Action("q") != Filter || m.Action("ctrl+q") != Quit || m.Action("/") != "" || m.Action("y") != "" {
		t.Errorf("got %v", refusal)
	}
	for _, tc := range []struct {
		action, key string
		want        Refusal
	}{
		{"quit", "j", Refusal{Action: Quit, Other: Down, Key: "j"}},
		{"up", "q", Refusal{Action: Up, Other: Quit, Key: "q"}},
		{"help", "ctrl+c", Refusal{Action: Help, Other: Quit, Key: "ctrl+c"}},
		{"help", "hyper", Refusal{Action: Help, Key: "hyper"}},
		{"fly", "f", Refusal{Action: "fly", IsUnknown: true}},
	} {
		if _, got := New(map[string][]string{tc.action: {tc.key}}); got == nil || *got != tc.want {
			t.Errorf("%s = %s: got %+v", tc.action, tc.key, got)
		}
	}
}

func TestLaterActionsGiveWayToTheUsersKeys(t *testing.T) {
	build := func(rebound map[string][]string) (*Map, *Refusal) {
		later := Section{Bindings: []Binding{{Action: "items"}, {Action: "sixth", Keys: []string{"6"}}}}
		return Build(append(firstRelease(), later), map[Action]Action{"items": Lines}, rebound)
	}
	m, refusal := build(map[string][]string{"lines": {"L"}, "quit": {"6"}})
	if refusal != nil {
		t.Fatal(refusal)
	}
	if !slices.Equal(m.Actions("L"), []Action{Lines, "items"}) || !slices.Equal(m.Actions("6"), []Action{Quit}) {
		t.Fatalf("got %v", m)
	}
	if m, _ := build(map[string][]string{"items": {"I"}}); m.Action("I") != "items" || len(m.Actions("t")) != 1 {
		t.Errorf("t does %v", m.Actions("t"))
	}
	if _, refusal := build(map[string][]string{"items": {"q"}}); refusal == nil || refusal.Other != Quit {
		t.Errorf("got %v", refusal)
	}
}
