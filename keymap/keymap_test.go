package keymap

import (
	"os"
	"strings"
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

func TestTheManualListsEveryKey(t *testing.T) {
	table := "| Keys | Action | |\n|---|---|---|\n"
	for _, section := range defaults() {
		for _, b := range section.Bindings {
			table += "| `" + strings.Join(b.Keys, "` `") + "` | " + string(b.Action) + " | " + b.Help + " |\n"
		}
	}
	if manual, err := os.ReadFile("../docs/usage.md"); !strings.Contains(string(manual), table) {
		t.Errorf("docs/usage.md (%v) must hold:\n%s", err, table)
	}
}
