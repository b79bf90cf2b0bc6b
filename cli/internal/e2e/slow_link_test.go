//go:build unix

package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

// The rules are tested on a false clock in package tty. These show that the program is wired to it.

func TestAKeyInTwoPiecesIsOneKey(t *testing.T) {
	skipUnlessAll(t)
	t.Parallel()
	term := newMachine(t).serve(demo.Options{}).open(explorer(), 80, 24).sees("final", " 1/")
	term.press("\x1b")
	time.Sleep(500 * time.Millisecond)
	term.press("[B").sees(" 2/", closedMonth().String()).press("?").sees("This page").press("\x1b").sees("PRODUCT")
}

func TestLateRepliesDoNotReachTheShell(t *testing.T) {
	skipUnlessAll(t)
	t.Parallel()
	line := explorer() + `; echo ended; read -r typed; echo "read <$typed>"`
	term := newMachine(t).serve(demo.Options{}).open(line, 80, 24).sees("1 Bill").press("q")
	term.until("its end", func(string) bool { return strings.Contains(term.sent(), "\x1b[?1049l") })
	time.Sleep(600 * time.Millisecond)
	term.press(strings.Repeat("\x1b[?62;4c", strings.Count(term.sent(), "\x1b[c")))
	term.sees("ended").press("ls\n").sees("read <ls>")
}
