package shell

import (
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

const (
	// loadingRate, in bytes a second, is what arriving rows may repaint. The
	// progress line comes on top.
	loadingRate = 5000
	// Keys that come faster than this are a key held down.
	repeatGap = 100 * time.Millisecond
	// A held key may have this many bytes on their way to the terminal.
	heldWindow = 3000
)

// link keeps a held key from queueing frames on a slow connection. The terminal
// is asked to identify itself; its reply proves that it has drawn all that came
// before. Until then, frames past the window are skipped. A terminal that has
// never replied is never waited for.
type link struct {
	lastKey     time.Time
	unconfirmed int // bytes sent for a held key
	probed      int // those that the open probe will confirm; 0 with none open
	replies     bool
	probes      int
}

type probeExpired struct{ probe int }

func (l *link) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case uv.PrimaryDeviceAttributesEvent:
		l.replies = true
		l.unconfirmed -= l.probed
		l.probed = 0
	case probeExpired:
		if msg.probe == l.probes && l.probed > 0 {
			l.replies = false
		}
	}
}

func (l *link) isFull() bool { return l.replies && l.probed > 0 && l.unconfirmed > heldWindow }

func (l *link) sent(bytes int) tea.Cmd {
	l.unconfirmed += bytes
	if l.probed > 0 || l.unconfirmed < heldWindow/2 {
		return nil
	}
	l.probed = l.unconfirmed
	l.probes++
	expired := probeExpired{l.probes}
	expiry := tea.Tick(3*time.Second, func(time.Time) tea.Msg { return expired })
	return tea.Batch(tea.Raw(ansi.RequestPrimaryDeviceAttributes), expiry)
}

// publish makes the model's state the next frame, unless the link is full.
func (m *Model) publish(cause tea.Msg) {
	now := time.Now()
	_, isKey := cause.(tea.KeyPressMsg)
	isHeld := now.Sub(m.link.lastKey) < repeatGap
	if isKey {
		m.link.lastKey = now
	}
	if _, resized := cause.(tea.WindowSizeMsg); m.link.isFull() && !resized {
		return
	}
	before := m.frame.Content
	m.frame = m.draw()
	cost := repainted(before, m.frame.Content)
	if _, isAnswer := cause.(answered); isAnswer {
		m.asker.restAfter(m.top().answer, now, time.Duration(cost)*time.Second/loadingRate)
	}
	if isHeld && isKey {
		m.start(m.link.sent(cost))
	}
}

// repainted estimates the bytes of a frame: those of the lines that changed.
func repainted(before, after string) int {
	old := strings.Split(before, "\n")
	cost := 0
	for i, line := range strings.Split(after, "\n") {
		if i >= len(old) || old[i] != line {
			cost += len(strings.TrimRight(line, " "))
		}
	}
	return cost
}
