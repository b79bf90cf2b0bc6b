package scan

import (
	"maps"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// crossCheck sets rows that hold the bill's money against the overview, product
// by product, and warns of what rounding and unsettled usage cannot explain.
func (s scanner) crossCheck(read data.Snapshot) {
	request := read.Request
	if request.Set == data.Overview || request.Set.Amount() != data.PretaxAmount {
		return
	}
	if isWholeProducts := request.Day == 0 && request.Instance == ""; !isWholeProducts {
		s.Rounding |= s.roundingOf(read, nil)
		return
	}
	overview := s.PeekAtOverview(request.Month)
	s.AddLoading(overview.Loading)
	if !read.Complete || read.Rows == overview.Rows {
		return
	}
	s.Rounding |= s.roundingOf(read, overview.Rows)
	if !overview.Complete {
		s.warnOfNoOverview(read, overview)
		return
	}
	overview.Rows = ofSameType(overview.Rows, read)
	gaps := s.gaps(read, overview, data.PretaxAmount)
	// A basis other than the payable can be wrong on its own.
	field := s.q.Basis.Field(read.Rows)
	bothHaveField := read.Rows.Has(field) && overview.Rows.Has(field)
	if len(gaps) == 0 && field != data.PretaxAmount && bothHaveField {
		gaps = s.gaps(read, overview, field)
	}
	for _, gap := range gaps[:min(len(gaps), notice.MostNamed)] {
		s.Warn(gap)
	}
	if more := len(gaps) - notice.MostNamed; more > 0 {
		month := request.Month.String()
		s.Warn(data.Say("%s more products of %s differ from the bill. Run alicost check.", strconv.Itoa(more), month))
	}
}

func (s scanner) warnOfNoOverview(read, overview data.Snapshot) {
	switch kind := data.KindOf(overview.Err); {
	case overview.Loading || !s.Source.HasSeparateSets:
	case read.Request.Set == data.AccountBill && s.q.Uses(query.Product):
		s.Warn(data.Say("The overview could not be read, so these days may call a product by another code than the bill."))
	case kind == data.Unavailable || kind == data.OutOfRange: // the cache or the service simply has none
	default:
		month := read.Request.Month.String()
		s.Warn(data.Say("The overview of %s could not be read, so these rows are not checked against the bill.", month))
	}
}

// ofSameType keeps the overview's rows of the type of line that was asked for,
// unless the answer has lines of all types.
func ofSameType(overview *data.Table, read data.Snapshot) *data.Table {
	asked := read.Request.Type
	isOther := func(kind string) bool { return kind != asked }
	if asked == "" || len(query.All(read.Rows).WhereText(data.Item, isOther).Rows) > 0 {
		return overview
	}
	var b data.Builder
	for row := range overview.Len() {
		if overview.Text(data.Item, row) == asked {
			b.CopyRow(overview, row)
			b.EndRow()
		}
	}
	return b.Table()
}

func (s scanner) gaps(read, overview data.Snapshot, field data.Field) []data.Phrase {
	billed := detail.SumByProduct(overview.Rows, field)
	rounding := detail.SumByProduct(overview.Rows, data.RoundDownDiscount)
	found := detail.SumByProduct(read.Rows, field)
	var gaps []data.Phrase
	for _, key := range s.productsToCheck(read, overview, found) {
		sum, hasRows := found[key]
		gap := sum.Sub(billed[key])
		if detail.IsRounding(gap, rounding[key]) || detail.MayBeUnsettled(gap, billed[key], hasRows, read, overview) {
			continue
		}
		gaps = append(gaps, data.Say("The %[1]s rows of %[2]s in %[3]s add up to %[4]s, but the bill has %[5]s.",
			read.Request.Set.String(), key.Product, read.Request.Month.String(),
			notice.Amount(sum, key.Currency), notice.Amount(billed[key], key.Currency)))
	}
	return gaps
}

// productsToCheck lists those that the request and the filter ask for, and any
// that the bill does not know.
func (s scanner) productsToCheck(read, overview data.Snapshot, found map[detail.ProductIn]data.Money) []detail.ProductIn {
	keys := map[detail.ProductIn]bool{}
	for key := range found {
		keys[key] = true
	}
	productOf := query.Cell(overview.Rows, query.Product)
	keyOf := func(row int) detail.ProductIn {
		return detail.ProductIn{Product: productOf(row).Key, Currency: overview.Rows.Text(data.Currency, row)}
	}
	for row := range overview.Rows.Len() {
		delete(keys, keyOf(row))
	}
	for _, row := range s.billedProducts(read.Request, overview.Rows) {
		keys[keyOf(row)] = true
	}
	return slices.SortedFunc(maps.Keys(keys), detail.ProductIn.Compare)
}

// roundingOf looks at the products that the question asks for, and that the bill
// rounds. Without an overview it goes by the rows alone.
func (s scanner) roundingOf(read data.Snapshot, overview *data.Table) detail.Rounding {
	if !read.Complete {
		return 0
	}
	listsRounding := detail.ProductsWithRoundingRows(read.Rows)
	if len(listsRounding) == 0 {
		return detail.RoundingLeftOut
	}
	if overview.Len() == 0 {
		return detail.RoundingIncluded
	}
	var rounding detail.Rounding
	for _, row := range s.billedProducts(read.Request, overview) {
		switch {
		case listsRounding[overview.Text(data.ProductCode, row)]:
			rounding |= detail.RoundingIncluded
		case !overview.Number(data.RoundDownDiscount, row).IsZero():
			rounding |= detail.RoundingLeftOut
		}
	}
	return rounding
}

// billedProducts returns the overview's rows of the products that the request
// and the filter ask for.
func (s scanner) billedProducts(request data.Request, overview *data.Table) []int {
	terms := ask.TermsOn(s.q.Filter, query.Product, query.Currency)
	var rows []int
	for _, row := range query.All(overview).Match(terms).Rows {
		if request.Product == "" || overview.Text(data.ProductCode, int(row)) == request.Product {
			rows = append(rows, int(row))
		}
	}
	return rows
}
