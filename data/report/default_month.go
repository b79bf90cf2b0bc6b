package report

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// DefaultMonth returns the current month, or the last if only that has rows.
// Until its status is complete, the month is only the likelier of the two.
func DefaultMonth(r data.Reader) (data.Month, Status) {
	current := data.MonthOf(r.Now())
	for _, month := range []data.Month{current, current - 1} {
		var bills []data.Snapshot
		status := Query{}.eachPayer(r, func(r data.Reader) Status {
			bill := Query{}.overview(r, month)
			bills = append(bills, bill)
			return statusOf(bill)
		})
		switch {
		case slices.ContainsFunc(bills, func(bill data.Snapshot) bool { return bill.Rows.Len() > 0 }):
			return month, Status{}
		case status.isOutOfReach():
			return current, Status{}
		case status.Loading || !status.Complete():
			status.incomplete = true
			return month, status
		}
	}
	return current, Status{}
}
