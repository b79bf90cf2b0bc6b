package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// These checks find what the comparison with the overview's sums cannot: products
// without amortized rows, and single days that are wrong or missing.

// steadyDays of charges in a row make a day without any worth a warning.
const steadyDays = 3

func (q Query) checkForMissingRows(r data.Reader, read data.Snapshot) Status {
	request := read.Request
	switch {
	case q.Files || !read.Complete || request.Instance != "":
		return Status{}
	case request.Set.Amount() == data.CurrentAmortizationPretaxAmount:
		return q.checkAmortizedProducts(r, read)
	case request.Set.Amount() != data.PretaxAmount || request.Period != data.Daily:
		return Status{}
	case request.Day > 0:
		return q.checkOneDay(r, read)
	}
	return checkRunOfDays(read, q.overview(r, request.Month))
}

// checkAmortizedProducts relies on usage being amortized in its own month.
func (q Query) checkAmortizedProducts(r data.Reader, read data.Snapshot) Status {
	request := read.Request
	overview := q.overview(r, request.Month)
	status := Status{Loading: overview.Loading}
	if !overview.Complete || read.Extent.CompleteDays(request.Month) < steadyDays {
		return status
	}
	var missing []string
	for _, row := range q.billedProducts(request, overview.Rows) {
		product := overview.Rows.Text(data.ProductCode, row)
		isUsage := overview.Rows.Text(data.Item, row) == data.PayAsYouGoBill
		// In an open month, a little usage may all be unsettled.
		isCharged := overview.Rows.Number(data.PretaxAmount, row).Sign() > 0 && (overview.Final || read.Rows.Len() == 0)
		if isUsage && isCharged && !holdsText(read.Rows.Texts(data.ProductCode), product) && !slices.Contains(missing, product) {
			missing = append(missing, product)
		}
	}
	if len(missing) > 0 {
		status.warn(data.Say("The service sent no amortized rows of %s for %s, though the bill charges for it.",
			someOf(missing), request.Month.String()))
	}
	return status
}

// checkOneDay sets a settled day's detail against the account bill's, by product
// or, where its codes are ambiguous, in all.
func (q Query) checkOneDay(r data.Reader, read data.Snapshot) Status {
	request := read.Request
	if request.Set == data.AccountBill || request.Day > read.Extent.CompleteDays(request.Month) {
		return Status{}
	}
	days, isAmbiguous := q.accountBillByProduct(r, data.Request{Set: data.AccountBill, Month: request.Month, Period: data.Daily})
	status := Status{Loading: days.Loading}
	hasDay := days.Complete && !days.Loading && request.Day <= days.Extent.CompleteDays(request.Month)
	if !hasDay || isAmbiguous && request.Product != "" {
		return status
	}
	billed := sumsOfDay(days.Rows, request, !isAmbiguous)
	found := sumsOfDay(read.Rows, request, !isAmbiguous)
	rounding := map[productIn]data.Money{}
	for key, amount := range sumByProduct(q.overview(r, request.Month).Rows, data.RoundDownDiscount) {
		if isAmbiguous {
			key.product = ""
		}
		rounding[key] = rounding[key].Add(amount)
	}
	var differing []string
	keys := maps.Clone(billed)
	maps.Copy(keys, found)
	for _, key := range slices.SortedFunc(maps.Keys(keys), productIn.compare) {
		if !isRounding(found[key].Sub(billed[key]), rounding[key]) {
			differing = append(differing, cmp.Or(key.product, key.currency))
		}
	}
	if len(differing) > 0 {
		status.warn(data.Say("The %[1]s rows of %[2]s in %[3]s differ from the daily bill. Fetch them again with r or --refresh.",
			request.Set.String(), someOf(differing), request.Month.String()))
	}
	return status
}

// sumsOfDay keeps to the request's day and product, as the rows may hold more.
func sumsOfDay(t *data.Table, request data.Request, byProduct bool) map[productIn]data.Money {
	date := request.Month.Date(request.Day)
	rows := query.All(t).WhereText(data.BillingDate, func(text string) bool { return text == date })
	if request.Product != "" {
		rows = rows.WhereText(data.ProductCode, func(code string) bool { return code == request.Product })
	}
	part := query.Part{Selection: rows, Measures: []*data.NumberColumn{t.Numbers(data.PretaxAmount)}}
	groups := query.Group([]query.Part{part}, query.Product)
	sums := map[productIn]data.Money{}
	for g := range groups.Len() {
		key := productIn{currency: groups.Currency(g)}
		if byProduct {
			key.product = groups.Key(g, 0)
		}
		sums[key] = sums[key].Add(groups.Sum(g, 0))
	}
	return sums
}

// chargesOn reports whether daily rows have a charge on the request's day, of its product if it has one.
func chargesOn(days *data.Table, request data.Request) bool {
	date := request.Month.Date(request.Day)
	for row := range days.Len() {
		isAskedFor := request.Product == "" || days.Text(data.ProductCode, row) == request.Product
		if isAskedFor && days.Text(data.BillingDate, row) == date && !days.Number(data.PretaxAmount, row).IsZero() {
			return true
		}
	}
	return false
}

// checkRunOfDays finds a settled day without rows in an open month, whose gap
// to the overview could pass for unsettled usage.
func checkRunOfDays(read, overview data.Snapshot) Status {
	month := read.Request.Month
	if read.Final || !overview.Complete || !isShortOfBill(read, overview) {
		return Status{}
	}
	var status Status
	dates := read.Rows.Texts(data.BillingDate)
	run := 0
	for day := 1; day <= read.Extent.CompleteDays(month); day++ {
		if holdsText(dates, month.Date(day)) {
			run++
			continue
		}
		if run >= steadyDays {
			gap := data.Say("The %s rows lack %s, and add up to less than the bill.", read.Request.Set.String(), month.Date(day))
			status.warn(gap)
		}
		run = 0
	}
	return status
}

func isShortOfBill(read, overview data.Snapshot) bool {
	found := sumByProduct(read.Rows, data.PretaxAmount)
	for key, billed := range sumByProduct(overview.Rows, data.PretaxAmount) {
		isAskedFor := read.Request.Product == "" || read.Request.Product == key.product
		if isAskedFor && billed.Sub(found[key]).Cmp(cent) >= 0 {
			return true
		}
	}
	return false
}

// someOf keeps a long list from filling the screen.
func someOf(names []string) string {
	if len(names) > mostGapsNamed {
		names = append(names[:mostGapsNamed:mostGapsNamed], "…")
	}
	return strings.Join(names, ", ")
}
