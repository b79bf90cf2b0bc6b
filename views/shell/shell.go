// Package shell is the explorer's root model: tabs, breadcrumb, status line and
// overlays. It routes keys and figures, and computes nothing.
package shell

import (
	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

// The smallest window that the explorer draws in.
const (
	minWidth  = 60
	minHeight = 15
)

// Model is the explorer.
type Model struct {
	config  Config
	session *Session
	// ticked is the profiles that are open, or about to be, and connections counts the attempts.
	ticked      []string
	connections int
	scope       views.Scope // its span is zero until the default month is settled
	tabs        []*tab
	current     int
	actions     action.List[*Model]

	overlay overlay
	message string
	// lastMessage is what the latest key has cleared.
	lastMessage string
	asker       asker
	link        link
	// typedAhead holds keys that wait for the figures that they are meant for.
	typedAhead []tea.Msg
	// commands collects work that was started during this update.
	commands []tea.Cmd

	width, height int
	pageHeight    int
	frame         tea.View
}

// New returns the explorer.
func New(config Config) *Model {
	// The given map may lack the actions that have come since the first release.
	if keys, refusal := NewKeys(config.Keys.Rebound()); refusal == nil {
		config.Keys = keys
	}
	m := &Model{config: config, tabs: newTabs(), actions: actions(), scope: views.Scope{HideFree: config.HideFree}}
	if config.Session != nil {
		m.use(config.Session)
	}
	m.goTo(config.Start)
	return m
}

// Init implements tea.Model.
func (m *Model) Init() tea.Cmd { return m.finish(nil) }

// View implements tea.Model.
func (m *Model) View() tea.View { return m.frame }

// Update implements tea.Model.
func (m *Model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.KeyPressMsg, tea.PasteMsg:
		m.input(msg)
	case finished:
		msg()
	case rested, rowsChanged, answered:
		m.updateAsker(msg)
	case uv.PrimaryDeviceAttributesEvent, probeExpired:
		m.link.update(msg)
	default:
		m.broadcast(msg)
	}
	return m, m.finish(msg)
}

// finished is the end of background work, to be run on the UI loop.
type finished func()

func (m *Model) start(command tea.Cmd) { m.commands = append(m.commands, command) }

// finish asks for whatever the update made necessary, and draws.
func (m *Model) finish(cause tea.Msg) tea.Cmd {
	m.ask()
	for len(m.typedAhead) > 0 && !m.asker.awaited {
		next := m.typedAhead[0]
		m.typedAhead = m.typedAhead[1:]
		m.route(next)
		m.ask()
	}
	m.publish(cause)
	commands := m.commands
	m.commands = nil
	return tea.Batch(commands...)
}

func (m *Model) notify(notices []data.Phrase) {
	for _, notice := range notices {
		if m.message != "" {
			m.message += " "
		}
		m.message += m.Look().Say(notice)
	}
}

// Look implements views.Host.
func (m *Model) Look() views.Look { return m.config.Look }

// Keys implements views.Host.
func (m *Model) Keys() *keymap.Map { return m.config.Keys }

// Size implements views.Host. Pages measure themselves even in a window that is too small to show them.
func (m *Model) Size() (width, height int) {
	if m.width < minWidth || m.height < minHeight {
		return minWidth, minHeight
	}
	return m.width, m.pageHeight
}

// Tell implements views.Host.
func (m *Model) Tell(message string) { m.message = message }

// Inspect implements views.Host.
func (m *Model) Inspect(title string, fields []report.Field) {
	content := func(width int) []string { return fieldLines(m.Look(), fields, width) }
	m.overlay = &sheet{shell: m, title: title, content: content}
}

func fieldLines(look views.Look, fields []report.Field, width int) []string {
	nameWidth := 0
	for _, f := range fields {
		nameWidth = max(nameWidth, min(ui.Width(f.Name), width*2/3))
	}
	var lines []string
	for _, f := range fields {
		if f.Name == "" {
			lines = append(lines, "", look.Strong.Paint(f.Value))
			continue
		}
		value := ui.Wrap(ui.Clean(f.Value), width-nameWidth-2, ui.Ink{})
		lines = append(lines, ui.Beside([]string{look.Quiet.Paint(ui.Left(f.Name, nameWidth))}, nameWidth+2, value)...)
	}
	return lines
}
