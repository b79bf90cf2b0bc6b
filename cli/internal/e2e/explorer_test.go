//go:build unix

package e2e

import (
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

func explorer() string { return "alicost --month " + closedMonth().String() }

func TestTheDemoInAPseudoTerminal(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	m.server = demo.New(demo.Options{Quirks: demo.KnownQuirks()})
	term := m.open(explorer()+" --demo; echo exit $?", 80, 24).tour().sees("DEMO")
	term.press("2\r\r").sees("Billing items").resize(50, 10).sees("enlarge").resize(160, 45).sees("UNIT PRICE")
	term.press("/\x1b[200~华东\x1b[201~").sees("/ 华东").press("\x03").sees("exit 0")
}

func TestWithoutCredentialsTheDemoIsOffered(t *testing.T) {
	t.Parallel()
	newMachine(t).open("alicost", 80, 24).sees("ALIBABA_CLOUD_ACCESS_KEY_ID").press("d").sees("DEMO", "Elastic Compute Service")
}

func TestOldAndPlainTerminals(t *testing.T) {
	t.Parallel()
	colour := regexp.MustCompile(`\x1b\[[0-9;]*\b[349][0-8]\b[0-9;]*m`)
	reverse := regexp.MustCompile(`\x1b\[([0-9]+;)*7(;[0-9]+)*m`)
	for i, tc := range []struct {
		env               string
		ascii, isColoured bool
	}{
		{"TERM=vt100", true, false},
		{"TERM=screen", false, true},
		{"TERM=tmux-256color", false, true},
		{"TERM=linux", true, true},
		{"NO_COLOR=1", false, false},
		{"LANG=C", true, true},
		{"ALICOST_ASCII=true", true, true},
	} {
		t.Run(tc.env, func(t *testing.T) {
			if i > 0 {
				skipUnlessAll(t)
			}
			term := newMachine(t).serve(demo.Options{}).with(tc.env).open(explorer(), 80, 24).tour()
			if tc.ascii {
				term.sees("\n> ", " ^ ", " v ")
			} else {
				term.sees("\n▸ ", " ▲ ", " ▼ ")
			}
			sent := term.sent()
			hasGlyphs := strings.ContainsAny(sent, "█▆▸▲·›¥…")
			if colour.MatchString(sent) != tc.isColoured || !reverse.MatchString(sent) || tc.ascii && hasGlyphs {
				t.Errorf("coloured: %v, reversed: %v\n%s", colour.MatchString(sent), reverse.MatchString(sent), term.screen())
			}
		})
	}
}

// sane runs a line, then says whether the terminal's modes are as before.
func sane(line string) string {
	return `trap : INT; before=$(stty -g); ` + line + `; [ "$(stty -g)" = "$before" ] && echo modes restored`
}

func (term *terminal) isLeftSane() {
	term.t.Helper()
	term.sees("modes restored")
	sent := term.sent()
	for on, off := range map[string]string{"\x1b[?1049h": "\x1b[?1049l", "\x1b[?25l": "\x1b[?25h", "\x1b[?2004h": "\x1b[?2004l"} {
		if strings.LastIndex(sent, on) > strings.LastIndex(sent, off) {
			term.t.Errorf("%q is left on", on)
		}
	}
}

func (m *machine) pid() int {
	pid, _ := strconv.Atoi(strings.TrimSpace(m.run(0, "cat pid").stdout))
	return pid
}

func TestEveryWayOutLeavesTheTerminalSane(t *testing.T) {
	t.Parallel()
	for name, signal := range map[string]syscall.Signal{
		"q":         0,
		"\x03":      0,
		"term":      syscall.SIGTERM,
		"hangup":    syscall.SIGHUP,
		"interrupt": syscall.SIGINT,
	} {
		t.Run(name, func(t *testing.T) {
			if signal != syscall.SIGTERM {
				skipUnlessAll(t)
			}
			m := newMachine(t).serve(demo.Options{Instances: 60_000, QPS: 10})
			term := m.open(sane(`sh -c 'echo $$ > pid; exec `+explorer()+` --view instances'`), 80, 24).sees("Not a total yet")
			if signal == 0 {
				term.press(name)
			} else {
				_ = syscall.Kill(m.pid(), signal)
			}
			term.isLeftSane()
			if syscall.Kill(m.pid(), 0) == nil {
				t.Errorf("%q leaves the process behind", name)
			}
		})
	}
}

func TestALostConnectionEndsTheProgram(t *testing.T) {
	t.Parallel()
	term := newMachine(t).serve(demo.Options{}).open("exec "+explorer(), 80, 24).sees("final")
	// A read in progress would keep the pseudo-terminal open, so output must end it.
	_, _ = term.pty.WriteString("2")
	_ = term.pty.Close()
	_ = term.process.Process.Signal(syscall.SIGWINCH)
	timer := time.AfterFunc(patience, func() { _ = term.process.Process.Kill() })
	_ = term.process.Wait()
	if !timer.Stop() {
		t.Error("it outlived its terminal")
	}
}

func TestSuspendAndResume(t *testing.T) {
	t.Parallel()
	term := newMachine(t).serve(demo.Options{}).with("PS1=ready>").open("exec sh -i", 80, 24).sees("ready>")
	term.press("before=$(stty -g); " + explorer() + "\n").sees("final").press("\x1a").sees("Stopped")
	term.press(`[ "$(stty -g)" = "$before" ] && echo modes re"stored"` + "\n").isLeftSane()
	term.press("fg\n").sees("1 Bill", "final").press("2").sees("Instance rows")
}

func TestReboundKeysSavedViewsAndChinese(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	const teams = "[[view]]\nname = 'teams'\nview = 'instances'\nby = 'tag:team'\nbasis = 'list'\n"
	m.write(".config/alicost/config.toml", "lang = 'zh'\n[keys]\nhelp = 'H'\n"+teams)
	m.open(explorer()+" --view teams", 100, 30).sees("data platform", "官网价", "H 帮助").press("H").sees("ctrl+u")
}
