package change

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// windowRows is one account's rows of a window. Their scope is their own, for the caller to include.
type windowRows struct {
	scope.Account
	Window
	side   int
	parts  []query.Selection
	extent data.Extent
}

// readSides reads every window, from the given data set or else the cheapest.
func (q Question) readSides(a scope.Account, sides Sides, set data.Dataset) (all []windowRows) {
	pieces := map[int]*windowDays{}
	isComplete := true
	for side, windows := range sides.Windows {
		for _, w := range windows {
			rows, days := q.readWindow(a.Child(), w, set, sides.areCounted)
			if days != nil {
				pieces[len(all)] = days
			}
			rows.side = side
			isComplete = isComplete && rows.Complete()
			all = append(all, rows)
		}
	}
	for at, rows := range all {
		switch days := pieces[at]; {
		case days == nil:
		case isComplete:
			all[at] = q.joined(*days)
			all[at].side = rows.side
		default:
			// Joining is too much work to repeat each time that another window gains a page.
			rows.Withhold()
		}
	}
	return all
}

// readWindow gives either the window's rows, or only their status and the pieces to join.
func (q Question) readWindow(a scope.Account, w Window, set data.Dataset, isCounted bool) (windowRows, *windowDays) {
	request := scan.Cheapest(a.Scope, q.Question, w.Month, w.period())
	request.Set = cmp.Or(set, request.Set)
	if w.Last == 0 {
		rows := scan.Read(a, q.Question, request)
		return windowRows{Account: a, Window: w, parts: []query.Selection{rows.Selection}, extent: rows.Extent}, nil
	}
	if set := q.inPieces(a, request); set != 0 {
		days := q.planDays(a, set, w)
		// While the service fails, a month from earlier can still be shown as stale.
		if !days.HasFailed() || a.Held(request) == held.No {
			return days.rows(), &days
		}
	}
	asked := q.Question
	switch {
	case q.isOneDay:
		request.Day = w.Last
	case isCounted:
		asked.Dates = w.dates()
	}
	found := q.rowsOf(a, w, scan.ReadDays(a, asked, request))
	// Counted days go by how far new rows reach, and these may be older.
	if isCounted && a.Complete() && !a.FirstOpenDay.IsZero() {
		withholdOlder(a, a.Source.RowsEnd(found.extent, data.DateOf(a.FirstOpenDay).String()))
	}
	return found, nil
}

func (q Question) rowsOf(a scope.Account, w Window, read []scan.Rows) windowRows {
	found := windowRows{Account: a, Window: w}
	for _, rows := range read {
		part := rows.WhereText(data.BillingDate, w.holds)
		// Where they might have come in pieces, they must be the same rows.
		if !q.isOneDay && a.Source.IsMetered {
			part = withoutIdleRows(part)
		}
		found.parts = append(found.parts, part)
		found.extent = rows.Extent
	}
	return found
}

func (q Question) joined(days windowDays) windowRows {
	table, isSound := days.net(q.By)
	if !isSound {
		days = q.dayByDay(days.Account, data.Items, days.Window)
		if !days.Complete() {
			return days.rows()
		}
		table, _ = days.net(q.By)
	}
	return days.rows(withoutIdleRows(query.All(table)))
}

// withholdOlder keeps rows that end before their window does from passing for all of it.
func withholdOlder(a scope.Account, reason error) {
	a.Withhold()
	if !a.Loading && a.Err == nil {
		a.Fail(reason)
	}
}

func withholdOlderDetail(a scope.Account, w Window) {
	cause := data.Say("The causes are left out: the detail rows do not hold all of %s.", w.String())
	withholdOlder(a, data.Fail(data.Unavailable, cause, a.Source.ForLaterDetail))
}
