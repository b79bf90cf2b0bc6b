package shell

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/keymap"
)

func explorerKeys(t *testing.T, rebound map[string][]string) *keymap.Map {
	t.Helper()
	keys, refusal := NewKeys(rebound)
	if refusal != nil {
		t.Fatalf("%v is refused: %+v", rebound, refusal)
	}
	return keys
}

func TestEveryReleasedActionKeepsItsKeys(t *testing.T) {
	released, _ := keymap.New(nil)
	keys := explorerKeys(t, nil)
	for _, section := range released.Sections {
		for _, want := range section.Bindings {
			if got := keys.Binding(want.Action).Keys; !slices.Equal(got, want.Keys) {
				t.Errorf("%s has the keys %q, want %q", want.Action, got, want.Keys)
			}
			for _, key := range want.Keys {
				if got := keys.Action(key); got != want.Action {
					t.Errorf("%s does %q, want %s", key, got, want.Action)
				}
			}
		}
	}
}

func TestRebindingAReleasedActionMovesItsFollower(t *testing.T) {
	for _, tc := range []struct {
		released, follower keymap.Action
		key                string
	}{
		{"lines", "items", "t"}, {"ahead", "schedule", "a"}, {"perspective", "kind", "p"}, {"largest-rise", "unusual", "!"},
	} {
		check := func(rebound map[string][]string, key string, want ...keymap.Action) {
			if got := explorerKeys(t, rebound).Actions(key); !slices.Equal(got, want) {
				t.Errorf("with %v, %s does %q, want %q", rebound, key, got, want)
			}
		}
		check(nil, tc.key, tc.released, tc.follower)

		moved := map[string][]string{string(tc.released): {"f5"}}
		check(moved, "f5", tc.released, tc.follower)
		check(moved, tc.key)

		apart := map[string][]string{string(tc.released): {"f5"}, string(tc.follower): {"f6"}}
		check(apart, "f5", tc.released)
		check(apart, "f6", tc.follower)
	}
}

func TestAReboundKeyReachesTheActionAndItsFollower(t *testing.T) {
	rebind := func(c *Config) { c.Keys, _ = keymap.New(map[string][]string{"perspective": {"P"}}) }
	explore(t, demo.Options{}, rebind, func(p *person) {
		p.press("3 p").sees("By amortization month").press("P").sees("By billing month")
		p.press("4 p").sees("Storage capacity units").press("P").sees("Reserved instances").lacks("Storage capacity units")
	})
}

func TestAUsersOwnSixWinsOverTheSixthView(t *testing.T) {
	keys := explorerKeys(t, map[string][]string{"quit": {"6"}})
	if got := keys.Actions("6"); !slices.Equal(got, []keymap.Action{keymap.Quit}) || keys.Key(keymap.Expiring) != ":expiring" {
		t.Errorf("6 does %q, and the view has %s", got, keys.Key(keymap.Expiring))
	}
}

func TestTheManualListsExactlyTheExplorersKeys(t *testing.T) {
	table := "### Keys\n\n| Keys | Action | |\n|---|---|---|\n"
	for _, section := range explorerKeys(t, nil).Sections {
		for _, b := range section.Bindings {
			table += "| `" + strings.Join(b.Keys, "` `") + "` | " + string(b.Action) + " | " + b.Help + " |\n"
		}
	}
	manual, err := os.ReadFile("../../docs/usage.md")
	if err != nil {
		t.Fatal(err)
	}
	// The empty line ends the table.
	if !strings.Contains(string(manual), table+"\n") {
		t.Errorf("docs/usage.md must hold:\n%s", table)
	}
}
