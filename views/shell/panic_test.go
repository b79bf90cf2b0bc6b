//go:build unix

package shell

import (
	"context"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/creack/pty"
	"golang.org/x/term"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
)

type panicking struct{}

func (panicking) Fetch(context.Context, data.Request, string) (data.Page, error) { panic("planted") }

func TestAPanicWhileLoadingFailsOnlyThatLoad(t *testing.T) {
	for _, local := range []bool{false, true} {
		explore(t, demo.Options{}, func(c *Config) {
			c.Session = &Session{Loader: loader.New(panicking{}, loader.Options{Local: local, Now: c.Now})}
		}, func(p *person) { p.wait().sees("a fault of its own: planted").press("2").sees("failed") })
	}
}

func TestAPanicElsewhereRestoresTheTerminal(t *testing.T) {
	controller, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer controller.Close()
	_ = pty.Setsize(controller, &pty.Winsize{Cols: 80, Rows: 24})
	sent := make(chan string)
	go func() {
		all, _ := io.ReadAll(controller)
		sent <- string(all)
	}()
	before, _ := term.GetState(int(tty.Fd()))
	config := newConfig(nil)
	config.Connect = func(string) (*Session, error) { panic("planted") }
	program := tea.NewProgram(New(config), tea.WithInput(tty), tea.WithOutput(tty))
	go program.Send(keyPress("d"))
	_, err = program.Run()
	after, _ := term.GetState(int(tty.Fd()))
	_ = tty.Close()
	output := <-sent
	isOnAltScreen := strings.LastIndex(output, "\x1b[?1049h") > strings.LastIndex(output, "\x1b[?1049l")
	if !errors.Is(err, tea.ErrProgramPanic) || !reflect.DeepEqual(before, after) || isOnAltScreen {
		t.Errorf("%v; modes %v, then %v", err, before, after)
	}
}
