package shell

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
)

var (
	cutFigure  = regexp.MustCompile(`[0-9],[0-9,.]*…|[0-9]\.[0-9]?… `)
	billHeader = regexp.MustCompile(`^ (\d{4}-\d\d)(?:  / product=(\w+))? +Payable · (?:final|provisional)`)
	billTotal  = regexp.MustCompile(`^ Payable ¥([\d,.]+)`)
)

func isNotGraphic(r rune) bool { return !unicode.IsGraphic(r) }

// checkFrame sees that the frame is the window's size and holds only text.
func (p *person) checkFrame() {
	p.t.Helper()
	lines := strings.Split(p.screen(), "\n")
	if len(lines) != p.height {
		p.t.Fatalf("%d lines in a window of %d", len(lines), p.height)
	}
	for _, line := range lines {
		fits := ansi.StringWidth(line) == p.width && ansi.StringWidthWc(line) == p.width
		if !fits || strings.ContainsFunc(line, isNotGraphic) {
			p.t.Fatalf("in a window of %d: %q", p.width, line)
		}
		if p.Look().ASCII && strings.ContainsFunc(line, func(r rune) bool {
			return r == '¥' || r == '·' || r >= 0x2010 && r < 0x2E80 && r != '“' && r != '”'
		}) {
			p.t.Fatalf("not ASCII: %q", line)
		}
	}
	for _, sequence := range strings.Split(p.View().Content, "\x1b")[1:] {
		if !strings.HasPrefix(strings.TrimLeft(strings.TrimPrefix(sequence, "["), "0123456789;"), "m") {
			p.t.Fatalf("an escape sequence other than a style: %.20q", sequence)
		}
	}
}

// tours visit every kind of page and overlay.
var tours = []string{
	"1", "w", "enter", "esc esc t", "i", "esc esc d", "enter", "esc esc v",
	"esc B", "esc ?", "esc b", "esc /", "esc :", "esc m", "esc y", "esc e enter",
	"esc 2", "enter", "enter", "d", "o", "a",
	"3", "p", "enter", "esc a",
	"4", "enter", "esc u",
	"5", "enter", "enter",
	"6", "enter", "esc 1 P enter", "esc",
}

