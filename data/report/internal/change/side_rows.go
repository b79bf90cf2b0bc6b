package change

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// sideRows is one account's rows of a window. Their scope is their own, for the caller to include.
type sideRows struct {
	scope.Account
	scan.Rows
}

// readSides reads both windows, from the given data set or else the cheapest.
func (q Question) readSides(a scope.Account, sides Sides, set data.Dataset) (both [2]sideRows) {
	var pieces [2]*firstDays
	for place, w := range sides.Windows {
		both[place], pieces[place] = q.readWindow(a.Child(), w, set)
	}
	isComplete := both[Before].Complete() && both[After].Complete()
	for place, days := range pieces {
		switch {
		case days == nil:
		case isComplete:
			both[place] = q.joined(*days)
		default:
			// Joining is too much work to repeat each time that the other side gains a page.
			both[place].Withhold()
		}
	}
	return both
}

// readWindow gives either the window's rows, or only their status and the pieces to join.
func (q Question) readWindow(a scope.Account, w Window, set data.Dataset) (sideRows, *firstDays) {
	period := data.Daily
	if w.Last == 0 {
		period = data.Monthly
	}
	request := scan.Cheapest(a.Scope, q.Question, w.Month, period)
	request.Set = cmp.Or(set, request.Set)
	if w.Last == 0 {
		return sideRows{a, scan.Read(a, q.Question, request)}, nil
	}
	if q.Day > 0 {
		request.Day = w.Last
	}
	if set := q.inPieces(a, request); set != 0 {
		days := q.planFirstDays(a, set, w)
		// While the service fails, a month from earlier can still be shown as stale.
		if !days.HasFailed() || a.Held(request) == held.No {
			return days.rows(query.Selection{}), &days
		}
	}
	rows := scan.Read(a, q.Question, request)
	rows.Selection = rows.WhereText(data.BillingDate, w.holds)
	// Where they might have come in pieces, they must be the same rows.
	if q.Day == 0 && a.Source.IsMetered {
		rows.Selection = withoutIdleRows(rows.Selection)
	}
	return sideRows{a, rows}, nil
}

func (q Question) joined(days firstDays) sideRows {
	table, isSound := days.net(q.By)
	if !isSound {
		days = q.dayByDay(days.Account, data.Items, days.Window)
		if !days.Complete() {
			return days.rows(query.Selection{})
		}
		table, _ = days.net(q.By)
	}
	return days.rows(withoutIdleRows(query.All(table)))
}

// withholdOlderDetail keeps rows that end before their window does from passing for all of it.
func withholdOlderDetail(a scope.Account, w Window) {
	a.Withhold()
	if !a.Loading && a.Err == nil {
		cause := data.Say("The causes are left out: the detail rows do not hold all of %s.", w.String())
		a.Fail(data.Fail(data.Unavailable, cause, a.Source.ForLaterDetail))
	}
}
