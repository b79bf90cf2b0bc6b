package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/charmbracelet/colorprofile"
	"golang.org/x/term"

	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

func locale(category string) string {
	return cmp.Or(os.Getenv("LC_ALL"), os.Getenv(category), os.Getenv("LANG"))
}

func isUTF8Locale() bool {
	name := strings.ToLower(locale("LC_CTYPE"))
	return strings.Contains(name, "utf-8") || strings.Contains(name, "utf8") || name == "" && runtime.GOOS == "windows"
}

// drawsUnicode rules out hardware terminals, and the Linux console, whose font
// lacks the partial blocks.
func drawsUnicode() bool {
	return isUTF8Locale() && os.Getenv("TERM") != "linux" && !isHardwareTerminal()
}

func isHardwareTerminal() bool {
	return strings.HasPrefix(os.Getenv("TERM"), "vt1") || strings.HasPrefix(os.Getenv("TERM"), "vt2")
}

// lacksColour holds for a terminal to which no colour would be sent. Charts then need their fills.
func lacksColour() bool {
	return isHardwareTerminal() || colorprofile.Env(os.Environ()) <= colorprofile.ASCII
}

// localeLanguage chooses Chinese only where the terminal can show it.
func localeLanguage() ui.Language {
	if strings.HasPrefix(locale("LC_MESSAGES"), "zh") && drawsUnicode() {
		return ui.Chinese
	}
	return ui.English
}

func multiplexer() string {
	switch {
	case os.Getenv("TMUX") != "":
		return "tmux"
	case os.Getenv("STY") != "":
		return "screen"
	}
	return ""
}

// meter is a progress bar on standard error. Off a terminal it only announces a long load.
type meter struct {
	out   io.Writer
	look  views.Look
	width int // 0 off a terminal
	next  time.Time
	drawn bool

	firstEstimate time.Time
	announced     bool
}

func (a *app) newMeter() *meter {
	width, _, _ := term.GetSize(int(os.Stderr.Fd()))
	// Quick work shows no bar at all.
	return &meter{out: a.stderr, look: a.look, width: width, next: time.Now().Add(200 * time.Millisecond)}
}

func (m *meter) show(label string, fraction float64) {
	if m.width == 0 || time.Now().Before(m.next) {
		return
	}
	m.next = time.Now().Add(100 * time.Millisecond)
	m.drawn = true
	done, rest := ui.Gauge(fraction, 24)
	fmt.Fprint(m.out, "\r"+m.look.Finish(ui.Left(done+rest+" "+label, min(m.width-1, 78))))
}

func (m *meter) showLoad(p loader.Progress) {
	m.announce(p)
	m.show(views.Progress(m.look, p))
}

// announce says once how long a long load will take, where no bar counts it down.
func (m *meter) announce(p loader.Progress) {
	const settling = 5 * time.Second
	switch {
	case m.width > 0 || m.announced || p.Remaining == 0:
	case m.firstEstimate.IsZero():
		m.firstEstimate = time.Now()
	// The estimate is rough until each part of the load has sent its first page.
	case time.Since(m.firstEstimate) > settling && p.Remaining > time.Minute-settling:
		m.announced = true
		fmt.Fprintln(m.out, "alicost: "+m.look.T("This will take about %s.", views.Duration(m.look, p.Remaining)))
	}
}

func (m *meter) clear() {
	if m.drawn {
		m.drawn = false
		fmt.Fprint(m.out, "\r"+strings.Repeat(" ", min(m.width-1, 78))+"\r")
	}
}
