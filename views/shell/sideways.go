package shell

import (
	"slices"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// sideways lets the keys that point left and right move between a pivot's columns,
// where they would otherwise leave it.
func (m *Model) sideways(key string, names []keymap.Action) []keymap.Action {
	var instead keymap.Action
	switch {
	case (key == "left" || key == "h") && slices.Contains(names, keymap.Back):
		instead = list.ColumnLeft
	case (key == "right" || key == "l") && slices.Contains(names, keymap.Open):
		instead = list.ColumnRight
	}
	if offer, found := m.offers().Find(instead); found && offer.IsAvailable() {
		return []keymap.Action{instead}
	}
	return names
}

// PickAcross implements list.AcrossPicker. It offers months and days first, and
// nothing that the rows cannot be spread across.
func (m *Model) PickAcross(choose func(query.Dimension)) {
	m.PickDimension(choose)
	p, isPicker := m.overlay.(*picker)
	if !isPicker {
		return
	}
	q := m.currentQuestion().query
	all := p.choices
	p.title = m.Look().T("Spread across")
	p.choices = func() []views.Choice {
		choices := slices.DeleteFunc(all(), func(c views.Choice) bool {
			q.Across = query.Dimension(c.Name)
			return q.CheckAcross() != nil
		})
		first := []string{string(query.Quarter), string(query.Week), string(query.Day), string(query.Month)}
		rank := func(c views.Choice) int { return slices.Index(first, c.Name) }
		slices.SortStableFunc(choices, func(a, b views.Choice) int { return rank(b) - rank(a) })
		return choices
	}
}
