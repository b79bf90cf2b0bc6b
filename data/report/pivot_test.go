package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/amortize"
)

func headingsOf(r *Result) (keys []string) {
	for _, column := range r.Columns {
		if value, isSpread := column.Spread(); isSpread {
			keys = append(keys, value.Key)
		}
	}
	return keys
}

// pivotPlace is a cell, or a total where it lacks a product or a heading.
type pivotPlace struct{ product, heading string }

func (c company) pivotOf(span data.Span, keyOf func(data.Month, demo.Line) string) map[pivotPlace]data.Money {
	sums := map[pivotPlace]data.Money{}
	for _, month := range span.Months() {
		for l := range c.Ledger().Lines(month) {
			key := keyOf(month, l)
			for _, at := range []pivotPlace{{l.Product, key}, {l.Product, ""}, {"", key}, {"", ""}} {
				sums[at] = sums[at].Add(l.Payable)
			}
		}
	}
	return sums
}

func TestAPivotsCellsAndTotalsAreTheLedgers(t *testing.T) {
	c := newCompany(t, demo.Options{})
	span := data.Span{First: november - 1, Last: november}
	for across, keyOf := range map[query.Dimension]func(data.Month, demo.Line) string{
		query.Month:        func(m data.Month, _ demo.Line) string { return m.String() },
		query.Day:          func(m data.Month, l demo.Line) string { return m.Date(l.Day) },
		query.Subscription: func(_ data.Month, l demo.Line) string { return l.Subscription },
	} {
		want := c.pivotOf(span, keyOf)
		r := c.run(t, Query{Kind: Instances, Span: span, By: by(query.Product), Across: across})
		if len(r.Totals) != 1 || len(headingsOf(r)) < 2 {
			t.Fatalf("across %s there are %d totals and the columns %v", across, len(r.Totals), headingsOf(r))
		}
		check := func(at pivotPlace, cell Cell) {
			if !cell.Known || cell.Number != want[at] {
				t.Fatalf("across %s, %v is %+v, want %v", across, at, cell, want[at])
			}
		}
		for i, column := range r.Columns[1:] {
			value, _ := column.Spread()
			for row := range r.Len() {
				check(pivotPlace{r.Cell(row, 0).Key, value.Key}, r.Cell(row, i+1))
			}
			check(pivotPlace{"", value.Key}, r.Totals[0].Cells[i+1])
		}
	}
}

func TestACellOpensIntoRowsThatAddUpToIt(t *testing.T) {
	c := newCompany(t, demo.Options{TwoCurrencies: true})
	span := data.Span{First: november - 1, Last: november}
	for _, q := range []Query{
		{Kind: Instances, Span: span, By: by(query.Tag("team")), Across: query.Month},
		{Kind: Instances, Span: span, By: by(query.Region), Across: query.Month, Filter: filter("amount>5000")},
		{Kind: Amortization, Span: span, By: by(query.Subscription), Across: query.Tag("env")},
	} {
		r := c.run(t, q)
		for row := range min(r.Len(), 4) {
			for column := 1; column < len(r.Columns); column++ {
				cell := r.Cell(row, column)
				var behind Cell
				if opening, found := r.OpenCell(row, column, q); found {
					behind = c.run(t, opening.Query).TotalAmount(r.Currency(row))
				}
				same(t, string(q.Across)+": the rows behind "+r.ID(row)+r.Columns[column].Name, behind.Number, cell.Number)
			}
		}
	}
}

// arriving is a Reader whose November is still loading, with some of its rows in.
type arriving struct{ written }

func (a arriving) Read(request data.Request, want data.Want) data.Snapshot {
	s := a.written.Read(request, want)
	if request.Month == november {
		s.Complete, s.Loading = false, true
	}
	return s
}

