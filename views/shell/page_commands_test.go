package shell

import (
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
)

// relayed is the message of a relay's command.
type relayed string

// relay is a page that shows the messages that it got. As it is a value, only
// the model that Update returns knows of them.
type relay struct {
	views.Page // answers the shell's questions
	trail      string
}

func relayAfter(delay time.Duration, message relayed) tea.Cmd {
	return tea.Tick(delay, func(time.Time) tea.Msg { return message })
}

func (r relay) Init() tea.Cmd { return relayAfter(0, "init") }

func (r relay) View() tea.View { return tea.NewView("[" + r.trail + " ]") }

func (r relay) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if message, isRelayed := msg.(relayed); isRelayed {
		r.trail += " " + string(message)
	}
	switch msg {
	case relayed("init"):
		return r, relayAfter(0, "reply")
	case keymap.Inspect:
		return r, tea.Batch(relayAfter(0, "key"), relayAfter(time.Hour, "late"))
	}
	return r, nil
}

func openRelay(p *person) *person {
	p.wait().Open(relay{Page: p.top().page})
	// The shell hands on the commands that it has collected after any message.
	p.send(tea.WindowSizeMsg{Width: 100, Height: 30})
	return p.wait()
}

func TestAPagesCommandsRunAndItsNewModelIsKept(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		openRelay(p).sees("[ init reply ]").press("i").sees("[ init reply key ]")
		p.pass(time.Hour).sees("[ init reply key late ]")
	})
}

func TestAPageOutOfSightGetsItsCommandsMessage(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		openRelay(p).press("i 2").lacks("init reply").pass(time.Hour)
		p.press("1").sees("[ init reply key late ]")
	})
}
