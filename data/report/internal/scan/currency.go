package scan

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// WithCurrency gives amortized rows, which name no currency, that of the bill they
// were on, or else that of the nearest bill. It needs a scope of its own.
func WithCurrency(a scope.Account, read data.Snapshot) *data.Table {
	table := read.Rows
	if table.Has(data.Currency) || !isAmortized(read.Request) {
		return table
	}
	bills := billsBehind(a, table, read.Request.Month)
	currencies := map[string]bool{}
	for _, bill := range bills {
		for row := range bill.Len() {
			currencies[bill.Text(data.Currency, row)] = true
		}
	}
	delete(currencies, "")
	if len(currencies) == 0 && a.Complete() && a.Source.HasSeparateSets {
		a.Warn(data.Say("No bill could be read to tell the currency of the amortized rows. If it has several, they are mixed."))
	}
	var column data.Builder
	if len(currencies) <= 1 {
		// One row stands for all, as the column is constant.
		for currency := range currencies {
			column.SetText(data.Currency, currency)
		}
		column.EndRow()
	} else if !resolveCurrencies(&column, table, bills) && a.Complete() {
		a.Fail(data.Fail(data.Failed,
			data.Say("Amortized rows name no currency, and the bill has several for one account and product."),
			data.Say("Use the bill and instance reports, which keep currencies apart.")))
	}
	return table.WithText(data.Currency, column.Table().Texts(data.Currency))
}

// billsBehind returns an overview for each code of the table's ConsumePeriod.
func billsBehind(a scope.Account, table *data.Table, month data.Month) []*data.Table {
	billOf := func(month data.Month) data.Snapshot {
		bill := a.PeekAtOverview(month)
		// Where the service refuses an old month, a nearer bill has to do.
		kind := data.KindOf(bill.Err)
		if !bill.Complete && (bill.Loading || !kind.IsOutOfReach() && kind != data.Failed) {
			a.Include(scope.StatusOf(bill))
		}
		return bill
	}
	nearest := billOf(month)
	for earlier := month - 1; nearest.Complete && nearest.Rows.Len() == 0 && earlier > month-ask.TrendMonths; earlier-- {
		nearest = billOf(earlier)
	}
	periods := table.Texts(data.ConsumePeriod)
	bills := make([]*data.Table, periods.Distinct())
	for code := range bills {
		bills[code] = nearest.Rows
		billed, err := data.ParseMonth(periods.Value(uint32(code)))
		if err != nil {
			continue
		}
		// The trend's months are at hand anyway; older orders take its first.
		if bill := billOf(max(billed, month-ask.TrendMonths+1)); bill.Complete && bill.Rows.Len() > 0 {
			bills[code] = bill.Rows
		}
	}
	return bills
}

// resolveCurrencies finds each row's currency in its bill, by owner and product,
// by owner, or as the bill's only one. It reports whether all were found.
func resolveCurrencies(column *data.Builder, table *data.Table, bills []*data.Table) bool {
	const mixed = "?"
	type key struct {
		bill           int
		depth          int
		owner, product string
	}
	keysOf := func(t *data.Table) func(bill, row int) [3]key {
		owner := query.Cell(t, query.Account)
		product := query.Cell(t, query.Product)
		return func(bill, row int) [3]key {
			return [3]key{{bill, 2, owner(row).Key, product(row).Key}, {bill, 1, owner(row).Key, ""}, {bill: bill}}
		}
	}
	billedIn := map[key]string{}
	for b, bill := range bills {
		billKeys := keysOf(bill)
		for row := range bill.Len() {
			for _, k := range billKeys(b, row) {
				if currency := bill.Text(data.Currency, row); billedIn[k] == "" {
					billedIn[k] = currency
				} else if billedIn[k] != currency {
					billedIn[k] = mixed
				}
			}
		}
	}
	resolved := true
	rowKeys := keysOf(table)
	for row := range table.Len() {
		keys := rowKeys(int(table.Texts(data.ConsumePeriod).Code(row)), row)
		currency := cmp.Or(billedIn[keys[0]], billedIn[keys[1]], billedIn[keys[2]], mixed)
		resolved = resolved && currency != mixed
		column.SetText(data.Currency, currency)
		column.EndRow()
	}
	return resolved
}
