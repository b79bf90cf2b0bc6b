package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/running"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func unusualReport() definition {
	return definition{
		kind: Unusual, summary: "days that left their usual band", build: unusual,
		dimensions: ask.DetailDimensions(), takesWords: true, basis: billedBasis, comparesMonths: true, takesDates: true,
		opensInto: func(result *Result, row int, q Query) Query {
			q.Kind = Bill
			q.Filter = q.Filter.With(query.Exactly(query.Day, result.UnusualDays[row].Date))
			return q
		},
		empty: func(q Query) data.Phrase { return data.Say("No unusual days in %s.", q.When()) },
	}
}

// UnusualDay is a day on which a product's running cost left its usual band.
type UnusualDay struct {
	Date     string
	Product  query.Value
	Payer    query.Value // set where there are several
	Movement             // from the usual cost to the day's
}

// Terms returns the filter that selects the product's running cost.
func (u UnusualDay) Terms() query.Filter {
	terms := query.Filter{query.Exactly(query.Product, u.Product.Key), query.Exactly(query.Subscription, data.PayAsYouGo)}
	return withPayer(terms, u.Payer)
}

func moreUnusualFirst(a, b UnusualDay) int {
	return cmp.Or(cmp.Compare(a.Currency, b.Currency), b.Change().Abs().Cmp(a.Change().Abs()))
}

func unusual(s scope.Scope, q Query) *Result {
	var found []UnusualDay
	hasUsual := true
	shown := q.Times(query.Day)
	for _, month := range q.Span.Months() {
		// A day is judged by those before it, whichever are shown.
		asked := q.question()
		asked.Span, asked.Dates = data.Only(month), data.Dates{}
		hasUsual = hasUsual && running.HasUsual(s, asked)
		for _, day := range running.UnusualDays(s, asked) {
			if slices.Contains(shown, day.Date) {
				found = append(found, UnusualDay{day.Date, day.Product, day.Payer, Movement{day.Currency, day.Usual, day.Cost}})
			}
		}
	}
	slices.SortStableFunc(found, moreUnusualFirst)
	result := &Result{Query: q, UnusualDays: found, size: len(found), sorted: Order{Column: changeColumn}}
	result.rows = entries(func(i int) entry {
		day := found[i]
		return entry{id: day.Date + day.Product.Key + day.Payer.Key + day.Currency, currency: day.Currency, terms: day.Terms()}
	})
	result.Columns = []Column{
		dimensionColumn(query.Day, func(i int) query.Value { return query.Value{Key: found[i].Date} }),
		dimensionColumn(query.Product, func(i int) query.Value { return found[i].Product }),
		numberColumn(amountColumn, q.costTitle(s.TaxIncluded), Amount, func(i int) data.Money { return found[i].After }),
		numberColumn("usual", data.Say("Usual"), Amount, func(i int) data.Money { return found[i].Before }),
		numberColumn(changeColumn, data.Say("Change"), Change, func(i int) data.Money { return found[i].Change() }),
	}
	result.addPayerColumn(s, func(i int) query.Value { return found[i].Payer })
	result.sumTotals(changeColumn)
	noteOpenDays(s)
	if !hasUsual {
		result.emptyText = data.Say("Whether a day is unusual cannot be told.")
	}
	return result
}

// Days returns the bill by day, with a column that names each day's most
// unusual product, and the unusual report behind that column.
func Days(r data.Reader, q Query) (days, found *Result) {
	order := q.Order
	q.Order = Order{}
	s := q.scope(r)
	days = build(s, q)
	days.Query.Order = order
	found = days.markUnusualDays(s)
	return days.finish(s), found
}

// markUnusualDays adds that column to the days of one month or of some dates, and returns the report
// behind it, or nil.
func (r *Result) markUnusualDays(s scope.Scope) *Result {
	days, isGrouped := r.rows.(*query.Groups)
	if !isGrouped || r.Query.By[0] != query.Day || r.Query.Span.IsRange() && r.Query.Dates.IsZero() {
		return nil
	}
	q := r.Query.derived(Unusual)
	q.Filter = q.Filter.Without(func(t query.Term) bool { return t.Dimension.IsTime() })
	own := s.InBackground().Child()
	found := unusual(own, q).finishBeside(own)
	s.IncludeOptional(own.Status)
	type dayIn struct{ date, currency string }
	marks := map[dayIn]Cell{}
	for _, day := range slices.Backward(found.UnusualDays) {
		name := cmp.Or(day.Product.Name, day.Product.Key)
		marks[dayIn{day.Date, day.Currency}] = Cell{Key: day.Product.Key, Label: data.Say("%s", name), Severity: Alarming}
	}
	r.Query.With = unusualColumn
	r.add(cellColumn(unusualColumn, data.Say("Unusual"), Text, func(row int) Cell {
		return marks[dayIn{days.Key(row, 0), days.Currency(row)}]
	}))
	return found
}
