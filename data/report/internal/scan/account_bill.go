package scan

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func accountBillDimensions() []query.Dimension {
	return []query.Dimension{
		query.Product, query.Account, query.Payer, query.Subscription, query.Currency,
		query.Day, query.Week, query.Month, query.Quarter,
	}
}

// readAccountBill reads instance rows in its place where it cannot tell products
// or accounts apart.
func (s scanner) readAccountBill(request data.Request) data.Snapshot {
	read, isAmbiguous := s.accountBillByProduct(request)
	lacksOwners := slices.Contains(s.Categories.Needed(s.q), query.Account) && !read.Rows.Has(data.InstanceID) &&
		namesOnlyPayer(read, s.PeekAtOverview(request.Month))
	if isAmbiguous || lacksOwners {
		request.Set = data.Instances
		return s.narrowed(request)
	}
	return read
}

// accountBillByProduct gives the account bill's products the codes and names that
// the bill has. It may call a product by its PipCode, which can stand for several.
func (s scanner) accountBillByProduct(request data.Request) (read data.Snapshot, isAmbiguous bool) {
	read = s.Peek(request)
	overview := s.PeekAtOverview(request.Month)
	switch {
	case read.Rows.Len() == 0 || read.Rows.Has(data.InstanceID):
		return read, false
	case !overview.Complete && !scope.StatusOf(overview).IsOutOfReach():
		return data.Snapshot{Request: request, Loading: overview.Loading, Err: overview.Err}, false
	}
	given := read.Rows.Texts(data.ProductCode)
	products := make([]query.Value, given.Distinct())
	for code := range products {
		candidates := productsCalled(given.Value(uint32(code)), given, overview.Rows)
		switch {
		case len(candidates) == 1:
			products[code] = candidates[0]
		// Until all rows are in, the code of the other product may still turn up.
		case len(candidates) > 1 && read.Complete:
			return read, true
		}
	}
	var b data.Builder
	for row := range read.Rows.Len() {
		product := products[given.Code(row)]
		b.SetText(data.ProductCode, cmp.Or(product.Key, given.At(row)))
		b.SetText(data.ProductName, cmp.Or(read.Rows.Text(data.ProductName, row), product.Name))
		b.EndRow()
	}
	read.Rows = detail.WithTexts(read.Rows, b.Table())
	return read, false
}

// namesOnlyPayer reports days that are all one account's, while the bill's usage is
// several accounts'. The cache may hold such days, with no owner of their own.
func namesOnlyPayer(days, overview data.Snapshot) bool {
	usage := query.All(overview.Rows).WhereText(data.Item, func(kind string) bool { return kind == data.PayAsYouGoBill })
	owners := func(rows query.Selection) int {
		groups := query.Group([]query.Part{{Selection: rows}}, query.Account)
		distinct := map[string]bool{}
		for g := range groups.Len() {
			distinct[groups.Key(g, 0)] = true
		}
		return len(distinct)
	}
	return days.Complete && owners(query.All(days.Rows)) == 1 && owners(usage) > 1
}

// productsCalled lists the bill's products that a code of the account bill may
// stand for. One that the account bill calls by its own code is not among them.
func productsCalled(code string, given *data.TextColumn, overview *data.Table) []query.Value {
	var products []query.Value
	for row := range overview.Len() {
		product := query.Value{Key: overview.Text(data.ProductCode, row), Name: overview.Text(data.ProductName, row)}
		isCalledSo := product.Key == code || overview.Text(data.PipCode, row) == code && !holdsText(given, product.Key)
		isListed := slices.ContainsFunc(products, func(p query.Value) bool { return p.Key == product.Key })
		if code != "" && isCalledSo && !isListed {
			products = append(products, product)
		}
	}
	return products
}

func holdsText(column *data.TextColumn, text string) bool {
	for code := range column.Distinct() {
		if column.Value(uint32(code)) == text {
			return true
		}
	}
	return false
}

// WithOwnerNames lets a filter find a member account by its name in rows that
// name only the payer. The account bill names them all.
func WithOwnerNames(a scope.Account, q ask.Question, table *data.Table, month data.Month) *data.Table {
	asksForName := slices.ContainsFunc(a.Categories.Terms(q), func(t query.Term) bool { return t.MayName(query.Account) })
	if !asksForName || !a.Source.HasSeparateSets || table.Has(data.OwnerName) || table.Has(data.BillOwnerName) {
		return table
	}
	directory := a.Peek(DailyBill(month))
	if !directory.Complete && directory.Loading {
		a.Include(scope.StatusOf(directory))
		return table
	}
	if !directory.Complete || namesOnlyPayer(directory, a.PeekAtOverview(month)) {
		a.Warn(data.Say("The names of member accounts could not be read. Filter by their IDs instead."))
		return table
	}
	names := map[string]string{}
	for _, owner := range query.Values(directory.Rows, query.Account, directory.Rows.Len()) {
		names[owner.Key] = owner.Name
	}
	ownerOf := query.Cell(table, query.Account)
	var b data.Builder
	for row := range table.Len() {
		owner := ownerOf(row)
		b.SetText(data.OwnerName, cmp.Or(owner.Name, names[owner.Key]))
		b.EndRow()
	}
	return detail.WithTexts(table, b.Table())
}
