package bss

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// reply is a decoded body, whether it reports success or an error.
type reply struct {
	code, message, requestID string
	success                  bool
	answered                 bool // Data held what the operation promises
	total                    int  // -1 when not given
	token, cycle             string
	account                  data.Account
	rows                     data.Builder
}

// page checks a successful reply against what was asked, and finds the next.
func (r *reply) page(op *operation, request data.Request, at position) (data.Page, *data.Error) {
	page := data.Page{Rows: r.rows.Table(), Total: r.total, Account: r.account}
	count := page.Rows.Len()
	switch {
	case !r.answered, op.paging != unpaged && r.total < 0:
		return data.Page{}, transient(data.Say("The service reported success, but sent no data."))
	case lacksDay(request, page.Rows):
		// Taking such rows for the day's would count the month once a day.
		return data.Page{}, noShorterPeriod(data.Say("The service has no daily figures for %s.", request.Month.String()))
	case request.Set.HasMonth() && startsAfter(request, page.Rows):
		cause := data.Say("The service sent rows from after %s.", request.Month.String())
		return data.Page{}, data.Fail(data.Transient, cause, data.Say("If this lasts, run alicost doctor --assumptions."))
	case !r.isOf(request, page.Rows):
		return data.Page{}, transient(data.Say("The service sent the rows of another period."))
	case op.paging == unpaged && !op.mayLackRow && r.total > count:
		cause := data.Say("The service sent %s rows, but announced %s.", strconv.Itoa(count), strconv.Itoa(r.total))
		return data.Page{}, data.Fail(data.Incomplete, cause, adviceSupport())
	case op.paging == unpaged:
		page.Total = count
	case op.paging == byToken && r.token != "":
		page.Next = position{token: r.token}.cursor()
	case op.paging == byNumber && count > 0 && at.rows+count < r.total:
		page.Next = position{page: at.page + 1, rows: at.rows + count}.cursor()
	}
	return page, nil
}

// lacksDay reports rows that were asked for by day, none of which has a date.
func lacksDay(request data.Request, rows *data.Table) bool {
	return request.Day > 0 && request.Set.Definition().DayByDay && rows.Len() > 0 && !hasDates(rows)
}

// hasDates allows for the empty text, which every column has.
func hasDates(rows *data.Table) bool { return rows.Texts(data.BillingDate).Distinct() > 1 }

// isOf reports whether the rows are of the request's period, as far as they say.
func (r *reply) isOf(request data.Request, rows *data.Table) bool {
	if !request.Set.HasMonth() {
		return true
	}
	if month, err := data.ParseMonth(r.cycle); err == nil && month != request.Month {
		return false
	}
	if request.Day == 0 || !hasDates(rows) {
		return true
	}
	dates := rows.Texts(data.BillingDate)
	return dates.IsConstant() && dates.At(0) == request.Month.Date(request.Day)
}

// startsAfter finds rows from past the end of the period, which a request with
// no end gets if the period closes while it is under way.
func startsAfter(request data.Request, rows *data.Table) bool {
	_, end := periodOf(request)
	for _, field := range []data.Field{data.StartTime, data.StartPeriod} {
		starts := rows.Texts(field)
		for code := range uint32(starts.Distinct()) {
			start, err := time.ParseInLocation(time.DateTime, starts.Value(code), data.BillingZone)
			if err == nil && !start.Before(end) {
				return true
			}
		}
	}
	return false
}
