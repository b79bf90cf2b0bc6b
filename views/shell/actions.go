package shell

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views/internal/action"
)

type shellAction = action.Action[*Model]

// actions returns what the shell does itself, whatever the page.
func actions() action.List[*Model] {
	return slices.Concat(viewActions(), askActions(), anywhereActions(), noteActions())
}

func viewActions() action.List[*Model] {
	var all action.List[*Model]
	for place, v := range allViews() {
		key := action.Key{Name: v.name, Keys: []string{v.key}, Section: action.Views, Help: v.title}
		all = append(all, shellAction{Key: key, Do: action.Plainly(func(m *Model) { m.showTab(place) })})
	}
	return append(all,
		shellAction{
			Key: action.Key{Name: keymap.NextView, Keys: []string{"tab"}, Section: action.Views, Help: data.Say("Next view")},
			Do:  action.Plainly(func(m *Model) { m.showTab(m.current + 1) }),
		},
		shellAction{
			Key: action.Key{
				Name: keymap.PreviousView, Keys: []string{"shift+tab"}, Section: action.Views, Help: data.Say("Previous view"),
			},
			Do: action.Plainly(func(m *Model) { m.showTab(m.current - 1) }),
		},
		shellAction{
			Key: action.Key{
				Name: keymap.Back, Keys: []string{"esc", "h", "left"}, Section: action.Move,
				Hint: data.Say("back"), Help: data.Say("Back; clear the filter"),
			},
			Do: action.Plainly((*Model).back),
		},
	)
}

func askActions() action.List[*Model] {
	key := func(name keymap.Action, key string, hint, help data.Phrase) action.Key {
		return action.Key{Name: name, Keys: []string{key}, Section: action.Ask, Hint: hint, Help: help}
	}
	var noHint data.Phrase
	return action.List[*Model]{
		{
			Key: key(keymap.Earlier, "[", noHint, data.Say("Earlier period")),
			Do:  action.Plainly(func(m *Model) { m.stepPeriod(-1) }),
		},
		{
			Key: key(keymap.Later, "]", noHint, data.Say("Later period")),
			Do:  action.Plainly(func(m *Model) { m.stepPeriod(1) }), Unavailable: (*Model).hasNoLaterPeriod,
		},
		{
			Key: key(keymap.Month, "m", data.Say("month"), data.Say("Pick the period")),
			Do:  action.Plainly((*Model).pickOwnPeriod),
		},
		{
			Key: key(keymap.Filter, "/", data.Say("filter"), data.Say("Filter")),
			Do:  action.Plainly((*Model).openFilter),
		},
		{
			Key: key(keymap.Basis, "c", data.Say("basis"), data.Say("Next cost basis")),
			Do:  action.Plainly((*Model).nextBasis),
		},
		{
			Key: key(keymap.HideZero, "z", noHint, data.Say("Hide or show free rows")),
			Do:  action.Plainly(func(m *Model) { m.scope.HideFree = !m.scope.HideFree }),
		},
	}
}

func anywhereActions() action.List[*Model] {
	key := func(name keymap.Action, key string, hint, help data.Phrase) action.Key {
		waits := name == keymap.Copy || name == keymap.Export
		return action.Key{Name: name, Keys: []string{key}, Section: action.Anywhere, Hint: hint, Help: help, WaitsForRows: waits}
	}
	return action.List[*Model]{
		{
			Key: key(keymap.Copy, "y", data.Say("copy"), data.Say("Copy ID, table or command")),
			Do:  action.Plainly((*Model).pickCopy), Unavailable: (*Model).hasNoFigures,
		},
		{
			Key: key(keymap.Export, "e", data.Say("export"), data.Say("Export to a file")),
			Do:  action.Plainly((*Model).pickExport), Unavailable: (*Model).hasNoFigures,
		},
		{
			Key: key(keymap.Refresh, "r", data.Say("retry"), data.Say("Refresh, or resume")),
			Do:  action.Plainly((*Model).refresh),
		},
		{
			Key: key(leaveOut, "L", data.Phrase{}, data.Say("Leave out the accounts that failed")),
			Do:  action.Plainly((*Model).leaveOutMissing), Unavailable: (*Model).hasNoneToLeaveOut,
		},
		{
			Key: key(keymap.Palette, ":", data.Say("commands"), data.Say("Command palette")),
			Do:  action.Plainly((*Model).openPalette),
		},
		{
			Key: key(keymap.Help, "?", data.Say("help"), data.Say("Help")),
			Do:  action.Plainly((*Model).openHelp),
		},
		{
			Key: key(keymap.Suspend, "ctrl+z", data.Phrase{}, data.Say("Suspend")),
			Do:  func(*Model) tea.Cmd { return tea.Suspend },
		},
		{
			Key: key(keymap.Quit, "q", data.Say("quit"), data.Say("Quit")),
			Do:  func(*Model) tea.Cmd { return tea.Quit },
		},
	}
}

func (m *Model) hasNoFigures() data.Phrase {
	if m.result() == nil {
		return data.Say("There are no rows here.")
	}
	return data.Phrase{}
}

func (m *Model) nextBasis() {
	bases := report.Bases()
	current := max(0, slices.Index(bases, m.scope.Basis))
	m.scope.Basis = bases[(current+1)%len(bases)]
	if q := m.currentQuestion().query; !q.TakesBasis() || q.Basis != m.scope.Basis {
		m.Tell(m.Look().T("Cost basis for Bill, Instances and Changes: %s.", m.Look().Say(m.scope.Basis.Title())))
	}
}
