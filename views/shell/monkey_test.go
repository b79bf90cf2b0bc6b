package shell

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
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
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
)

var (
	cutFigure   = regexp.MustCompile(`[0-9],[0-9,.]*[…~]|[0-9]\.[0-9]?[…~] `)
	billHeader  = regexp.MustCompile(`^ (\d{4}-\d\d)(?:  / product=(\w+))? +Payable · (?:final|provisional)`)
	pivotHeader = regexp.MustCompile(`^ (\S+) › Across Month(?:  / product=(\w+))? +Payable · (?:final|provisional)`)
	billTotal   = regexp.MustCompile(`^ Payable ¥([\d,.]+)`)
)

// sample returns the first few cases of a sweep, unless all are asked for, as in CI.
func sample[T any](few int, all []T) []T {
	if os.Getenv("ALICOST_TEST_ALL") != "" {
		return all
	}
	return all[:few]
}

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
			return r == '¥' || r == '·' || r >= 0x2010 && r < 0x2E80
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
	"1", "V", "V", "V w", "enter", "esc esc t", "i", "esc esc d", "enter", "esc esc v",
	"esc B", "esc ?", "esc b", "esc /", "esc :", "esc m", "esc y", "esc e enter",
	"esc 2", "enter", "enter", "d", "o", "a",
	"3", "p", "enter", "esc a",
	"4", "enter", "esc u",
	"5", "enter", "enter",
	"6", "enter", "esc 1 P enter", "esc",
}

func TestEveryScreenAtEverySize(t *testing.T) {
	t.Parallel()
	sizes := sample(2, [][2]int{{60, 15}, {80, 24}, {160, 45}, {61, 16}, {79, 23}, {97, 31}, {129, 17}, {130, 15}, {251, 70}})
	for _, look := range sample(1, []*ui.Look{
		ui.NewLook(ui.Light, ui.Chinese, false),
		ui.NewLook(ui.Auto, ui.English, false),
		ui.NewLook(ui.Mono, ui.English, true),
	}) {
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
	for _, size := range sample(1, [][2]int{{1, 1}, {100, 14}, {60, 15}}) {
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
		var ids []string
		for line := range p.server.Ledger().Instances(november) {
			isHostile := len(line.Name) >= 1000 || strings.ContainsFunc(line.Name, isNotGraphic)
			if isHostile && !slices.Contains(ids, line.ID) {
				ids = append(ids, line.ID)
			}
		}
		if len(ids) == 0 {
			p.t.Fatal("the simulator has no hostile names")
		}
		for _, id := range sample(1, ids) {
			p.press("2 / ctrl+u").write("instance=" + id).press("enter")
			for _, keys := range []string{"b down down enter", "i", "esc y", "esc enter", "esc / ctrl+u tab", "esc"} {
				p.press(keys).checkFrame()
			}
		}
	})
}

// monkey presses keys without waiting.
type monkey struct {
	*person
	random *rand.Rand
	totals map[string]data.Money // of the bill, by months and product
	prices map[string]data.Money // of the subscriptions, by ID
}

// checkBill recomputes a whole total from the ledger, for the months, filter
// and basis that the screen itself states. It is false if the screen has none.
func (m *monkey) checkBill(header *regexp.Regexp) bool {
	lines := strings.Split(m.screen(), "\n")
	if len(lines) < 3 || m.width < 100 {
		return false
	}
	stated, shown := header.FindStringSubmatch(lines[1]), billTotal.FindStringSubmatch(lines[2])
	if stated == nil || shown == nil {
		return false
	}
	if q := m.result().Query; q.Kind != report.Bill || len(q.By) != 1 || q.By[0] != "product" {
		return false
	}
	key := stated[1] + stated[2]
	if _, known := m.totals[key]; !known {
		span, _ := data.ParseSpan(stated[1], today)
		for _, month := range span.Months() {
			for _, line := range m.server.Ledger().Settlements(month) {
				if stated[2] == "" || line.Product == stated[2] {
					m.totals[key] = m.totals[key].Add(line.Payable)
				}
			}
		}
	}
	if shown[1] != m.totals[key].Grouped(2) {
		m.t.Fatalf("the ledger has %v:\n%s", m.totals[key], m.screen())
	}
	return true
}

