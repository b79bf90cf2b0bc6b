package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

const (
	// The explorer sends nothing while it is idle, and turns a spinner while it
	// works. So a screen that has been quiet this long is settled.
	quiet    = 800 * time.Millisecond
	patience = 3 * time.Minute
	// exitAlert is the code of a check that ran, and found something.
	exitAlert = 3
)

var namedKeys = map[string]string{
	"enter": "\r", "esc": "\x1b", "tab": "\t", "shift+tab": "\x1b[Z", "space": " ", "backspace": "\x7f",
	"up": "\x1b[A", "down": "\x1b[B", "right": "\x1b[C", "left": "\x1b[D",
	"home": "\x1b[H", "end": "\x1b[F", "pgup": "\x1b[5~", "pgdown": "\x1b[6~",
}

// screen is rows of cells. The cell after a wide one is empty.
type screen [][]uv.Cell

func (s screen) String() string {
	var text strings.Builder
	for _, row := range s {
		text.WriteString(rowText(row) + "\n")
	}
	return text.String()
}

func rowText(row []uv.Cell) string {
	var text strings.Builder
	for _, cell := range row {
		text.WriteString(cell.Content)
	}
	return strings.TrimRight(text.String(), " ")
}

// terminal is a command on a pseudo-terminal, with an emulated screen.
type terminal struct {
	command  *exec.Cmd
	pty      *os.File
	emulator *vt.Emulator
	output   chan []byte
	hasEnded bool
}

func openTerminal(command *exec.Cmd, columns, rows int, prompt string) (*terminal, error) {
	file, err := pty.StartWithSize(command, &pty.Winsize{Cols: uint16(columns), Rows: uint16(rows)})
	if err != nil {
		return nil, err
	}
	t := &terminal{command: command, pty: file, emulator: vt.NewEmulator(columns, rows), output: make(chan []byte)}
	// The emulator blocks until its answers to the program's queries are read.
	go func() { _, _ = io.Copy(io.Discard, t.emulator) }()
	go t.read()
	_, err = t.emulator.WriteString(prompt + "\r\n")
	return t, err
}

func (t *terminal) read() {
	defer close(t.output)
	for {
		chunk := make([]byte, 32<<10)
		n, err := t.pty.Read(chunk)
		t.output <- chunk[:n]
		if err != nil {
			return
		}
	}
}

func (t *terminal) close() {
	if !t.hasEnded {
		_ = syscall.Kill(-t.command.Process.Pid, syscall.SIGKILL)
		for range t.output {
			// read cannot end until its chunks are taken.
		}
		_ = t.command.Wait()
	}
	_ = t.pty.Close()
}

func (t *terminal) press(key string) (screen, error) {
	if t.hasEnded {
		return nil, fmt.Errorf("the program ended before the key %s", key)
	}
	if _, err := t.pty.WriteString(bytesOf(key)); err != nil {
		return nil, err
	}
	return t.settled()
}

func bytesOf(key string) string {
	if letter, found := strings.CutPrefix(key, "ctrl+"); found && len(letter) == 1 {
		return string(rune(letter[0] & 0x1f))
	}
	if sequence, found := namedKeys[key]; found {
		return sequence
	}
	return key
}

// loading finds that state in the second line. A load can be quiet for long, as frames are spaced out.
var loading = regexp.MustCompile(`· (loading|加载中)`)

// settled waits for the explorer to go quiet, or for any other command to end.
func (t *terminal) settled() (screen, error) {
	timeout := time.After(patience)
	for {
		select {
		case chunk, isOpen := <-t.output:
			if !isOpen {
				return t.ended()
			}
			_, _ = t.emulator.Write(chunk)
		case <-time.After(quiet):
			s := t.screen()
			if text := s.String(); t.emulator.IsAltScreen() && strings.TrimSpace(text) != "" && !loading.MatchString(text) {
				return s, nil
			}
		case <-timeout:
			return nil, fmt.Errorf("the screen never settled:\n%s", t.screen())
		}
	}
}

// ended returns a command's output without the empty rows below it.
func (t *terminal) ended() (screen, error) {
	t.hasEnded = true
	s := t.screen()
	if err := t.command.Wait(); err != nil && t.command.ProcessState.ExitCode() != exitAlert {
		return nil, fmt.Errorf("%w:\n%s", err, s)
	}
	if t.emulator.ScrollbackLen() > 0 {
		return nil, errors.New("the output is longer than the screen; give the scene more rows")
	}
	for len(s) > 1 && rowText(s[len(s)-1]) == "" {
		s = s[:len(s)-1]
	}
	return s, nil
}

func (t *terminal) screen() screen {
	s := make(screen, t.emulator.Height())
	for y := range s {
		s[y] = make([]uv.Cell, t.emulator.Width())
		for x := range s[y] {
			if cell := t.emulator.CellAt(x, y); cell != nil {
				s[y][x] = *cell
			}
		}
	}
	return s
}