func billOf(months map[data.Month]map[string]string) written {
	return written{today, func(r data.Request) (rows []row) {
		for product, amount := range months[r.Month] {
			rows = append(rows, row{
				data.BillingCycle: r.Month.String(), data.ProductCode: product, data.Currency: "CNY", data.PretaxAmount: amount,
			})
		}
		return rows
	}}
}

func shown(r *Result, row int) string {
	var cells []string
	for column := 1; column < len(r.Columns); column++ {
		cell := r.Totals[0].Cells[column]
		if row >= 0 {
			cell = r.Cell(row, column)
		}
		text := "?"
		if cell.Known {
			text = cell.Number.String()
		}
		cells = append(cells, text)
	}
	return strings.Join(cells, " ")
}

// recent is a Reader that refuses the months before November.
type recent struct {
	written
	kind data.Kind
}

func (r recent) Read(request data.Request, want data.Want) data.Snapshot {
	if request.Month < november {
		return data.Snapshot{Err: data.Fail(r.kind, data.Say("No %s.", request.Month.String()), data.Say("Add it."))}
	}
	return r.written.Read(request, want)
}

func TestMonthsThatAreLeftOutHaveTheirReason(t *testing.T) {
	bill := billOf(map[data.Month]map[string]string{november: {"ecs": "7"}})
	history := Query{Kind: Bill, Span: data.Span{First: november - 3, Last: november}}
	spread := history
	spread.Across = query.Month
	for kind, want := range map[data.Kind]string{
		data.Unavailable: "[Months before 2026-11 are left out. No 2026-10. Add it.]",
		data.OutOfRange:  "[Months before 2026-11 are left out. No 2026-10.]",
	} {
		for _, result := range []*Result{Spread(recent{bill, kind}, spread), History(recent{bill, kind}, history)} {
			if got := fmt.Sprint(result.Notes); got != want {
				t.Errorf("the notes are %s, want %s", got, want)
			}
		}
	}
}

func TestAMonthThatHasNotLoadedOrHappenedIsNotZero(t *testing.T) {
	bill := billOf(map[data.Month]map[string]string{november - 1: {"ecs": "5"}, november: {"ecs": "7", "oss": "1"}})
	q := Query{Kind: Bill, Span: data.Span{First: november - 2, Last: december + 1}, Across: query.Month}
	for _, tc := range []struct {
		reader           data.Reader
		ecs, oss, totals string
	}{
		{bill, "0 5 7 0 ? 12", "0 0 1 0 ? 1", "0 5 8 0 ? 13"},
		{arriving{bill}, "0 5 ? 0 ? ?", "0 0 ? 0 ? ?", "0 5 ? 0 ? ?"},
	} {
		r := Run(tc.reader, q)
		got := []string{shown(r, 0), shown(r, 1), shown(r, -1)}
		if want := []string{tc.ecs, tc.oss, tc.totals}; !slices.Equal(got, want) {
			t.Errorf("the pivot is %q, want %q", got, want)
		}
	}
}

func TestAPivotAndItsStacksKeepCurrenciesApart(t *testing.T) {
	line := func(kind, currency, amount string) row {
		return row{data.ProductCode: "ecs", data.SubscriptionType: kind, data.Currency: currency, data.PretaxAmount: amount}
	}
	bill := rowsOf(data.Overview, line("a", "CNY", "1"), line("b", "CNY", "2"), line("a", "USD", "400"))
	r := Run(bill, Query{Kind: Bill, Span: data.Only(november), Across: query.Subscription})
	got := []string{strings.Join(headingsOf(r), " "), r.Currency(0), shown(r, 0), r.Currency(1), shown(r, 1), shown(r, -1)}
	for _, stack := range r.Stacks(r) {
		got = append(got, stack.Currency+" "+stack.Bars[1].Parts[0].String())
	}
	if want := []string{"b a", "CNY", "2 1 3", "USD", "0 400 400", "2 1 3", "CNY 1", "USD 400"}; !slices.Equal(got, want) {
		t.Errorf("the pivot is %q, want %q", got, want)
	}
}

