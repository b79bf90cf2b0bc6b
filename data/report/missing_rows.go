package report

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// The sums of some rows cannot be set against the overview's. These checks still
// notice when such rows are missing altogether.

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
		return q.checkEmptyDay(r, read)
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

// checkEmptyDay asks the account bill about a settled day that has no rows.
func (q Query) checkEmptyDay(r data.Reader, read data.Snapshot) Status {
	request := read.Request
	date := request.Month.Date(request.Day)
	isSettled := request.Day <= read.Extent.CompleteDays(request.Month)
	if !isSettled || holdsText(read.Rows.Texts(data.BillingDate), date) {
		return Status{}
	}
	days := q.readAccountBill(r, data.Request{Set: data.AccountBill, Month: request.Month, Period: data.Daily})
	status := Status{Loading: days.Loading}
	if days.Complete && days.Request.Set == data.AccountBill && chargesOn(days.Rows, request) {
		gap := data.Say("The service sent no %s rows for %s, though the daily bill charges for it.", request.Set.String(), date)
		status.warn(gap)
	}
	return status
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
