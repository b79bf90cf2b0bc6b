package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
)

func unusualReport() definition {
	return definition{
		kind: Unusual, summary: "days that left their usual band", build: unusual,
		dimensions: detailDimensions(), takesWords: true, basis: billedBasis, comparesMonths: true,
		opensInto: func(result *Result, row int, q Query) Query {
			q.Kind = Bill
			q.Filter = q.Filter.With(query.Exactly(query.Day, result.UnusualDays[row].Date))
			return q
		},
		empty: func(q Query) data.Phrase { return data.Say("No unusual days in %s.", q.Span.String()) },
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

// unusualDays lists them by currency, the most unusual first.
func (r running) unusualDays() []UnusualDay {
	const week = 7
	if !r.status.Complete() || r.days == 0 || r.isRedrawn {
		return nil
	}
	var found []UnusualDay
	for _, key := range r.sortedProducts() {
		account := r.total(key.currency).Days
		typical := slices.SortedFunc(slices.Values(account), data.Money.Cmp)[len(account)/2]
		// In an account's first week there is no usual.
		firstCharged := slices.IndexFunc(account, func(m data.Money) bool { return !m.IsZero() })
		series := r.products[key]
		for _, f := range outlook.Unusual(series, max(r.first, firstCharged+week), outlook.Floor(typical)) {
			found = append(found, UnusualDay{
				Date:     r.month.Date(f.Index - r.first + 1),
				Product:  query.Value{Key: key.product, Name: r.names[key.product]},
				Movement: Movement{Currency: key.currency, Before: f.Usual, After: series.Days[f.Index]},
			})
		}
	}
	slices.SortStableFunc(found, moreUnusualFirst)
	return found
}

func moreUnusualFirst(a, b UnusualDay) int {
	return cmp.Or(cmp.Compare(a.Currency, b.Currency), b.Change().Abs().Cmp(a.Change().Abs()))
}

// unusualDays judges each account by its own usual, so that a large one hides nothing of a small one.
func (q Query) unusualDays(r data.Reader) (found []UnusualDay, status Status) {
	status = q.eachPayer(r, func(r data.Reader) Status {
		days := q.running(r)
		for _, day := range days.unusualDays() {
			day.Payer = payerOf(r)
			found = append(found, day)
		}
		return days.status
	})
	slices.SortStableFunc(found, moreUnusualFirst)
	return found, status
}

func unusual(r data.Reader, q Query) *Result {
	found, status := q.unusualDays(r)
	result := &Result{Query: q, Status: status, UnusualDays: found, size: len(found), sorted: Order{Column: changeColumn}}
	result.rows = entries(func(i int) entry {
		day := found[i]
		return entry{id: day.Date + day.Product.Key + day.Payer.Key + day.Currency, currency: day.Currency, terms: day.Terms()}
	})
	result.Columns = []Column{
		dimensionColumn(query.Day, func(i int) query.Value { return query.Value{Key: found[i].Date} }),
		dimensionColumn(query.Product, func(i int) query.Value { return found[i].Product }),
		numberColumn(amountColumn, q.costTitle(status), Amount, func(i int) data.Money { return found[i].After }),
		numberColumn("usual", data.Say("Usual"), Amount, func(i int) data.Money { return found[i].Before }),
		numberColumn(changeColumn, data.Say("Change"), Change, func(i int) data.Money { return found[i].Change() }),
	}
	result.addPayerColumn(r, func(i int) query.Value { return found[i].Payer })
	result.sumTotals(changeColumn)
	result.Notes = status.noteOpenDays()
	if !q.hasUsual() {
		result.emptyText = data.Say("Whether a day is unusual cannot be told.")
	}
	return result
}

// Days returns the bill by day, with a column that names each day's most
// unusual product, and the unusual report behind that column.
func Days(r data.Reader, q Query) (days, found *Result) {
	order := q.Order
	q.Order = Order{}
	days = build(r, q)
	days.Query.Order = order
	found = days.markUnusualDays(r)
	days.arrange()
	return days, found
}

// markUnusualDays adds that column to one month's days, and returns the report
// behind it, or nil.
func (r *Result) markUnusualDays(reader data.Reader) *Result {
	days, isGrouped := r.rows.(*query.Groups)
	if !isGrouped || r.Query.By[0] != query.Day || r.Query.Span.IsRange() {
		return nil
	}
	q := r.Query.derived(Unusual)
	q.background = true
	// A day is judged by those before it, whichever are shown.
	q.Filter = q.Filter.Without(func(t query.Term) bool { return t.Dimension.IsTime() })
	found := unusual(reader, q)
	found.arrange()
	r.dependOn(found.Status)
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
