package list

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/names"
)

// actions is a function because its handlers lead back to it.
func actions() action.List[*Model] {
	return slices.Concat(action.Moves((*Model).move), action.List[*Model]{
		{
			Key: action.Key{
				Name: keymap.Open, Keys: []string{"enter", "l", "right"}, Section: action.Move, WaitsForRows: true,
				Hint: data.Say("open"), Help: data.Say("Open the row"),
			},
			Do: action.Plainly((*Model).open), Unavailable: (*Model).whyNoRows,
		},
		{
			Key: action.Key{
				Name: keymap.Group, Keys: []string{"b"}, Section: action.Ask,
				Hint: data.Say("group"), Help: data.Say("Group by"),
			},
			Do: action.Plainly(func(m *Model) { m.Host.PickDimension(m.groupBy) }), Unavailable: (*Model).whyNoGrouping,
		},
		{
			Key: action.Key{
				Name: keymap.Sort, Keys: []string{"s"}, Section: action.Ask, WaitsForRows: true,
				Hint: data.Say("sort"), Help: data.Say("Sort by"),
			},
			Do: action.Plainly((*Model).pickOrder), Unavailable: (*Model).whyNoRows,
		},
		{
			Key: action.Key{Name: keymap.Reverse, Keys: []string{"S"}, Section: action.Ask, Help: data.Say("Reverse the order")},
			Do:  action.Plainly((*Model).reverse), Unavailable: (*Model).whyNoRows,
		},
		{
			Key: action.Key{
				Name: keymap.Inspect, Keys: []string{"i"}, Section: action.Anywhere, WaitsForRows: true,
				Hint: data.Say("fields"), Help: data.Say("Every field of the row"),
			},
			Do: action.Plainly((*Model).inspect), Unavailable: (*Model).whyNoRows,
		},
	}, spreadActions())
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
func (m *Model) Offers() action.Offers { return m.actions.Of(m) }

// Actions implements views.Page.
func (m *Model) Actions() []keymap.Action { return m.Offers().Available() }

func (m *Model) whyNoRows() data.Phrase {
	if m.rows() == 0 {
		return data.Say("There are no rows here.")
	}
	return data.Phrase{}
}

func (m *Model) whyNoGrouping() data.Phrase {
	if !m.Own.CanGroup() {
		return NoGrouping()
	}
	return data.Phrase{}
}

// NoGrouping is the reason of a page whose rows keep their grouping.
func NoGrouping() data.Phrase { return data.Say("These figures cannot be grouped.") }

func (m *Model) move(how keymap.Action) {
	before := m.table.Cursor
	to, _ := keymap.Moved(how, before, m.table.Page(), m.rows()-1)
	m.table.MoveTo(to, m.rows())
	m.table.Scroll(m.rows(), m.tableHeight)
	if m.table.Cursor != before {
		m.moves++
	}
	m.followed = ""
	if m.table.Cursor > 0 {
		m.follow()
	}
}

func (m *Model) follow() { m.followed = m.Result().ID(m.table.Cursor) }

// open shows what is behind the selected row.
func (m *Model) open() {
	m.follow()
	m.openInto(m.layout().rowName(m.table.Cursor), m.Result().Open(m.table.Cursor, m.Own))
}

func (m *Model) openInto(crumb string, opening report.Opening) {
	if opening.Into == report.IntoFields {
		m.inspect()
		return
	}
	m.Host.Open(m.opener(m.Host, crumb, opening))
}

func (m *Model) groupBy(d query.Dimension) {
	m.Own.By = []query.Dimension{d}
	m.reorder(report.Order{})
}

func (m *Model) reverse() {
	m.move(keymap.Top)
	m.Own.Order.Reverse = !m.Own.Order.Reverse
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
		if cell := result.Cell(row, i); !column.IsNumber() && names.Cell(look, column, cell) != look.Name(cell) {
			fields = append(fields, report.Field{Name: look.Say(column.Title), Value: look.Name(cell)})
		}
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
	m.Host.Inspect(m.layout().rowName(row), fields)
}
