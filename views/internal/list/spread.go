package list

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

// The actions of a pivot.
const (
	Pivot       keymap.Action = "pivot"
	ColumnLeft  keymap.Action = "column-left"
	ColumnRight keymap.Action = "column-right"
)

// spreadActions are what a pivot's keys do on a list.
func spreadActions() action.List[*Model] {
	sideways := func(name keymap.Action, key string, hint, help data.Phrase) action.Action[*Model] {
		return action.Action[*Model]{
			Key: action.Key{
				Name: name, Keys: []string{key}, Section: action.Move, WaitsForRows: true,
				Hint: hint, Help: help,
			},
			Unavailable: func(*Model) data.Phrase { return data.Say("Only a pivot has columns to move between.") },
		}
	}
	spread := func(m *Model) {
		PickAcross(m.Host, func(d query.Dimension) { m.OpenPivot(m.Own, d) })
	}
	return action.List[*Model]{
		sideways(ColumnLeft, "<", data.Say("left"), data.Say("A pivot's column to the left")),
		sideways(ColumnRight, ">", data.Say("right"), data.Say("A pivot's column to the right")),
		{
			Key: action.Key{
				Name: Pivot, Keys: []string{"P"}, Section: action.Ask,
				Hint: data.Say("pivot"), Help: data.Say("Spread across months, or more"),
			},
			Do: action.Plainly(spread), Unavailable: (*Model).WhyNotSpread,
		},
	}
}

// AcrossPicker is a host with a picker of its own for what to spread rows across.
type AcrossPicker interface {
	PickAcross(choose func(query.Dimension))
}

// PickAcross asks what to spread rows across.
func PickAcross(host views.Host, choose func(query.Dimension)) {
	if picker, hasOwn := host.(AcrossPicker); hasOwn {
		picker.PickAcross(choose)
		return
	}
	host.PickDimension(choose)
}

// WhyNotSpread says why the rows make no pivot, or is empty.
func (m *Model) WhyNotSpread() data.Phrase { return m.Own.WhyNotSpread() }

// OpenPivot opens a query as a pivot, whose cells open as the list's rows do.
func (m *Model) OpenPivot(own report.Query, across query.Dimension) {
	own.Across = across
	own.Order = report.Order{}
	own.With = ""
	m.Host.Open(NewPage(m.Host, "", own, m.opener))
}
