package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
)

// opening is what enter did on one row.
type opening struct {
	parent page
	// row has, in a pivot, the selected cell as its figure.
	row record
	// child is nil if no page opened.
	child  *page
	screen string
}

// descend opens drawn rows for as long as there is something behind them.
func (e *explorer) descend(d dice, visit func(opening)) {
	parent, ok := e.page()
	for depth := 0; ok && depth < 4 && len(parent.Rows) > 0; depth++ {
		row := e.selectRow(parent, d.IntN(min(len(parent.Rows), 7)))
		if parent.isPivot() {
			row = e.selectCell(d, parent, row)
		}
		o := e.open(parent, row)
		visit(o)
		if o.child == nil {
			return
		}
		parent = *o.child
	}
}

func (e *explorer) selectRow(p page, at int) record {
	e.press("g" + strings.Repeat(" j", at))
	return p.Rows[at]
}

// open opens the selected row.
func (e *explorer) open(parent page, row record) opening {
	before := e.heading()
	o := opening{parent: parent, row: row, screen: e.press("enter").screen()}
	if e.heading() != before {
		child, ok := e.page()
		if !ok {
			e.Fatalf("the rows behind %v cannot be had, after %s", row, e)
		}
		o.child = &child
	}
	return o
}

// selectCell moves to a column of a pivot, if it can to one with a figure. The last is the row's total.
func (e *explorer) selectCell(d dice, pivot page, row record) record {
	names := slices.Index(pivot.columns, "currency") + 1
	columns := pivot.columns[names:]
	total := len(columns) - 1
	from := 0
	if slices.Contains([]string{"month", "day", "hour", "week", "quarter"}, pivot.flag("across")) {
		from = max(0, total-1)
	}
	first, last := max(0, from-12), min(total, from+12)
	to := first + d.IntN(last-first+1)
	for tries := 0; tries < 10 && row.money(columns[to]).IsZero(); tries++ {
		to = first + d.IntN(last-first+1)
	}
	e.press(strings.Repeat(" <", max(0, from-to)) + strings.Repeat(" >", max(0, to-from)))
	cell := record{columns[total]: row[columns[to]]}
	for _, name := range pivot.columns[:names] {
		cell[name] = row[name]
	}
	if to < total {
		// A heading that others share has more keys after a slash.
		cell[pivot.flag("across")], _, _ = strings.Cut(columns[to], "/")
	}
	return cell
}

func TestEveryRowOpensIntoRowsThatAddUpToIt(t *testing.T) {
	seeded(t, cases{2, 3 * len(routes)}, with(demo.KnownQuirks()...), func(w *world, d dice, seed int) {
		w.follow(d.trip(seed), func(e *explorer) { e.descend(d, e.addsUp) })
	})
}

// Few drawn rows take the step from the bill to detail rows, so here each product does.
func TestEachProductOpensIntoItsInstancesLessItsOwnRemainder(t *testing.T) {
	skipUnlessAll(t)
	on(t, 20, with(demo.KnownQuirks()...), func(w *world) {
		w.explore("--month 2026-11..2026-12", func(e *explorer) {
			bill, _ := e.page()
			if len(bill.Rows) < 10 {
				t.Fatal(e)
			}
			for at := range bill.Rows {
				e.addsUp(e.open(bill, e.selectRow(bill, at)))
				e.press("esc")
			}
		})
	})
}

func (e *explorer) addsUp(o opening) {
	if problem := e.mismatch(o); problem != "" {
		e.Fatalf("%s\nthe row of %s was %v\n%s\n%s", problem, o.parent.command, o.row, e.history, o.screen)
	}
}

// says finds a sentence, however the screen breaks it.
func (o opening) says(text string) bool {
	return strings.Contains(strings.Join(strings.Fields(o.screen), " "), text)
}

// mismatch says what is wrong with an opening, or is "".
func (w *world) mismatch(o opening) string {
	switch {
	case o.child == nil:
		return o.mismatchOfFields()
	case len(o.child.Totals) > 1:
		return "a row in one currency opened into several"
	case o.says("This is the whole instance"):
		return w.mismatchOfWholeInstance(o)
	}
	return w.mismatchOfSums(o)
}

// mismatchOfFields requires of a row that opens no page that it is empty, or shows its own figure.
func (o opening) mismatchOfFields() string {
	figure := cmp.Or(o.row["amount"], o.row["change"])
	switch {
	case o.says("No rows are behind this cell"):
		if figure != "" && figure != "0" {
			return "no rows are behind a figure"
		}
	case !o.says("source row"):
		return "it shows neither rows nor fields"
	case figure != "" && !slices.Contains(strings.Fields(o.screen), figure):
		return "its fields lack its figure"
	}
	return ""
}

// addedFigures lists those of a row that the total behind it must equal, if both have them.
var addedFigures = []string{
	"amount", "list", "discount", "coupons", "before", "change", "waste", "saved", "due", "count",
	"expected", "found", "rounding", "unsettled", "unexplained",
}

func (w *world) mismatchOfSums(o opening) string {
	compared := 0
	for _, name := range addedFigures {
		got, isAdded := o.behind(name)
		if _, isOfRow := o.row[name]; !isOfRow || !isAdded {
			continue
		}
		compared++
		want := o.row.money(name)
		if o.row["bar"] != "" { // a bar that goes down opens into what it took off
			want, got = want.Abs(), got.Abs()
		}
		// Waste is a quotient for each row, which is rounded to half of the last place.
		if name == "waste" && got.Sub(want).Abs().Cmp(data.FromUnits(int64(len(o.child.Rows)+1)/2)) <= 0 {
			continue
		}
		if gap := got.Sub(want); !gap.IsZero() {
			if named := w.namedRemainder(o, name); gap != named {
				return fmt.Sprintf("its %s differs by %v, but its own remainder, as far as it is named, is %v", name, gap, named)
			}
		}
	}
	if compared == 0 {
		return "it has no figure in common with the rows behind it"
	}
	return ""
}

// behind returns what the opened rows make of one of the row's figures, if they have it.
func (o opening) behind(name string) (sum data.Money, isAdded bool) {
	total := o.child.totalIn(o.row["currency"])
	switch {
	case o.parent.Report == string(report.Check):
		sum = total.money("amount")
		if o.row["comparison"] == "orders" {
			sum = sum.Add(total.money("previous")).Add(total.money("remaining"))
		}
		return sum, name == "found"
	case o.child.Report == string(report.Check): // it has no totals
		for _, row := range o.child.Rows {
			sum = sum.Add(row.money(name))
		}
		return sum, true
	case name == "count" && o.child.flag("by") == "":
		return data.Whole(int64(len(o.child.Rows))), true
	case name == "change" && o.child.Report != string(report.Changes):
		return sum, false // the bill's view adds this column, and the rows behind it are of one month
	case o.says("o 12 months") && o.child.Report == string(report.Amortization):
		for _, month := range monthsOf(cmp.Or(o.row["month"], o.parent.Month)) {
			sum = sum.Add(o.child.row("month", month.String()).money(name))
		}
		return sum, name == "amount"
	}
	_, isAdded = total[name]
	return total.money(name), isAdded || total == nil
}

func monthsOf(span string) []data.Month {
	first, last, _ := strings.Cut(span, "..")
	from, _ := data.ParseMonth(first)
	to, _ := data.ParseMonth(cmp.Or(last, first))
	return data.Span{First: from, Last: to}.Months()
}
