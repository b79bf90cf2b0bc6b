package action

import (
	"slices"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/keymap"
)

// door is a model that records what was done to it.
type door struct {
	tea.Model
	isLocked bool
	done     []keymap.Action
}

func (d *door) record(name keymap.Action) { d.done = append(d.done, name) }

func recording(key Key) Action[*door] {
	return Action[*door]{Key: key, Do: Plainly(func(d *door) { d.record(key.Name) })}
}

func doorActions() List[*door] {
	push := recording(Key{Name: "push", Follows: "shove"})
	push.Unavailable = func(d *door) data.Phrase {
		if d.isLocked {
			return data.Phrase{Format: "It is locked."}
		}
		return data.Phrase{}
	}
	return slices.Concat(Moves((*door).record), List[*door]{
		recording(Key{Name: "paint", IsMinor: true}),
		push,
		recording(Key{Name: "tap", Follows: "knock"}),
		recording(Key{Name: "knock"}),
		{Key: Key{Name: "leave"}, Do: func(*door) tea.Cmd { return tea.Quit }},
	})
}

func TestDoRunsOneAvailableAction(t *testing.T) {
	for _, tc := range []struct {
		why      string
		name     keymap.Action
		isLocked bool
		want     []keymap.Action
	}{
		{"its own name", "push", false, []keymap.Action{"push"}},
		{"the name that it follows", "shove", false, []keymap.Action{"push"}},
		{"the name wins over a follower", "knock", false, []keymap.Action{"knock"}},
		{"a move is told its name", keymap.HalfUp, false, []keymap.Action{keymap.HalfUp}},
		{"unavailable", "push", true, nil},
		{"unavailable as a follower", "shove", true, nil},
		{"unknown", "burn", false, nil},
		{"no name", "", false, nil},
	} {
		d := &door{isLocked: tc.isLocked}
		if command := doorActions().Of(d).Do(tc.name); command != nil || !slices.Equal(d.done, tc.want) {
			t.Errorf("%s: %q did %v, want %v and no command", tc.why, tc.name, d.done, tc.want)
		}
	}
}

func TestDoReturnsTheHandlersCommand(t *testing.T) {
	if command := doorActions().Of(&door{}).Do("leave"); command == nil || command() != (tea.QuitMsg{}) {
		t.Error("the command was lost")
	}
}

func TestFindGivesTheFirstDeclaredOfferWithItsReason(t *testing.T) {
	offers := doorActions().Of(&door{isLocked: true})
	offer, found := offers.Find("knock", "push")
	if !found || offer.Name != "push" || offer.IsAvailable() || offer.Reason.String() != "It is locked." {
		t.Errorf("got %+v", offer)
	}
	if _, found := offers.Find("burn", "shove"); found {
		t.Error("an action that is not declared was found")
	}
}

func TestAvailableLeavesOutMovesAndPutsMinorActionsLast(t *testing.T) {
	for isLocked, want := range map[bool][]keymap.Action{
		false: {"push", "tap", "knock", "leave", "paint"},
		true:  {"tap", "knock", "leave", "paint"},
	} {
		d := &door{isLocked: isLocked}
		if got := doorActions().Of(d).Available(); !slices.Equal(got, want) || len(d.done) > 0 {
			t.Errorf("got %v, want %v; done: %v", got, want, d.done)
		}
	}
}

func TestAPagesOffersReplaceAComponentsOrGoFirst(t *testing.T) {
	component, page := &door{}, &door{}
	own := List[*door]{recording(Key{Name: "knock"}), recording(Key{Name: "ring"})}
	offers := doorActions().Of(component).With(own.Of(page))
	want := []keymap.Action{"ring", "push", "tap", "knock", "leave", "paint"}
	if got := offers.Available(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	offers.Handle(keymap.Action("knock"))
	offers.Handle(tea.WindowSizeMsg{})
	if len(component.done) > 0 || !slices.Equal(page.done, []keymap.Action{"knock"}) {
		t.Errorf("the component did %v, and the page %v", component.done, page.done)
	}
}
