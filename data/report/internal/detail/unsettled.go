package detail

import (
	"time"

	"github.com/alicost/alicost/data"
)

// IsNewerThanBill reports whether rows may hold charges that an open month's bill
// did not have yet when it was fetched.
func IsNewerThanBill(rows, bill data.Extent) bool { return rows.AsOf.Sub(bill.AsOf) > time.Hour }

// MayBeUnsettled allows the days that the rows do not hold in full to have cost
// up to three times the month's average.
func MayBeUnsettled(gap, billed data.Money, hasRows bool, read, overview data.Snapshot) bool {
	const mostTimesAverage = 3
	request := read.Request
	month := request.Month
	complete := read.Extent.CompleteDays(month)
	begun := overview.Extent.BegunDays(month)
	switch {
	case gap.Sign() > 0 && !overview.Final && IsNewerThanBill(read.Extent, overview.Extent):
		return true
	case read.Final:
		return false
	case gap.Sign() > 0:
		// Lines keep coming, also between two fetches. A quarter of a day allows for that.
		isOpen := request.Set == data.Settlements && !overview.Final
		return isOpen && gap.Times(int64(4*begun)).Cmp(billed.Abs()) <= 0
	case complete == 0:
		return true
	case !hasRows: // a product's first cents are all unsettled
		return gap.Abs().Cmp(data.Whole(1)) < 0
	}
	openDays := max(begun-complete, 1)
	return gap.Abs().Times(int64(begun)).Cmp(billed.Abs().Times(int64(mostTimesAverage*openDays))) <= 0
}
