//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

// openWrapped runs a line under a shell that outlives the terminal. A hangup is
// signalled only to that shell, which leads the session and passes nothing on.
func (m *machine) openWrapped(line string) *terminal {
	return m.open("trap '' HUP; tty > tty; "+line+"; exit $?", 80, 24)
}

// loseTerminal closes the master side, and returns the wrapped line's exit code.
func (term *terminal) loseTerminal() int {
	term.t.Helper()
	name := strings.TrimSpace(term.run(0, "cat tty").stdout)
	slave, err := os.OpenFile(name, os.O_WRONLY|syscall.O_NOCTTY, 0)
	if err != nil {
		term.t.Fatal(err)
	}
	defer slave.Close()
	_ = term.pty.Close()
	// A read in progress keeps the master open until there is output.
	_, _ = slave.WriteString("\r")

	timer := time.AfterFunc(patience, func() { _ = term.process.Process.Kill() })
	_ = term.process.Wait()
	if !timer.Stop() {
		term.t.Fatal("it outlived its terminal")
	}
	return term.process.ProcessState.ExitCode()
}

// A hangup signal would make the exit code 1.
func TestTheExplorerEndsWithItsInputAndSavesItsLoad(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{Instances: 60_000, QPS: 10})
	term := m.openWrapped(explorer() + " --view instances").sees("Not a total yet")
	if code := term.loseTerminal(); code != 0 {
		t.Errorf("exit %d", code)
	}
	saved, _ := filepath.Glob(m.home + "/.cache/alicost/*/*/dataset=instances/month=" + closedMonth().String() + "/*.part")
	if len(saved) == 0 {
		t.Error("the unfinished load was not saved")
	}
}

func TestAPipedBillLeavesTheKeysToTheTerminalUntilThatIsLost(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	m.write("bill.csv", "账期,产品Code,实例ID,应付金额,币种\n2025-03,ecs,i-1,12.50,CNY\n")
	term := m.openWrapped("cat bill.csv | alicost --file -").sees("12.50").press("?").sees("esc close")
	if code := term.loseTerminal(); code != 0 {
		t.Errorf("exit %d", code)
	}
}

func TestTheEndOfInputIsNoticedAfterASuspension(t *testing.T) {
	t.Parallel()
	// With job control, the shell goes on once the explorer has stopped. Its own
	// exit code says only that it could not take the terminal back.
	job := "(" + explorer() + "; echo exit $? > code)"
	term := newMachine(t).serve(demo.Options{}).openWrapped("set -m; " + job + "; echo paused; read line; fg")
	term.sees("final").press("\x1a").sees("paused").press("\n").sees("1 Bill").press("2").sees("Instance rows")
	term.loseTerminal()
	term.run(0, "cat code").says("exit 0")
}

func TestSuspendingWithNoShellToResumeLeavesTheExplorerReading(t *testing.T) {
	t.Parallel()
	term := newMachine(t).serve(demo.Options{}).openWrapped(explorer()).sees("final")
	term.press("\x1a2").sees("Instance rows").press("3").sees("Amortized cost of")
	if code := term.loseTerminal(); code != 0 {
		t.Errorf("exit %d", code)
	}
}
