package shell

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
)

const demoKey = "d"

// welcome is the screen of someone who has no credentials yet.
func (m *Model) welcome() []string {
	look := m.Look()
	width := min(m.width-4, 72)
	code := func(line string) string { return "  " + look.Accent.Paint(line) }
	demo := look.Selected.Paint(" "+demoKey+" ") + " " + look.T("Look around a simulated company")
	quit := hint{m.Keys().Key(keymap.Quit), look.T("quit")}
	lines := slices.Concat(
		[]string{look.Strong.Paint("alicost") + "  " + look.Quiet.Paint(look.T("a cost explorer for Alibaba Cloud")), ""},
		ui.Wrap(look.T("No credentials were found. Set an access key:"), width, ui.Ink{}),
		[]string{code("export ALIBABA_CLOUD_ACCESS_KEY_ID=..."), code("export ALIBABA_CLOUD_ACCESS_KEY_SECRET=..."), ""},
		ui.Wrap(look.T("Or use a profile of the aliyun CLI, or an exported bill:"), width, ui.Ink{}),
		[]string{code("aliyun configure"), code("alicost --file bill.csv"), ""},
		[]string{demo + "   " + quit.draw(look)},
		ui.Wrap(m.message, width, look.Warning),
	)
	return append(make([]string, max(0, m.height-len(lines))/3), ui.Indent(lines, max(2, (m.width-56)/2))...)
}

func (m *Model) welcomeKey(key tea.KeyPressMsg, action keymap.Action) {
	switch {
	case key.String() == demoKey:
		m.connect("")
	case action == keymap.Quit:
		m.start(tea.Quit)
	}
}
