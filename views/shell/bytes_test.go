package shell

import (
	"bytes"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/ui"
)

// wire counts what Bubble Tea's own renderer sends for each frame of 120×40.
type wire struct {
	sent     bytes.Buffer
	renderer *uv.TerminalRenderer
	screen   uv.ScreenBuffer
}

func newWire() *wire {
	w := &wire{screen: uv.NewScreenBuffer(120, 40)}
	w.renderer = uv.NewTerminalRenderer(&w.sent, []string{"TERM=xterm-256color", "CLICOLOR_FORCE=1", "TTY_FORCE=1"})
	w.renderer.SetFullscreen(true)
	w.renderer.SetRelativeCursor(false)
	w.renderer.SetTabStops(-1)
	return w
}

func (w *wire) cost(p *person) int {
	w.sent.Reset()
	w.screen.Clear()
	uv.NewStyledString(p.View().Content).Draw(w.screen, w.screen.Bounds())
	w.renderer.Render(w.screen.RenderBuffer)
	if err := w.renderer.Flush(); err != nil {
		p.t.Fatal(err)
	}
	return w.sent.Len()
}

func TestAMoveAndItsPickingOutEachFitASlowLink(t *testing.T) {
	// A row with Chinese in it is repainted whole.
	for _, language := range sample(1, []ui.Language{ui.Chinese, ui.English}) {
		checkMoves(t, language)
	}
}

func checkMoves(t *testing.T, language ui.Language) {
	const budget = 500
	explore(t, demo.Options{}, func(c *Config) { c.Look.Look = ui.NewLook(ui.Auto, language, false) }, func(p *person) {
		p.send(tea.WindowSizeMsg{Width: 120, Height: 40})
		w := newWire()
		for _, page := range []struct {
			name, keys string
			moves      int
			picks      bool
		}{
			{"Bill", "", 14, true},
			{"Days", "d", 10, false},
			{"a pivot by month", "esc P enter", 14, true},
			{"a pivot by day", "esc P down enter", 14, true},
			{"an instance", "2 / l l m - f i n e enter enter enter", 1, true},
		} {
			p.press(page.keys)
			w.cost(p)
			var dearestMove, dearestPick int
			for range page.moves {
				p.send(keyPress("j"))
				dearestMove = max(dearestMove, w.cost(p.pass(100*time.Millisecond)))
				if !strings.Contains(w.sent.String(), "38;5;") {
					t.Fatal("the frames are measured without their colours")
				}
				dearestPick = max(dearestPick, w.cost(p.wait()))
			}
			t.Logf("%s: %d bytes for a move, and %d when it rests", page.name, dearestMove, dearestPick)
			if dearestMove > budget || dearestPick > budget || page.picks != (dearestPick > 0) {
				t.Errorf("%s takes %d and %d bytes:\n%s", page.name, dearestMove, dearestPick, p.screen())
			}
		}
	})
}