// checkRenewals holds each estimate of a whole list of what expires to the ledger's last order.
func (m *monkey) checkRenewals() (checked bool) {
	if m.result() == nil || !m.result().Status.Complete() {
		return false
	}
	for _, item := range m.result().Expiries().Items {
		if estimate, isKnown := item.Estimate.Value(); isKnown {
			if estimate != m.prices[item.ID] {
				m.t.Fatalf("%s is estimated at %v, but the ledger has %v:\n%s", item.ID, estimate, m.prices[item.ID], m.screen())
			}
			checked = true
		}
	}
	return checked
}

// check reports whether the frame had figures to hold to the ledger.
func (m *monkey) check() bool {
	m.checkFrame()
	return m.checkBill(billHeader) || m.checkBill(pivotHeader) || m.checkRenewals()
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

// monkeyKeys has the key of every action that stays in the explorer, so no new view or
// page escapes. Those that lead back, or to figures that can be checked, come more often.
func monkeyKeys() []string {
	keys := strings.Fields(`1 1 1 j enter enter esc esc esc [ ] c ctrl+u 云 "`)
	bound, _ := NewKeys(nil)
	for _, section := range bound.Sections {
		for _, binding := range section.Bindings {
			if !slices.Contains([]keymap.Action{keymap.Quit, keymap.Suspend}, binding.Action) {
				keys = append(keys, binding.Keys[0])
			}
		}
	}
	return keys
}

// play returns how many frames had figures to check.
func (m *monkey) play(steps int) (checked int) {
	keys := monkeyKeys()
	var late []tea.Msg
	for range steps {
		switch n := m.random.IntN(100); {
		case n < 3:
			m.send(tea.WindowSizeMsg{Width: 1 + m.random.IntN(220), Height: 1 + m.random.IntN(60)})
		case n < 9:
			m.filterTheBill([]string{"product=ecs", "product=rds", ""}[m.random.IntN(3)])
			// From there, on to a pivot or to what expires.
			for key := range strings.FieldsSeq([]string{"", "", "", "", "P enter", "6"}[n-3]) {
				m.send(keyPress(key))
			}
		case n < 45:
			m.send(keyPress(keys[m.random.IntN(len(keys))]))
		case n < 60:
			time.Sleep(time.Duration(m.random.IntN(400)) * time.Millisecond)
		default:
			late = m.deliverShuffled(late, m.random)
		}
		if m.check() {
			checked++
		}
	}
	for _, msg := range late {
		m.send(msg)
	}
	return checked
}

// comeToRest sees that, whatever went before, the bill, its pivot and what expires still load and are right.
func (m *monkey) comeToRest() {
	m.server.SetFaults(demo.Faults{})
	m.send(tea.WindowSizeMsg{Width: 120, Height: 40})
	m.scope.Span = data.Only(november)
	for i := range m.tabs {
		m.tabs[i].stack = nil
	}
	m.filterTheBill("")
	for _, keys := range []string{"", "P enter", "6"} {
		m.press(keys + " r")
		if !m.check() {
			m.t.Errorf("no figure to check in\n%s", m.screen())
		}
	}
}

func TestMonkey(t *testing.T) {
	t.Chdir(t.TempDir())
	checked := 0
	seeds := sample(1, []uint64{0, 1, 2, 3, 4, 5, 6, 7})
	for _, seed := range seeds {
		faults := demo.Faults{Seed: seed, Rate: 0.05 * float64(seed%3), Persistent: seed%4 == 3}
		options := demo.Options{HostileText: true, Latency: 150 * time.Millisecond, Faults: faults}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			explore(t, options, nil, func(p *person) {
				m := &monkey{person: p, random: rand.New(rand.NewPCG(seed, 1))}
				m.totals, m.prices = map[string]data.Money{}, map[string]data.Money{}
				for s := range p.server.Ledger().Subscriptions() {
					m.prices[s.ID] = s.Price
				}
				checked += m.play(900)
				m.comeToRest()
			})
		})
	}
	if checked < 13*len(seeds) {
		t.Errorf("only %d frames showed a figure to check", checked)
	}
}
