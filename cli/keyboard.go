package cli

import (
	"errors"
	"io"
	"os"
	"sync/atomic"
	"syscall"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/cli/internal/tty"
	"github.com/alicost/alicost/data"
)

// runUntilInputEnds runs a program, which also quits when its terminal goes away.
// Under su or a wrapper no SIGHUP says so, and Bubble Tea would merely stop reading.
func runUntilInputEnds(model tea.Model, options ...tea.ProgramOption) error {
	keys := &keyboard{File: os.Stdin}
	if !isTerminal(os.Stdin) {
		in, out, err := tea.OpenTTY()
		if err != nil {
			return data.Fail(data.Failed,
				data.Say("The explorer has no terminal to read keys from: %s.", err.Error()),
				data.Say("Leave standard input on the terminal, or use alicost report."))
		}
		defer in.Close()
		defer out.Close()
		keys.File = in
	}
	terminal := tty.New(keys.File)
	keys.input = terminal
	screen := terminal.Output(os.Stdout)
	options = append(options, tea.WithInput(keys), tea.WithOutput(screen), tea.WithFilter(dropImpossibleSuspend))
	program := tea.NewProgram(model, options...)
	keys.onEnd = program.Quit
	_, err := program.Run()
	if keys.ended.Load() && !errors.Is(err, tea.ErrProgramPanic) {
		return nil // drawing on a terminal that has gone is bound to fail
	}
	terminal.AwaitReplies()
	return err
}

// dropImpossibleSuspend keeps Bubble Tea from waiting for ever, with its input
// unread, to be resumed from a stop that never happened.
func dropImpossibleSuspend(_ tea.Model, msg tea.Msg) tea.Msg {
	if _, suspends := msg.(tea.SuspendMsg); suspends && !canSuspend() {
		return nil
	}
	return msg
}

// keyboard is a terminal's input that reports its end. It embeds the file because
// raw mode, and interrupting a read in order to suspend, need the descriptor.
type keyboard struct {
	*os.File
	input io.Reader // of the file
	onEnd func()
	ended atomic.Bool
}

func (k *keyboard) Read(buffer []byte) (int, error) {
	n, err := k.input.Read(buffer)
	if !errors.Is(err, io.EOF) && !errors.Is(err, syscall.EIO) {
		return n, err
	}
	if k.ended.CompareAndSwap(false, true) {
		go k.onEnd() // it waits for the program, which may be waiting for this read
	}
	return n, io.EOF
}
