package report

import (
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scope"
)

const (
	endsColumn = "ends"
	dueColumn  = "due"
)

func groupedExpiryColumns(g *query.Groups) []Column {
	isEstimated := func(group int) bool { return !g.Sum(group, expiry.Estimated).IsZero() }
	estimate := sumColumn(amountColumn, data.Say("Estimate"), g, expiry.Estimate).when(isEstimated)
	estimate.sumsWhatIsKnown = true
	return []Column{
		estimate,
		sumColumn(dueColumn, data.Say("Falls due"), g, expiry.Due).when(isEstimated),
		countColumn("count", data.Say("Count"), g.Sums(expiry.Count).At),
		countColumn("lapsing", data.Say("Lapsing"), g.Sums(expiry.Lapsing).At),
	}
}

func expiryResult(s scope.Scope, q Query, list *expiry.List) *Result {
	result := grouped(q, query.Group(list.Parts, q.By...), groupedExpiryColumns)
	result.HasChart = false
	if list.IsShared {
		// An item counts in each group that has a part of it.
		for _, total := range result.Totals {
			total.Cells[result.Column("count")] = Cell{}
			total.Cells[result.Column("lapsing")] = Cell{}
		}
	}
	expiries := expiriesOf(list)
	if len(q.By) == 0 {
		result = shownItems{list.Items, expiries.Items}.result(q, result)
		result.addPayerColumn(s, func(row int) query.Value { return list.Items[row].Payer })
	}
	result.rows = expiryRows{result.rows, expiries}
	switch days := strconv.Itoa(list.Within); {
	case len(list.Missing) > 0:
		result.emptyText = data.Say("The lists that could be read have no row for the next %s days, but some are missing.", days)
	case len(q.Filter) > 0:
		result.emptyText = data.Say("Nothing that matches expires within %s days.", days)
	default:
		result.emptyText = data.Say("Nothing expires within %s days.", days)
	}
	return result
}

// shownItems is a list's items, and the same as they are shown.
type shownItems struct {
	items []*expiry.Item
	shown []Expiry
}

// result gives each item a row, under the totals of a result that groups by nothing.
func (rows shownItems) result(q Query, sums *Result) *Result {
	result := &Result{Query: q, size: len(rows.items), sorted: Order{Column: endsColumn}}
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
func (rows shownItems) entry(i int) entry {
	t := rows.items[i]
	return entry{id: t.Key(), currency: t.Currency, terms: t.Terms(), table: t.Listed.Table, row: t.Listed.Row}
}

func (rows shownItems) shownColumns() []Column {
	items := rows.shown
	text := func(name string, title data.Phrase, cell func(t Expiry) Cell) Column {
		return cellColumn(name, title, Text, func(i int) Cell { return cell(items[i]) })
	}
	id := text("id", data.Say("ID"), func(t Expiry) Cell { return Cell{Key: t.ID} }).detail()
	id.IsID = true
	ends := text(endsColumn, data.Say("Ends"), func(t Expiry) Cell {
		return Cell{Key: stamp(t.Ends), Label: verbatim(t.Ends.Format(time.DateOnly))}
	})
	ends.SpansCurrencies = true
	days := daysColumn("ends_in", data.Say("In days"), func(i int) int { return items[i].EndsIn })
	days.Essential = true
	return []Column{
		text("name", data.Say("Name"), func(t Expiry) Cell { return Cell{Key: t.Name, Label: verbatim(t.Title())} }),
		ends,
		days,
		text("outlook", data.Say("Outlook"), outlookCell),
		cellColumn(amountColumn, data.Say("Estimate"), Amount, func(i int) Cell { return items[i].Estimate }),
		text("kind", data.Say("Kind"), func(t Expiry) Cell { return Cell{Key: string(t.Kind), Label: t.Kind.Title()} }).remark(),
		text("left", data.Say("Left"), func(t Expiry) Cell {
			return Cell{Key: t.allowance.AsSent(), Label: verbatim(t.Left())}
		}).remark(),
		rows.dimension(query.Product),
		id,
		rows.dimension(query.Account),
		rows.dimension(query.Region),
		rows.tags(),
	}
}

// scriptColumns have no titles, so only JSON, CSV and XLSX hold them.
func (rows shownItems) scriptColumns() []Column {
	items := rows.shown
	text := func(name string, value func(t Expiry) string) Column {
		return textColumn(name, data.Phrase{}, func(i int) string { return value(items[i]) })
	}
	quantity := func(name string, value func(expiry.Allowance) figure.Figure) Column {
		return cellColumn(name, data.Phrase{}, Quantity, func(i int) Cell { return cellOf(value(items[i].allowance)) })
	}
	due := numberColumn(dueColumn, data.Phrase{}, Amount, func(i int) data.Money {
		return rows.items[i].KnownEstimate().Times(rows.items[i].TimesDue)
	})
	expires := text("expires", func(t Expiry) string { return stamp(t.Expires) })
	expires.SpansCurrencies = true
	return []Column{
		expires,
		daysColumn("days_left", data.Phrase{}, func(i int) int { return items[i].DaysLeft }),
		text("renewal", func(t Expiry) string { return string(t.Renewal) }),
		text("released", func(t Expiry) string { return stamp(t.Released) }),
		due.when(func(i int) bool { return items[i].Estimate.Known || items[i].Renewal == NoRenewal }),
		quantity("remaining", func(a expiry.Allowance) figure.Figure { return a.Left }),
		text("remaining_unit", func(t Expiry) string { return t.allowance.LeftUnit }),
		quantity("total", func(a expiry.Allowance) figure.Figure { return a.Total }),
		text("total_unit", func(t Expiry) string { return t.allowance.TotalUnit }),
		quantity("remaining_share", expiry.Allowance.Share),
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

func outlookCell(t Expiry) Cell {
	cell := Cell{Key: string(t.prospect), Label: t.Outlook()}
	if t.prospect != expiry.RenewsItself && t.prospect != expiry.MayHaveRenewed {
		cell.Severity = Alarming
	}
	return cell
}

func (rows shownItems) dimension(d query.Dimension) Column {
	return sampled(d, entries(func(i int) entry { return entry{table: rows.items[i].Own.Table, row: rows.items[i].Own.Row} }))
}

func (rows shownItems) tags() Column {
	column := textColumn("tags", data.Say("Tags"), func(i int) string {
		var pairs []string
		for key, value := range query.Tags(rows.items[i].Own.Text(data.Tag)) {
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
