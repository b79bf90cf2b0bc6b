package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
)

// running is the pay-as-you-go cost of each product on each complete day, from
// the first of the month before.
type running struct {
	month    data.Month
	first    int // the place of the month's first day in a series
	days     int // the month's complete days
	products map[productIn]outlook.Series
	names    map[string]string
	status   Status
}

type productIn struct{ product, currency string }

func (q Query) running(r data.Reader) running {
	month := q.Span.Last
	q = q.derived(Bill, query.Product, query.Day)
	q.Filter = q.Filter.Without(query.Term.IsAmount).With(query.Exactly(query.Subscription, data.PayAsYouGo))
	this := build(r, q)
	q.Span = data.Only(month - 1)
	before := build(r, q)

	all := running{month: month, days: settledDays(month, r.Now()), status: this.Status,
		products: map[productIn]outlook.Series{}, names: map[string]string{}}
	if q.Files && this.Status.provisional {
		// The last day of an early export is unfinished.
		all.days = max(0, lastDay(r.Read(q.cheapest(month, true), q.want()).Rows)-1)
	}
	start, months := month, []*Result{this}
	if !before.Status.isOutOfReach() {
		start, months, all.first = month-1, append(months, before), settledDays(month-1, r.Now())
		all.status.include(before.Status)
	}
	for i, result := range months {
		offset, days := all.first, all.days
		if i > 0 {
			offset, days = 0, all.first
		}
		for row := range result.size {
			product, day := result.Columns[0].cell(row), DayOf(result.Columns[1].key(row))
			key := productIn{product.Key, result.rows.Currency(row)}
			if all.products[key].Days == nil {
				all.products[key] = outlook.Series{Start: start.Day(1), Days: make([]data.Money, all.first+all.days)}
				all.names[product.Key] = product.Name
			}
			if day >= 1 && day <= days {
				all.products[key].Days[offset+day-1] = result.Columns[result.Column("amount")].number(row)
			}
		}
	}
	return all
}

// total sums the products of one currency.
func (r running) total(currency string) outlook.Series {
	total := outlook.Series{Days: make([]data.Money, r.first+r.days)}
	for key, series := range r.products {
		if key.currency == currency {
			total.Start = series.Start
			for i, amount := range series.Days {
				total.Days[i] = total.Days[i].Add(amount)
			}
		}
	}
	return total
}

// unusual lists the days on which a product's running cost left its usual band.
func unusual(r data.Reader, q Query) *Result {
	type finding struct {
		productIn
		outlook.Finding
		date   string
		amount data.Money
	}
	all := q.running(r)
	var found []finding
	for _, key := range slices.SortedFunc(maps.Keys(all.products), func(a, b productIn) int { return cmp.Compare(a.product+a.currency, b.product+b.currency) }) {
		account := all.total(key.currency).Days
		days := slices.SortedFunc(slices.Values(account), data.Money.Cmp)
		// In an account's first week there is no usual.
		from := max(all.first, slices.IndexFunc(account, func(m data.Money) bool { return !m.IsZero() })+7)
		if !all.status.Complete() || len(days) == 0 {
			break
		}
		for _, f := range outlook.Unusual(all.products[key], from, outlook.Floor(days[len(days)/2])) {
			found = append(found, finding{key, f, all.month.Date(f.Index - all.first + 1), all.products[key].Days[f.Index]})
		}
	}
	result := &Result{Query: q, Status: all.status, size: len(found), sorted: Order{Column: "change"}}
	result.rows = entries(func(i int) entry {
		return entry{id: found[i].date + found[i].product + found[i].currency, currency: found[i].currency,
			terms: query.Filter{query.Exactly(query.Product, found[i].product), query.Exactly(query.Subscription, data.PayAsYouGo)}}
	})
	result.Columns = []Column{
		dimensionColumn(query.Day, func(i int) query.Value { return query.Value{Key: found[i].date} }),
		dimensionColumn(query.Product, func(i int) query.Value { return query.Value{Key: found[i].product, Name: all.names[found[i].product]} }),
		numberColumn("amount", q.costTitle(all.status), Amount, func(i int) data.Money { return found[i].amount }),
		numberColumn("usual", data.Say("Usual"), Amount, func(i int) data.Money { return found[i].Usual }),
		numberColumn("change", data.Say("Change"), Change, func(i int) data.Money { return found[i].amount.Sub(found[i].Usual) }),
	}
	result.sumTotals("change")
	return result
}

// Days returns the bill by day, with a column that names each day's most
// unusual product, and the unusual report behind that column.
func Days(r data.Reader, q Query) (days, found *Result) {
	days = build(r, q)
	if q = days.Query.derived(Unusual); days.Column(string(query.Day)) == 0 && !q.Span.IsRange() {
		q.background = true
		found = Run(r, q)
		marks := map[string]Cell{}
		for row := found.Len() - 1; row >= 0; row-- {
			product := found.Get(row, string(query.Product))
			marks[found.Get(row, string(query.Day)).Key] = Cell{Key: product.Key, Label: data.Say("! %s", cmp.Or(product.Name, product.Key))}
		}
		days.add(Column{Name: "unusual", Title: data.Say("Unusual"), text: func(row int) Cell { return marks[days.Columns[0].key(row)] }})
	}
	days.arrange()
	return days, found
}
