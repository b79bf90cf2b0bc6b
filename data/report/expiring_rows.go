package report

import (
	"cmp"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

const (
	endsColumn = "ends"
	dueColumn  = "due"
)

func groupedExpiryColumns(g *query.Groups) []Column {
	isEstimated := func(group int) bool { return !g.Sum(group, estimatedMeasure).IsZero() }
	return []Column{
		sumColumn(amountColumn, data.Say("Estimate"), g, estimateMeasure).when(isEstimated),
		sumColumn(dueColumn, data.Say("Falls due"), g, dueMeasure).when(isEstimated),
		countColumn("count", data.Say("Count"), g.Sums(countMeasure).At),
		countColumn("lapsing", data.Say("Lapsing"), g.Sums(lapsingMeasure).At),
	}
}

func (rows thingRows) result(q Query, s *inventory) *Result {
	groups := query.Group(rows.parts, q.By...)
	result := grouped(q, rows.status, groups, groupedExpiryColumns)
	result.HasChart = false
	if rows.isShared {
		// A thing counts in each group that has a part of it.
		for _, total := range result.Totals {
			total.Cells[result.Column("count")] = Cell{}
			total.Cells[result.Column("lapsing")] = Cell{}
		}
	}
	if len(q.By) == 0 {
		result = rows.list(q, result)
	}
	result.rows = expiryRows{result.rows, s.expiries(rows.things)}
	return result
}

// list gives each thing a row, under the totals of a result that groups by nothing.
func (rows thingRows) list(q Query, sums *Result) *Result {
	result := &Result{Query: q, Status: rows.status, size: len(rows.things), sorted: Order{Column: endsColumn}}
	result.rows = entries(rows.entry)
	result.Columns = append(rows.shownColumns(), rows.scriptColumns()...)
	for _, sum := range sums.Totals {
		if sum.Currency == "" && !sums.Sum(sum, amountColumn).Known {
			continue
		}
		total := result.TotalIn(sum.Currency)
		for _, name := range []string{amountColumn, dueColumn} {
			total.Cells[result.Column(name)] = sums.Sum(sum, name)
		}
		result.Totals = append(result.Totals, total)
	}
	return result
}

// entry opens into an instance's page, unless the bill has nothing to show there.
func (rows thingRows) entry(i int) entry {
	t := rows.things[i]
	e := entry{
		id:       strings.Join([]string{string(t.Kind), t.ID, t.product, t.owner}, "\x00"),
		currency: t.Currency, table: t.listed.table, row: t.listed.row,
	}
	if t.isBilled() {
		e.terms = query.Filter{
			query.Exactly(query.Instance, t.ID),
			query.Exactly(query.Product, cmp.Or(t.described.text(data.ProductCode), t.product)),
			query.Exactly(query.Account, t.ownerID()),
		}
	}
	return e
}

func verbatim(text string) data.Phrase { return data.Say("%s", text) }

func (rows thingRows) shownColumns() []Column {
	things := rows.things
	text := func(name string, title data.Phrase, cell func(t *thing) Cell) Column {
		return cellColumn(name, title, Text, func(i int) Cell { return cell(things[i]) })
	}
	id := text("id", data.Say("ID"), func(t *thing) Cell { return Cell{Key: t.ID} }).detail()
	id.IsID = true
	ends := text(endsColumn, data.Say("Ends"), func(t *thing) Cell {
		return Cell{Key: stamp(t.Ends), Label: verbatim(t.Ends.Format(time.DateOnly))}
	})
	ends.SpansCurrencies = true
	days := daysColumn("ends_in", data.Say("In days"), func(i int) int { return things[i].EndsIn })
	days.Essential = true
	return []Column{
		text("name", data.Say("Name"), func(t *thing) Cell { return Cell{Key: t.Name, Label: verbatim(t.Title())} }),
		ends,
		days,
		text("outlook", data.Say("Outlook"), outlookCell),
		cellColumn(amountColumn, data.Say("Estimate"), Amount, func(i int) Cell { return things[i].Estimate }),
		text("kind", data.Say("Kind"), func(t *thing) Cell { return Cell{Key: string(t.Kind), Label: t.Kind.Title()} }).remark(),
		text("left", data.Say("Left"), func(t *thing) Cell { return Cell{Key: t.Left()} }).remark(),
		rows.dimension(query.Product),
		id,
		rows.dimension(query.Account),
		rows.dimension(query.Region),
		rows.tags(),
	}
}

// scriptColumns have no titles, so only JSON, CSV and XLSX hold them.
func (rows thingRows) scriptColumns() []Column {
	things := rows.things
	text := func(name string, value func(t *thing) string) Column {
		return textColumn(name, data.Phrase{}, func(i int) string { return value(things[i]) })
	}
	figure := func(name string, kind ColumnKind, cell func(s stock) Cell) Column {
		return cellColumn(name, data.Phrase{}, kind, func(i int) Cell { return cell(things[i].stock) })
	}
	due := numberColumn(dueColumn, data.Phrase{}, Amount, func(i int) data.Money {
		return things[i].knownEstimate().Times(things[i].timesDue)
	})
	expires := text("expires", func(t *thing) string { return stamp(t.Expires) })
	expires.SpansCurrencies = true
	return []Column{
		expires,
		daysColumn("days_left", data.Phrase{}, func(i int) int { return things[i].DaysLeft }),
		text("renewal", func(t *thing) string { return string(t.Renewal) }),
		text("released", func(t *thing) string { return stamp(t.Released) }),
		due.when(func(i int) bool { return things[i].Estimate.Known || things[i].Renewal == NoRenewal }),
		figure("remaining", Quantity, func(s stock) Cell { return s.left }),
		text("remaining_unit", func(t *thing) string { return t.stock.leftUnit }),
		figure("total", Quantity, func(s stock) Cell { return s.total }),
		text("total_unit", func(t *thing) string { return t.stock.totalUnit }),
		figure("remaining_share", Quantity, stock.share),
	}
}

func countColumn(name string, title data.Phrase, count func(i int) data.Money) Column {
	column := numberColumn(name, title, Quantity, count)
	column.IsCount = true
	return column
}

func daysColumn(name string, title data.Phrase, days func(i int) int) Column {
	column := countColumn(name, title, func(i int) data.Money { return data.Whole(int64(days(i))) })
	column.SpansCurrencies = true
	return column
}

func outlookCell(t *thing) Cell {
	cell := Cell{Key: string(t.outlook), Label: t.Outlook()}
	if t.outlook != renewsItself && t.outlook != mayHaveRenewed {
		cell.Severity = Alarming
	}
	return cell
}

func (rows thingRows) dimension(d query.Dimension) Column {
	return sampled(d, entries(func(i int) entry { return entry{table: rows.things[i].own.table, row: rows.things[i].own.row} }))
}

func (rows thingRows) tags() Column {
	column := textColumn("tags", data.Say("Tags"), func(i int) string {
		var pairs []string
		for key, value := range query.Tags(rows.things[i].own.text(data.Tag)) {
			pairs = append(pairs, key+"="+value)
		}
		return strings.Join(pairs, "; ")
	}).detail()
	column.Dimension = query.AnyTag
	return column
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.RFC3339)
}
