package shell

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
)

const leaveOut keymap.Action = "leave-out"

// use switches to a session, and forgets the figures of the one before.
func (m *Model) use(session *Session) {
	old := m.session
	m.session = session
	m.ticked = m.openProfiles()
	m.scope.Files = session.Files
	m.scope.Budgets = session.Budgets
	m.scope.Categories = session.Categories
	m.scope.PaysBy = session.PaysBy
	if old != nil {
		m.start(retire(old, m.asker.watch.Close, session))
		for _, t := range m.tabs {
			t.stack = nil
		}
		m.showTab(m.current)
	}
	m.asker = asker{watch: session.Sources().Watch(), stamp: m.asker.stamp + 1}
	m.start(m.asker.listen())
	m.notify(session.Notices)
}

// retire stops the loads of a session. A group's loaders stay open, as the next may share them.
func retire(old *Session, closeWatch func(), next *Session) tea.Cmd {
	return func() tea.Msg {
		closeWatch()
		if old.Group == nil {
			old.Loader.Close()
		}
		for _, l := range old.Group.Loaders() {
			if !slices.Contains(next.Group.Loaders(), l) {
				l.Shrink()
			}
		}
		return nil
	}
}

func (m *Model) openProfiles() []string {
	if m.session == nil {
		return nil
	}
	var profiles []string
	for _, member := range m.session.Group {
		if slices.Contains(m.config.Profiles, member.Profile) {
			profiles = append(profiles, member.Profile)
		}
	}
	return profiles
}

func (m *Model) connect(profile string) {
	connect := m.config.Connect
	m.switchTo(func() (*Session, error) { return connect(profile) })
}

func (m *Model) connectAll(profiles []string) {
	connectAll := m.config.ConnectAll
	m.ticked = profiles
	m.switchTo(func() (*Session, error) { return connectAll(profiles) })
}

func (m *Model) switchTo(open func() (*Session, error)) {
	m.connections++
	attempt := m.connections
	m.start(func() tea.Msg {
		session, err := open()
		return finished(func() {
			switch {
			case attempt != m.connections: // a later choice stands
			case err == nil:
				m.use(session)
			default:
				m.ticked = m.openProfiles()
				m.Tell(m.Look().Sentence(err))
			}
		})
	})
}

// profileChoices offers each profile alone, and a tick to open it beside the others.
func (m *Model) profileChoices() []views.Choice {
	look := m.Look()
	var choices []views.Choice
	for _, profile := range m.config.Profiles {
		choose := func() { m.connect(profile) }
		choices = append(choices, views.Choice{Name: "profile " + profile, Detail: look.T("Switch profile"), Choose: choose})
	}
	// Keys from the environment are no profile, so nothing can be opened beside them.
	if m.config.ConnectAll == nil || len(m.config.Profiles) < 2 || len(m.ticked) == 0 {
		return choices
	}
	for _, profile := range m.config.Profiles {
		detail := "[ ] " + look.T("Add this profile")
		if slices.Contains(m.ticked, profile) {
			detail = "[x] " + look.T("Leave this profile out")
		}
		choices = append(choices, views.Choice{Name: "tick " + profile, Detail: detail, Choose: func() { m.tick(profile) }})
	}
	return choices
}

func (m *Model) tick(profile string) {
	switch {
	case !slices.Contains(m.ticked, profile):
		m.connectAll(append(slices.Clone(m.ticked), profile))
	case len(m.ticked) == 1:
		m.Tell(m.Look().T("One profile has to stay."))
	default:
		m.connectAll(slices.DeleteFunc(slices.Clone(m.ticked), func(other string) bool { return other == profile }))
	}
}

// missingProfiles lists those that the figures on screen lack, unless that is all of them.
func (m *Model) missingProfiles() []string {
	if m.session == nil || m.result() == nil || m.config.ConnectAll == nil {
		return nil
	}
	var names []string
	for _, payer := range m.result().Missing() {
		names = append(names, payer.Name)
	}
	if len(names) >= len(m.ticked) {
		return nil
	}
	return names
}

func (m *Model) hasNoneToLeaveOut() data.Phrase {
	if len(m.missingProfiles()) == 0 {
		return data.Say("No account is missing.")
	}
	return data.Phrase{}
}

func (m *Model) leaveOutMissing() {
	missing := m.missingProfiles()
	m.connectAll(slices.DeleteFunc(slices.Clone(m.ticked), func(name string) bool { return slices.Contains(missing, name) }))
}

// absences says who is missing from the figures, what can be done, and why.
func (m *Model) absences() []string {
	missing := m.missingProfiles()
	if len(missing) == 0 {
		return nil
	}
	look := m.Look()
	keys := m.Keys()
	names := strings.Join(missing, ", ")
	all := []string{look.T("Every total is partial, without %s. %s leaves it out, %s tries again.",
		names, keys.Key(leaveOut), keys.Key(keymap.Refresh))}
	for _, err := range m.result().WhyMissing() {
		all = append(all, look.Sentence(err))
	}
	return all
}

// firstGrouping opens Bill by payer where there are several.
func (m *Model) firstGrouping(view keymap.Action) []query.Dimension {
	if view == keymap.Bill && m.session != nil && len(m.session.Group) > 1 {
		return []query.Dimension{query.Payer}
	}
	return nil
}
