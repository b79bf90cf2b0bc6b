//go:build unix

package e2e

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// patience only ends a test that has already failed.
const patience = time.Minute

// terminal is a shell line running in a pseudo-terminal, with an emulated
// screen. Like the oldest terminals, it answers no query.
type terminal struct {
	*machine
	pty     *os.File
	process *exec.Cmd
	changed chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	output   []byte
}

func (m *machine) open(line string, width, height int) *terminal {
	term := &terminal{
		machine:  m,
		process:  m.command(line),
		emulator: vt.NewEmulator(width, height),
		changed:  make(chan struct{}, 1),
	}
	var err error
	term.pty, err = pty.StartWithSize(term.process, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	if err != nil {
		m.t.Fatal(err)
	}
	go func() { _, _ = io.Copy(io.Discard, term.emulator) }()
	go func() {
		defer close(term.changed)
		_, _ = io.Copy(term, term.pty)
	}()
	m.t.Cleanup(func() {
		_ = syscall.Kill(-term.process.Process.Pid, syscall.SIGKILL)
		_ = term.process.Wait()
		_ = term.pty.Close()
	})
	return term
}

func (term *terminal) Write(p []byte) (int, error) {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.output = append(term.output, p...)
	select {
	case term.changed <- struct{}{}:
	default:
	}
	return term.emulator.Write(p)
}

func (term *terminal) screen() string {
	term.mu.Lock()
	defer term.mu.Unlock()
	return term.emulator.String()
}

func (term *terminal) sent() string {
	term.mu.Lock()
	defer term.mu.Unlock()
	return string(term.output)
}

func (term *terminal) press(keys string) *terminal {
	_, _ = term.pty.WriteString(keys)
	return term
}

func (term *terminal) resize(width, height int) *terminal {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.emulator.Resize(width, height)
	_ = pty.Setsize(term.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	return term
}

func (term *terminal) until(what string, holds func(screen string) bool) *terminal {
	term.t.Helper()
	timeout := time.After(patience)
	open := true
	for !holds(term.screen()) {
		if !open {
			term.t.Fatalf("ended without %s:\n%s", what, term.screen())
		}
		select {
		case _, open = <-term.changed:
		case <-timeout:
			term.t.Fatalf("never saw %s:\n%s", what, term.screen())
		}
	}
	return term
}

// sees waits until the screen holds all the texts.
func (term *terminal) sees(texts ...string) *terminal {
	term.t.Helper()
	return term.until(strings.Join(texts, ", "), func(screen string) bool {
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return true
	})
}

// tour goes through the five views of the closed month.
func (term *terminal) tour() *terminal {
	term.t.Helper()
	ledger := term.server.Ledger()
	month := closedMonth()
	want := figures(ledger, month)
	term.sees(month.String(), "final", want["bill"].Grouped(2), "Elastic Compute Service")
	term.press("2").sees("Instance rows", want["instances"].Grouped(2))
	term.press("3").sees("Amortized cost of", want["amortization"].Grouped(2))
	term.press("4").sees("UTILISATION", ledger.PlanUsage(month, "ri", 0)[0].Cost.Grouped(2))
	return term.press("5").sees("Largest rise", want["bill"].Sub(ledger.Bill(month-1).Payable).Abs().Grouped(2))
}