func TestTimesThatAreFilteredOutOrStillAheadHaveNoColumn(t *testing.T) {
	c := newCompany(t, demo.Options{})
	lately := filter("day>=2026-12-17")
	days := headingsOf(c.run(t, Query{Kind: Bill, Span: data.Only(december), Across: query.Day, Filter: lately}))
	if want := []string{"2026-12-17", "2026-12-18", "2026-12-19"}; !slices.Equal(days, want) {
		t.Errorf("the days are %v, want %v", days, want)
	}
	span := data.Span{First: november - 2, Last: november}
	months := headingsOf(c.run(t, Query{Kind: Bill, Span: span, Across: query.Month, Filter: filter("month!=2026-10")}))
	if want := []string{"2026-09", "2026-11"}; !slices.Equal(months, want) {
		t.Errorf("the months are %v, want %v", months, want)
	}
}

func TestAPivotLeavesRatiosAndBalancesBehind(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, kind := range []Kind{Reserved, Amortization} {
		r := c.run(t, Query{Kind: kind, Span: data.Span{First: november - 1, Last: november}, Across: query.Month})
		var names []string
		for _, column := range r.Columns[1:] {
			names = append(names, column.Name)
		}
		if want := []string{"month=2026-10", "month=2026-11", "amount"}; !slices.Equal(names, want) || r.Len() == 0 {
			t.Errorf("%s has %d rows and the figures %v, want %v", kind, r.Len(), names, want)
		}
	}
}

func TestWhatCannotBeSpreadSaysWhy(t *testing.T) {
	for reason, q := range map[string]Query{
		"not sums of rows":    {Kind: Budgets, Across: query.Month},
		"until they are":      {Kind: Settlements, Across: query.Month},
		"already by product":  {Kind: Bill, Across: query.Product},
		"between two months":  {Kind: Changes, Across: query.Month},
		"balances of orders":  {Kind: Amortization, Perspective: ByBillingMonth, Bar: amortize.RemainingBar, Across: query.Month},
		"grouped by day":      {Kind: Bill, Basis: Amortized, Across: query.Day},
		"grouped by plan":     {Kind: Bill, Across: query.Plan},
		"--across and --with": {Kind: Bill, With: changeColumn, Across: query.Region},
	} {
		if err := q.Validate(); data.KindOf(err) != data.BadInput || !strings.Contains(err.Error(), reason) {
			t.Errorf("%v, want an error with %q", err, reason)
		}
	}
}

func TestTheTrendIsStackedByTheLargestFiveWithCreditsApart(t *testing.T) {
	s := Summarize(billOf(map[data.Month]map[string]string{
		november - 1: {"a": "1", "g": "500", "gone": "40", "b": "-8"},
		november:     {"a": "70", "b": "60", "c": "50", "d": "40", "e": "30", "f": "20", "g": "10", "refund": "-90"},
	}), Query{Kind: Bill, Span: data.Only(november), Order: Order{Column: "product", Reverse: true}})
	var got []string
	for _, bar := range s.Stacks[0].Bars[TrendMonths-2:] {
		text := bar.Name.Key + " " + bar.Total.Number.String() + " ="
		for _, part := range append(bar.Parts[:], bar.Credit) {
			text += " " + part.String()
		}
		got = append(got, text)
	}
	if want := []string{"2026-10 533 = 1 0 0 0 0 540 -8", "2026-11 190 = 70 60 50 40 30 30 -90"}; !slices.Equal(got, want) {
		t.Errorf("the bars are %q, want %q", got, want)
	}
}

func BenchmarkPivot(b *testing.B) {
	both := data.Span{First: november - 1, Last: november}
	reader := twoMonths(1_000_000, 1)
	for _, d := range by(query.Product, query.Instance) {
		b.Run("by-"+string(d), func(b *testing.B) {
			measure(b, reader, Query{Kind: Instances, Span: both, By: by(d), Across: query.Month})
		})
	}
}