func TestEveryScreenAtEverySize(t *testing.T) {
	t.Parallel()
	sizes := [][2]int{{60, 15}, {61, 16}, {79, 23}, {80, 24}, {97, 31}, {129, 17}, {130, 15}, {160, 45}, {251, 70}}
	for _, look := range []*ui.Look{
		ui.NewLook(ui.Auto, ui.English, false),
		ui.NewLook(ui.Light, ui.Chinese, false),
		ui.NewLook(ui.Mono, ui.English, true),
	} {
		explore(t, demo.Options{HostileText: true}, func(c *Config) {
			c.Look.Look = look
			c.Start.Span = data.Span{}
			c.Session.Budgets = []report.Budget{{Name: "all", Amount: data.Whole(1)}}
		}, func(p *person) {
			for _, keys := range tours {
				p.press(keys)
				for _, size := range sizes {
					p.send(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
					p.checkFrame()
					p.sees("DEMO")
					// A figure is whole or absent, never cut.
					if cut := cutFigure.FindString(p.screen()); cut != "" && p.overlay == nil {
						p.t.Errorf("%q is cut after %q:\n%s", cut, keys, p.screen())
					}
				}
			}
			p.send(tea.WindowSizeMsg{Width: 59, Height: 15})
			p.sees("60").lacks("DEMO").checkFrame()
		})
	}
}

func TestPagesLoadInAWindowWithNoRoomForThem(t *testing.T) {
	t.Parallel()
	for _, size := range [][2]int{{1, 1}, {100, 14}, {60, 15}} {
		explore(t, demo.Options{TwoCurrencies: true}, nil, func(p *person) {
			p.pageHeight = 0 // as before the first frame
			p.send(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
			for _, keys := range tours {
				p.press(keys).checkFrame()
			}
			p.send(tea.WindowSizeMsg{Width: 80, Height: 24})
			p.sees("DEMO").checkFrame()
		})
	}
}

func TestHostileNamesStayInTheirCells(t *testing.T) {
	t.Parallel()
	explore(t, demo.Options{HostileText: true}, nil, func(p *person) {
		seen := map[string]bool{}
		for line := range p.server.Ledger().Instances(november) {
			isHostile := len(line.Name) >= 1000 || strings.ContainsFunc(line.Name, isNotGraphic)
			if seen[line.ID] || !isHostile {
				continue
			}
			seen[line.ID] = true
			p.press("2 / ctrl+u").write("instance=" + line.ID).press("enter")
			for _, keys := range []string{"b down down enter", "i", "esc y", "esc enter", "esc / ctrl+u tab", "esc"} {
				p.press(keys).checkFrame()
			}
		}
		if len(seen) == 0 {
			p.t.Fatal("the simulator has no hostile names")
		}
	})
}

// checkFigures recomputes a whole total from the ledger, for the month, filter
// and basis that the screen itself states.
func (p *person) checkFigures(totals map[string]data.Money) (checked bool) {
	lines := strings.Split(p.screen(), "\n")
	if len(lines) < 3 || p.width < 100 || p.current != 0 || len(p.tabs[0].stack) > 1 {
		return false
	}
	header := billHeader.FindStringSubmatch(lines[1])
	shown := billTotal.FindStringSubmatch(lines[2])
	if header == nil || shown == nil || len(p.result().Query.By) != 1 || p.result().Query.By[0] != "product" {
		return false
	}
	key := header[1] + header[2]
	if _, known := totals[key]; !known {
		month, _ := data.ParseMonth(header[1])
		for _, line := range p.server.Ledger().Settlements(month) {
			if header[2] == "" || line.Product == header[2] {
				totals[key] = totals[key].Add(line.Payable)
			}
		}
	}
	if shown[1] != totals[key].Grouped(2) {
		p.t.Fatalf("the ledger has %v:\n%s", totals[key], p.screen())
	}
	return true
}

// filterTheBill returns to the top of the first tab, and replaces its filter.
func (p *person) filterTheBill(filter string) {
	p.overlay = nil
	p.typedAhead = nil
	p.scope.Basis = report.Payable
	p.tabs[0].stack = nil
	p.showTab(0)
	p.send(keyPress("/"))
	p.send(keyPress("ctrl+u"))
	p.send(tea.PasteMsg{Content: filter})
	p.send(keyPress("enter"))
}

// deliverShuffled sends the waiting replies out of order, and returns those that it holds back.
func (p *person) deliverShuffled(late []tea.Msg, random *rand.Rand) []tea.Msg {
	synctest.Wait()
	for len(p.replies) > 0 {
		late = append(late, <-p.replies)
	}
	random.Shuffle(len(late), func(i, j int) { late[i], late[j] = late[j], late[i] })
	for len(late) > random.IntN(2) {
		p.send(late[0])
		late = late[1:]
	}
	return late
}

func TestMonkey(t *testing.T) {
	t.Chdir(t.TempDir())
	keys := strings.Fields(`1 1 1 1 2 3 4 5 tab j j k G g pgdown enter enter enter esc esc esc esc
		[ [ ] ] m b / s S c c z w t d o x v B a p M u A ! i y e r : ? ctrl+u 云 "`)
	checked := 0
	totals := map[string]data.Money{}
	for seed := range uint64(8) {
		faults := demo.Faults{Seed: seed, Rate: 0.05 * float64(seed%3), Persistent: seed%4 == 3}
		options := demo.Options{HostileText: true, Latency: 150 * time.Millisecond, Faults: faults}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			explore(t, options, nil, func(p *person) {
				random := rand.New(rand.NewPCG(seed, 1))
				var late []tea.Msg
				for range 900 {
					switch n := random.IntN(100); {
					case n < 3:
						p.send(tea.WindowSizeMsg{Width: 1 + random.IntN(220), Height: 1 + random.IntN(60)})
					case n < 7:
						p.filterTheBill([]string{"product=ecs", "product=rds", ""}[n%3])
					case n < 45:
						p.send(keyPress(keys[random.IntN(len(keys))]))
					case n < 60:
						time.Sleep(time.Duration(random.IntN(400)) * time.Millisecond)
					default:
						late = p.deliverShuffled(late, random)
					}
					p.checkFrame()
					if p.checkFigures(totals) {
						checked++
					}
				}
			})
		})
	}
	if checked < 100 {
		t.Errorf("only %d frames showed a total to check", checked)
	}
}
