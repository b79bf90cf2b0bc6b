package shell

import (
	"flag"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

var (
	today    = time.Date(2026, 12, 20, 10, 0, 0, 0, data.BillingZone)
	december = data.MonthOf(today)
	november = december - 1
)

func TestMain(m *testing.M) {
	// With so small a heap, the tests would spend much of their time collecting. Benchmarks keep the program's setting.
	if flag.Parse(); flag.Lookup("test.bench").Value.String() == "" {
		debug.SetGCPercent(400)
	}
	os.Exit(m.Run())
}

// person drives the explorer over the simulator, on a fake clock.
type person struct {
	*Model
	t       *testing.T
	server  *demo.Server
	replies chan tea.Msg
	work    sync.WaitGroup
	raw     []string // what went to the terminal outside frames
	keys    int
	quit    bool

	styled, plain string // the last frame that was looked at
}

func newSession(t testing.TB, options demo.Options) (*Session, *demo.Server) {
	options.Now = func() time.Time { return today }
	server := demo.New(options)
	source, err := bss.New(bss.Config{Keys: demo.Key(), Endpoint: "http://127.0.0.1:1", Transport: server.Transport()})
	if err != nil {
		t.Fatal(err)
	}
	return &Session{Loader: loader.New(source, loader.Options{Now: options.Now}), Demo: true, Flags: []string{"--demo"}}, server
}

func newConfig(session *Session) Config {
	keys, _ := keymap.New(nil)
	return Config{Look: views.Look{Look: ui.NewLook(ui.Auto, ui.English, false)}, Keys: keys, Session: session,
		Now: func() time.Time { return today }, Start: Bookmark{Span: data.Only(november)}}
}

// explore starts at 100×30 in November, unless adjust says otherwise.
func explore(t *testing.T, options demo.Options, adjust func(*Config), steps func(p *person)) {
	synctest.Test(t, func(t *testing.T) {
		session, server := newSession(t, options)
		config := newConfig(session)
		if adjust != nil {
			adjust(&config)
		}
		p := &person{Model: New(config), t: t, server: server, replies: make(chan tea.Msg, 10_000)}
		defer func() {
			session.Loader.Close()
			if p.session != nil {
				p.session.Loader.Close()
			}
			p.work.Wait()
		}()
		p.launch(p.Init())
		p.send(tea.WindowSizeMsg{Width: 100, Height: 30})
		steps(p)
	})
}

func (p *person) launch(command tea.Cmd) {
	if command != nil {
		p.work.Go(func() { p.replies <- command() })
	}
}

func (p *person) send(msg tea.Msg) {
	switch msg := msg.(type) {
	case nil:
	case tea.BatchMsg:
		for _, command := range msg {
			p.launch(command)
		}
	case tea.RawMsg:
		p.raw = append(p.raw, msg.Msg.(string))
	case tea.QuitMsg:
		p.quit = true
	default:
		_, command := p.Update(msg)
		p.launch(command)
	}
}

// pass delivers all that happens in the given time.
func (p *person) pass(duration time.Duration) *person {
	for end := time.After(duration); ; {
		select {
		case msg := <-p.replies:
			p.send(msg)
		case <-end:
			return p
		}
	}
}

// wait lets everything that is under way finish.
func (p *person) wait() *person {
	for p.pass(time.Second); p.asker.progress.Loading || p.asker.outdated || p.asker.awaited && p.session != nil; {
		p.pass(time.Second)
	}
	return p
}

func keyPress(name string) tea.KeyPressMsg {
	special := map[string]rune{
		"enter":  tea.KeyEnter,
		"esc":    tea.KeyEscape,
		"tab":    tea.KeyTab,
		"down":   tea.KeyDown,
		"pgdown": tea.KeyPgDown,
		"pgup":   tea.KeyPgUp,
	}
	if code, isSpecial := special[name]; isSpecial {
		return tea.KeyPressMsg{Code: code}
	}
	if name == "shift+tab" {
		return tea.KeyPressMsg{Code: tea.KeyTab, Mod: tea.ModShift}
	}
	if letter, isControl := strings.CutPrefix(name, "ctrl+"); isControl {
		return tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
	}
	return tea.KeyPressMsg{Code: []rune(name)[0], Text: name}
}

// press waits before and after each of the space-separated keys.
func (p *person) press(keys string) *person {
	for key := range strings.FieldsSeq(keys) {
		p.keys++
		p.wait().send(keyPress(key))
	}
	return p.wait()
}

// write types into a prompt, which does not count as keys.
func (p *person) write(text string) *person {
	for _, r := range text {
		p.send(keyPress(string(r)))
	}
	return p.wait()
}

func (p *person) screen() string {
	if content := p.View().Content; content != p.styled {
		p.styled = content
		p.plain = ansi.Strip(content)
	}
	return p.plain
}

// sees looks for one line that holds all the texts.
func (p *person) sees(texts ...string) *person {
	p.t.Helper()
	for line := range strings.SplitSeq(p.screen(), "\n") {
		found := true
		for _, text := range texts {
			found = found && strings.Contains(line, text)
		}
		if found {
			return p
		}
	}
	p.t.Fatalf("no line holds %q:\n%s", texts, p.screen())
	return p
}

func (p *person) lacks(text string) *person {
	p.t.Helper()
	if strings.Contains(p.screen(), text) {
		p.t.Fatalf("%q is on screen:\n%s", text, p.screen())
	}
	return p
}

func (p *person) calls(operation string) (n int) {
	for _, call := range p.server.Calls() {
		if call.Operation == operation {
			n++
		}
	}
	return n
}

// payable sums November's ledger by a key, and returns the key with the most.
func (p *person) payable(key func(demo.Line) string) (sums map[string]data.Money, most string) {
	sums = map[string]data.Money{}
	for line := range p.server.Ledger().Lines(november) {
		sums[key(line)] = sums[key(line)].Add(line.Payable)
	}
	for k, sum := range sums {
		if k != "" && (most == "" || sum.Cmp(sums[most]) > 0) {
			most = k
		}
	}
	return sums, most
}
