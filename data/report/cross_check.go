package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

var cent = data.MustMoney("0.01")

// mostGapsNamed keeps a month that is wrong throughout from filling the screen.
const mostGapsNamed = 3

// productIn is a product in one currency.
type productIn struct{ product, currency string }

func (p productIn) compare(other productIn) int {
	return cmp.Or(cmp.Compare(p.currency, other.currency), cmp.Compare(p.product, other.product))
}

// crossCheck sets rows that hold the bill's money against the overview, product
// by product. Its status warns of what rounding and unsettled usage cannot explain.
func (q Query) crossCheck(r data.Reader, read data.Snapshot) Status {
	request := read.Request
	if request.Set == data.Overview || request.Set.Amount() != data.PretaxAmount {
		return Status{}
	}
	isWholeProducts := request.Day == 0 && request.Instance == ""
	if !isWholeProducts {
		return Status{rounding: q.roundingOf(read, nil)}
	}
	overview := q.overview(r, request.Month)
	status := Status{Loading: overview.Loading}
	if !read.Complete || read.Rows == overview.Rows {
		return status
	}
	status.rounding = q.roundingOf(read, overview.Rows)
	if !overview.Complete {
		status.warn(q.warnOfNoOverview(read, overview)...)
		return status
	}
	overview.Rows = ofSameType(overview.Rows, read)
	gaps := q.gaps(read, overview, data.PretaxAmount)
	// A basis other than the payable can be wrong on its own.
	field := q.Basis.field(read.Rows)
	bothHaveField := read.Rows.Has(field) && overview.Rows.Has(field)
	if len(gaps) == 0 && field != data.PretaxAmount && bothHaveField {
		gaps = q.gaps(read, overview, field)
	}
	status.warn(gaps[:min(len(gaps), mostGapsNamed)]...)
	if more := len(gaps) - mostGapsNamed; more > 0 {
		month := request.Month.String()
		status.warn(data.Say("%s more products of %s differ from the bill. Run alicost check.", strconv.Itoa(more), month))
	}
	return status
}

func (q Query) warnOfNoOverview(read, overview data.Snapshot) []data.Phrase {
	kind := data.KindOf(overview.Err)
	month := read.Request.Month.String()
	switch {
	case overview.Loading || q.Files:
		return nil
	case read.Request.Set == data.AccountBill && slices.Contains(q.used(), query.Product):
		return []data.Phrase{
			data.Say("The overview could not be read, so these days may call a product by another code than the bill."),
		}
	case kind == data.Unavailable || kind == data.OutOfRange: // the cache or the service simply has none
		return nil
	}
	return []data.Phrase{data.Say("The overview of %s could not be read, so these rows are not checked against the bill.", month)}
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

func (q Query) gaps(read, overview data.Snapshot, field data.Field) []data.Phrase {
	billed := sumByProduct(overview.Rows, field)
	rounding := sumByProduct(overview.Rows, data.RoundDownDiscount)
	found := sumByProduct(read.Rows, field)
	var gaps []data.Phrase
	for _, key := range q.productsToCheck(read, overview, found) {
		sum, hasRows := found[key]
		gap := sum.Sub(billed[key])
		if isRounding(gap, rounding[key]) || mayBeUnsettled(gap, billed[key], hasRows, read, overview) {
			continue
		}
		gaps = append(gaps, data.Say("The %[1]s rows of %[2]s in %[3]s add up to %[4]s, but the bill has %[5]s.",
			read.Request.Set.String(), key.product, read.Request.Month.String(),
			inWords(sum, key.currency), inWords(billed[key], key.currency)))
	}
	return gaps
}

// productsToCheck lists those that the request and the filter ask for, and any
// that the bill does not know.
func (q Query) productsToCheck(read, overview data.Snapshot, found map[productIn]data.Money) []productIn {
	keys := map[productIn]bool{}
	for key := range found {
		keys[key] = true
	}
	productOf := query.Cell(overview.Rows, query.Product)
	keyOf := func(row int) productIn { return productIn{productOf(row).Key, overview.Rows.Text(data.Currency, row)} }
	for row := range overview.Rows.Len() {
		delete(keys, keyOf(row))
	}
	for _, row := range q.billedProducts(read.Request, overview.Rows) {
		keys[keyOf(row)] = true
	}
	return slices.SortedFunc(maps.Keys(keys), productIn.compare)
}

func sumByProduct(t *data.Table, field data.Field) map[productIn]data.Money {
	sums := map[productIn]data.Money{}
	for _, found := range query.SumTable(t, query.Product, t.Numbers(field)) {
		sums[productIn{found.Key, found.Currency}] = found.Sum
	}
	return sums
}

// isRounding reports whether rows exceed the bill by no more than it rounded
// off, give or take a cent. They may hold none of that rounding, some, or all.
func isRounding(gap, rounding data.Money) bool {
	return gap.Cmp(cent.Neg()) > 0 && gap.Cmp(rounding.Add(cent)) < 0
}

// isNewerThanBill reports whether the rows may hold charges that the bill did
// not have yet when it was fetched.
func isNewerThanBill(rows data.Extent, bill Status, billExtent data.Extent) bool {
	return bill.provisional && rows.AsOf.Sub(billExtent.AsOf) > time.Hour
}

// mayBeUnsettled allows the days that the rows do not hold in full to have cost
// up to three times the month's average.
func mayBeUnsettled(gap, billed data.Money, hasRows bool, read, overview data.Snapshot) bool {
	const mostTimesAverage = 3
	request := read.Request
	month := request.Month
	complete := read.Extent.CompleteDays(month)
	begun := overview.Extent.BegunDays(month)
	switch {
	case gap.Sign() > 0 && isNewerThanBill(read.Extent, statusOf(overview), overview.Extent):
		return true
	case read.Final:
		return false
	case gap.Sign() > 0:
		// Lines keep coming, also between two fetches. A quarter of a day allows for that.
		isOpen := request.Set == data.Settlements && !overview.Final
		return isOpen && gap.Times(int64(4*begun)).Cmp(billed.Abs()) <= 0
	case complete == 0:
		return true
	case !hasRows:
		return false
	}
	openDays := max(begun-complete, 1)
	return gap.Abs().Times(int64(begun)).Cmp(billed.Abs().Times(int64(mostTimesAverage*openDays))) <= 0
}
