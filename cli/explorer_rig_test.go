package cli

import (
	"encoding/base64"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"github.com/alicost/alicost/views/shell"
)

// explorer is a person at the keyboard.
type explorer struct {
	*world
	model     tea.Model
	replies   chan tea.Msg
	work      sync.WaitGroup
	clipboard string
	history   string // the command line and the keys so far
}

// explore takes the steps once the first screen has loaded.
func (w *world) explore(flags string, steps func(e *explorer)) {
	w.Helper()
	w.exploreFor(0, flags, func(e *explorer) {
		e.wait()
		steps(e)
	})
}

// exploreFor takes them after some time, whatever has loaded by then.
func (w *world) exploreFor(delay time.Duration, flags string, steps func(e *explorer)) {
	w.Helper()
	e := &explorer{world: w, replies: make(chan tea.Msg, 10_000), history: "alicost " + flags + ", then"}
	defer e.work.Wait()
	w.runWith(flags, func(a *app, root *cobra.Command) {
		root.RunE = func(command *cobra.Command, _ []string) error {
			config, err := a.explorerConfig(command.Context())
			if err != nil {
				return err
			}
			e.model = shell.New(config)
			e.launch(e.model.Init())
			e.send(tea.WindowSizeMsg{Width: 220, Height: 70})
			e.pass(delay)
			steps(e)
			return nil
		}
	}).exits(0)
}

func (e *explorer) launch(command tea.Cmd) {
	if command != nil {
		e.work.Go(func() { e.replies <- command() })
	}
}

var clipboardSequence = regexp.MustCompile(`52;c;([A-Za-z0-9+/=]*)`)

func (e *explorer) send(msg tea.Msg) {
	switch msg := msg.(type) {
	case nil:
	case tea.BatchMsg:
		for _, command := range msg {
			e.launch(command)
		}
	case tea.RawMsg:
		if found := clipboardSequence.FindStringSubmatch(msg.Msg.(string)); found != nil {
			text, _ := base64.StdEncoding.DecodeString(found[1])
			e.clipboard = string(text)
		}
	default:
		var command tea.Cmd
		e.model, command = e.model.Update(msg)
		e.launch(command)
	}
}

// wait delivers messages until the service has had no call for some seconds.
func (e *explorer) wait() {
	for calls := -1; calls != e.callCount(); {
		calls = e.callCount()
		e.pass(5 * time.Second)
	}
}

func (e *explorer) pass(duration time.Duration) {
	end := time.After(duration)
	for {
		select {
		case msg := <-e.replies:
			e.send(msg)
		case <-end:
			return
		}
	}
}

// press takes keys with spaces between them, and =TEXT for an answer.
func (e *explorer) press(keys string) *explorer {
	e.history += " " + keys
	for key := range strings.FieldsSeq(keys) {
		if text, isAnswer := strings.CutPrefix(key, "="); isAnswer {
			e.answer(text)
		} else {
			e.key(key)
		}
	}
	return e
}

func (e *explorer) key(name string) {
	code, isNamed := map[string]rune{"enter": tea.KeyEnter, "esc": tea.KeyEscape}[name]
	if isNamed {
		e.send(tea.KeyPressMsg{Code: code})
	} else {
		e.send(tea.KeyPressMsg{Code: rune(name[0]), Text: name})
	}
	e.wait()
}

// answer replaces the text of a prompt or a picker, and accepts it.
func (e *explorer) answer(text string) {
	e.send(tea.KeyPressMsg{Code: 'u', Mod: tea.ModCtrl})
	e.send(tea.PasteMsg{Content: text})
	e.key("enter")
}

func (e *explorer) screen() string { return ansi.Strip(e.model.View().Content) }

func (e *explorer) String() string {
	return e.history + "\n" + strings.TrimSpace(blankLines.ReplaceAllString(e.screen(), "\n"))
}

var blankLines = regexp.MustCompile(`(?m)( *\n)+`)

// heading is the line that says where the screen is.
func (e *explorer) heading() string { return strings.Split(e.screen(), "\n")[1] }

// export returns the figures of the screen, unless the explorer refuses to give them.
func (e *explorer) export() (document, bool) {
	text, isExported := e.exportAs("json")
	if !isExported {
		return document{}, false
	}
	return parse(e.T, text), true
}

func (e *explorer) exportAs(format string) (string, bool) {
	path := filepath.Join(e.home, "screen."+format)
	defer os.Remove(path)
	e.key("e")
	e.answer(format)
	e.answer(path)
	text, err := os.ReadFile(path)
	return string(text), err == nil
}

// command returns the screen's copied command, without the program's name.
func (e *explorer) command() string {
	e.clipboard = ""
	e.key("y")
	e.answer("command")
	return strings.TrimPrefix(e.clipboard, "alicost ")
}
