package ledger

import "github.com/alicost/alicost/data"

// Stories names what was planted for people, and tests, to find. The strings are
// instance IDs.
type Stories struct {
	LastMonthSpike Spike // between the 12th and the 18th
	ThisMonthSpike Spike // between the 4th and the 10th

	New      string // a GPU server, started last month
	Gone     string // released late in the month before last
	Grown    string // usage up by 60% early last month
	Shrunk   string // usage halved early last month
	Repriced string // unit price up by 20% from the 1st of last month

	Refunded     string // a yearly order given up last month
	Adjusted     string // credited last month
	Renewed      string // a yearly order renewed last month
	RenewedEarly string // renewed last month, for a term that begins next month
	Expiring     string // a yearly order that runs out next month
	Free         string // costs nothing
	CouponPaid   string // coupons pay for all of it

	BusyPlan, IdlePlan, OfficePlan   string // reserved instances
	BusyStorage, IdleStorage         string // storage capacity units
	GoodSavingsPlan, PoorSavingsPlan string
}

// Spike is one day of unusual pay-as-you-go usage.
type Spike struct {
	Month                      data.Month
	Day                        int
	Product, Instance, SplitID string
}
