package scan

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// These checks find what the comparison with the overview's sums cannot: products
// without amortized rows, and single days that are wrong or missing.

// steadyDays of charges in a row make a day without any worth a warning.
const steadyDays = 3

func (s scanner) checkForMissingRows(read data.Snapshot) {
	switch request := read.Request; {
	case !s.Source.HasSeparateSets || !read.Complete || request.Instance != "":
	case isAmortized(request):
		s.checkAmortizedProducts(read)
	case request.Set.Amount() != data.PretaxAmount || request.Period != data.Daily:
	case request.Day > 0:
		s.checkOneDay(read)
	default:
		s.checkRunOfDays(read)
	}
}

// checkAmortizedProducts relies on usage being amortized in its own month.
func (s scanner) checkAmortizedProducts(read data.Snapshot) {
	request := read.Request
	overview := s.PeekAtOverview(request.Month)
	s.AddLoading(overview.Loading)
	if !overview.Complete || read.Extent.CompleteDays(request.Month) < steadyDays {
		return
	}
	var missing []string
	for _, row := range s.billedProducts(request, overview.Rows) {
		product := overview.Rows.Text(data.ProductCode, row)
		isUsage := overview.Rows.Text(data.Item, row) == data.PayAsYouGoBill
		// In an open month, a little usage may all be unsettled.
		isCharged := overview.Rows.Number(data.PretaxAmount, row).Sign() > 0 && (overview.Final || read.Rows.Len() == 0)
		if isUsage && isCharged && !holdsText(read.Rows.Texts(data.ProductCode), product) && !slices.Contains(missing, product) {
			missing = append(missing, product)
		}
	}
	if len(missing) > 0 {
		s.Warn(data.Say("The service sent no amortized rows of %s for %s, though the bill charges for it.",
			someOf(missing), request.Month.String()))
	}
}

// checkOneDay sets a settled day's detail against the account bill's, by product
// or, where its codes are ambiguous, in all.
func (s scanner) checkOneDay(read data.Snapshot) {
	request := read.Request
	if request.Set == data.AccountBill || request.Day > read.Extent.CompleteDays(request.Month) {
		return
	}
	days, isAmbiguous := s.accountBillByProduct(DailyBill(request.Month))
	s.AddLoading(days.Loading)
	hasDay := days.Complete && !days.Loading && request.Day <= days.Extent.CompleteDays(request.Month)
	if !hasDay || isAmbiguous && request.Product != "" {
		return
	}
	billed := sumsOfDay(days.Rows, request, !isAmbiguous)
	found := sumsOfDay(read.Rows, request, !isAmbiguous)
	rounding := map[detail.ProductIn]data.Money{}
	for key, amount := range detail.SumByProduct(s.PeekAtOverview(request.Month).Rows, data.RoundDownDiscount) {
		if isAmbiguous {
			key.Product = ""
		}
		rounding[key] = rounding[key].Add(amount)
	}
	var differing []string
	keys := maps.Clone(billed)
	maps.Copy(keys, found)
	for _, key := range slices.SortedFunc(maps.Keys(keys), detail.ProductIn.Compare) {
		if !detail.IsRounding(found[key].Sub(billed[key]), rounding[key]) {
			differing = append(differing, cmp.Or(key.Product, key.Currency))
		}
	}
	if len(differing) > 0 {
		s.Warn(data.Say("The %[1]s rows of %[2]s in %[3]s differ from the daily bill. Fetch them again with r or --refresh.",
			request.Set.String(), someOf(differing), request.Month.String()))
	}
}

// sumsOfDay keeps to the request's day and product, as the rows may hold more.
func sumsOfDay(t *data.Table, request data.Request, byProduct bool) map[detail.ProductIn]data.Money {
	date := request.Month.Date(request.Day)
	rows := query.All(t).WhereText(data.BillingDate, func(text string) bool { return text == date })
	if request.Product != "" {
		rows = rows.WhereText(data.ProductCode, func(code string) bool { return code == request.Product })
	}
	part := query.Part{Selection: rows, Measures: []*data.NumberColumn{t.Numbers(data.PretaxAmount)}}
	groups := query.Group([]query.Part{part}, query.Product)
	sums := map[detail.ProductIn]data.Money{}
	for g := range groups.Len() {
		key := detail.ProductIn{Currency: groups.Currency(g)}
		if byProduct {
			key.Product = groups.Key(g, 0)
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
func (s scanner) checkRunOfDays(read data.Snapshot) {
	month := read.Request.Month
	overview := s.PeekAtOverview(month)
	if read.Final || !overview.Complete || !isShortOfBill(read, overview) {
		return
	}
	dates := read.Rows.Texts(data.BillingDate)
	run := 0
	for day := 1; day <= read.Extent.CompleteDays(month); day++ {
		if holdsText(dates, month.Date(day)) {
			run++
			continue
		}
		if run >= steadyDays {
			gap := data.Say("The %s rows lack %s, and add up to less than the bill.", read.Request.Set.String(), month.Date(day))
			s.Warn(gap)
		}
		run = 0
	}
}

func isShortOfBill(read, overview data.Snapshot) bool {
	found := detail.SumByProduct(read.Rows, data.PretaxAmount)
	for key, billed := range detail.SumByProduct(overview.Rows, data.PretaxAmount) {
		isAskedFor := read.Request.Product == "" || read.Request.Product == key.Product
		if isAskedFor && billed.Sub(found[key]).Cmp(figure.Cent) >= 0 {
			return true
		}
	}
	return false
}

// someOf keeps a long list from filling the screen.
func someOf(names []string) string {
	if len(names) > notice.MostNamed {
		names = append(names[:notice.MostNamed:notice.MostNamed], "…")
	}
	return strings.Join(names, ", ")
}
