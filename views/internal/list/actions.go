package list

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

// actions is a function because its handlers lead back to it.
func actions() action.List[*Model] {
	return slices.Concat(action.Moves((*Model).move), action.List[*Model]{
		{
			Key: action.Key{
				Name: keymap.Open, Keys: []string{"enter", "l", "right"}, Section: action.Move, WaitsForRows: true,
				Hint: data.Say("open"), Help: data.Say("Open the row"),
			},
			Do: action.Plainly((*Model).open), Unavailable: (*Model).lacksRows,
		},
		{
			Key: action.Key{
				Name: keymap.Group, Keys: []string{"b"}, Section: action.Ask,
				Hint: data.Say("group"), Help: data.Say("Group by"),
			},
			Do: action.Plainly((*Model).pickGrouping), Unavailable: (*Model).cannotGroup,
		},
		{
			Key: action.Key{
				Name: keymap.Sort, Keys: []string{"s"}, Section: action.Ask, WaitsForRows: true,
				Hint: data.Say("sort"), Help: data.Say("Sort by"),
			},
			Do: action.Plainly((*Model).pickOrder), Unavailable: (*Model).lacksRows,
		},
		{
			Key: action.Key{Name: keymap.Reverse, Keys: []string{"S"}, Section: action.Ask, Help: data.Say("Reverse the order")},
			Do:  action.Plainly((*Model).reverse), Unavailable: (*Model).lacksRows,
		},
		{
			Key: action.Key{
				Name: keymap.Inspect, Keys: []string{"i"}, Section: action.Anywhere, WaitsForRows: true,
				Hint: data.Say("fields"), Help: data.Say("Every field of the row"),
			},
			Do: action.Plainly((*Model).inspect), Unavailable: (*Model).lacksRows,
		},
	}, pivotActions())
}

// DaysKey is the key of each page that can show its cost by day.
var DaysKey = action.Key{Name: keymap.Days, Keys: []string{"d"}, Hint: data.Say("days"), Help: data.Say("Cost by day")}

// Keys lists the actions that every list has.
func Keys() []action.Key { return actions().Keys() }

// Key returns one of those, for another kind of page on which it means the same.
func Key(name keymap.Action) action.Key {
	keys := Keys()
	return keys[slices.IndexFunc(keys, func(k action.Key) bool { return k.Name == name })]
}

// Offers implements action.Offerer.
func (m *Model) Offers() action.Offers {
	if m.OwnOffers == nil {
		return m.actions.Of(m)
	}
	return append(m.OwnOffers(), m.actions.Of(m)...)
}

// Actions implements views.Page.
func (m *Model) Actions() []keymap.Action { return m.Offers().Available() }

func (m *Model) lacksRows() data.Phrase {
	if m.rows() == 0 {
		return data.Say("There are no rows here.")
	}
	return data.Phrase{}
}

func (m *Model) cannotGroup() data.Phrase {
	if m.KeepsGrouping || !m.Own.CanGroup() {
		return data.Say("These figures cannot be grouped.")
	}
	return data.Phrase{}
}

func (m *Model) move(how keymap.Action) {
	to, _ := keymap.Moved(how, m.table.Cursor, m.table.Page(), m.rows()-1)
	m.table.MoveTo(to, m.rows())
	m.followed = ""
	if m.table.Cursor > 0 {
		m.follow()
	}
}

func (m *Model) follow() { m.followed = m.Result().ID(m.table.Cursor) }

// open shows what is behind the selected row.
func (m *Model) open() {
	m.follow()
	switch crumb, opening, found := m.behindCursor(); {
	case !found:
		m.Host.Tell(m.Host.Look().T("No rows are behind this cell."))
	case opening.Into == report.IntoFields:
		m.inspect()
	default:
		m.Host.Open(m.opener(m.Host, crumb, opening))
	}
}

func (m *Model) behindCursor() (crumb string, opening report.Opening, found bool) {
	if m.isSpread() {
		return m.behindCell()
	}
	return m.rowName(m.table.Cursor), m.Result().Open(m.table.Cursor, m.Own), true
}

func (m *Model) pickGrouping() {
	m.Host.PickDimension(func(d query.Dimension) {
		// Grouping a pivot by its columns turns it over.
		if d == m.Own.Across && m.isSpread() && len(m.Result().Query.By) > 0 {
			if d == query.Month {
				m.Own.Span = m.Result().Query.Span
			}
			m.Own.Across = m.Result().Query.By[0]
		}
		m.Own.By = []query.Dimension{d}
		m.reorder(report.Order{})
	})
}

func (m *Model) reverse() {
	m.reorder(report.Order{Column: m.Own.Order.Column, Reverse: !m.Own.Order.Reverse})
}

func (m *Model) reorder(order report.Order) {
	m.Own.Order = order
	m.table.Cursor = 0
	m.followed = ""
}

func (m *Model) pickOrder() {
	look := m.Host.Look()
	var choices []views.Choice
	offer := func(name, title string) {
		choose := func() { m.reorder(report.Order{Column: name}) }
		choices = append(choices, views.Choice{Name: name, Detail: title, Choose: choose})
	}
	for _, column := range m.Result().Columns {
		if column.Title.Format != "" {
			offer(column.Name, look.Say(column.Title))
		}
		if column.Kind == report.Named {
			offer(column.Name+report.NameSuffix, look.T("%s, by name", look.Say(column.Title)))
		}
	}
	m.Host.Pick(look.T("Sort by"), choices)
}

func (m *Model) inspect() {
	result := m.Result()
	row := m.table.Cursor
	look := m.Host.Look()
	var fields []report.Field
	for i, column := range result.Columns {
		if number, known := result.Cell(row, i).Value(); known && column.Title.Format != "" {
			fields = append(fields, report.Field{Name: look.Say(column.Title), Value: number.String()})
		}
	}
	if source := result.Fields(row); len(source) > 0 {
		heading := look.T("One of the source rows behind it")
		if len(result.Query.By) == 0 {
			heading = look.T("The source row")
		}
		fields = slices.Concat(fields, []report.Field{{Value: heading}}, source)
	}
	m.Host.Inspect(m.rowName(row), fields)
}
