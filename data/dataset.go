package data

import (
	"cmp"
	"slices"
	"time"
)

// Dataset is a kind of row that a source can be asked for.
type Dataset uint8

// The data sets, each with the operation that serves it.
const (
	Overview        Dataset = iota + 1 // QueryBillOverview
	Settlements                        // QueryBill
	AccountBill                        // QueryAccountBill by product; asked for by day
	Instances                          // DescribeInstanceBill
	Items                              // DescribeInstanceBill with IsBillingItem
	SplitItems                         // DescribeSplitItemBill
	Amortized                          // DescribeInstanceAmortizedCostByAmortizationPeriod
	AmortizedBill                      // DescribeInstanceAmortizedCostByConsumePeriod
	PlanUsage                          // DescribeResourceUsageDetail
	Coverage                           // DescribeResourceCoverageDetail
	CoverageTotal                      // DescribeResourceCoverageTotal; one row
	SavingsUsage                       // DescribeSavingsPlansUsageDetail
	SavingsTotal                       // DescribeSavingsPlansUsageTotal; one row
	SavingsCoverage                    // DescribeSavingsPlansCoverageTotal; one row
	Balance                            // QueryAccountBalance; one row, no month

	// The lists of what expires have no month either.
	Subscriptions    // QueryAvailableInstances
	Packages         // QueryResourcePackageInstances
	SavingsInstances // QuerySavingsPlansInstance
	Coupons          // QueryCashCoupons
)

// Definition is all that the loader, the cache and the commands know of a data
// set. Its lists are shared, and must not be changed.
type Definition struct {
	Set    Dataset
	Name   string // names the cache folder, so it never changes
	Title  Phrase // a word, for progress
	Amount Field  // a row without it is unusable
	Key    Field  // stands for Amount in a list of things, whose rows hold no cost

	Timing Timing

	// Resources lists the kinds of commitment, one of which each request names.
	Resources []Resource
	// DayByDay says that daily rows are served one day at a time.
	DayByDay bool
	// Splits lists, in order, the ways to cut a large month into parts that load
	// side by side.
	Splits []Split
	// QuotaOf is the data set whose operation serves this one too.
	QuotaOf Dataset
	// PerMinute is the operation's quota, where that is lower than the others'.
	PerMinute int
	// StandIn holds the same money in more detail, and serves when offline.
	StandIn Dataset

	// Feature names what an account may lack, or a key be refused, at no cost to
	// the bill. It is "" for the bill itself.
	Feature string
	// Synced lists the periods that sync fetches, and SyncedDaily those that its
	// --daily adds.
	Synced, SyncedDaily []Period

	// Call declares an operation that takes no filter. One that does is declared
	// in package bss, with the SDK's request.
	Call Call
}

// Timing says how a data set's rows age.
type Timing struct {
	Undated  bool // the rows are of the present, and have no month
	History  int  // months that the API keeps; 0 where it does not say
	FinalDay int  // a month is final at noon on this day of the next; 0 for never

	Lag       time.Duration // how far the service is behind
	OpenLife  time.Duration // how long rows that are not final stay fresh
	FinalLife time.Duration // how long final rows do; 0 for ever
}

// Split is a filter by which a month's rows can be cut into parts.
type Split uint8

// The splits.
const (
	SplitByProduct Split = iota + 1
	SplitBySubscription
	SplitByOwner
	SplitByType
)

// Call is an operation that answers in one reply. Unless its data set is
// undated, it is sent the month as BillingCycle.
type Call struct {
	Operation string
	Actions   []string // the RAM actions that its documents name; any one allows it
	RowsAt    string   // the member of Data that holds the rows; "" when Data is the row
}

// Datasets lists every data set.
func Datasets() []Dataset {
	all := make([]Dataset, len(definitions))
	for i := range definitions {
		all[i] = definitions[i].Set
	}
	return all
}

// Definition returns the data set's definition, or an empty one.
func (d Dataset) Definition() Definition {
	at := slices.IndexFunc(definitions, func(candidate Definition) bool { return candidate.Set == d })
	if at < 0 {
		return Definition{}
	}
	return definitions[at]
}

// String returns the data set's stable name.
func (d Dataset) String() string { return d.Definition().Name }

// History returns how many months the API keeps, or 0 where it does not say.
func (d Dataset) History() int { return d.Definition().Timing.History }

// Amount returns the field without which a row of this data set is unusable.
// It is 0 for a list of things.
func (d Dataset) Amount() Field { return d.Definition().Amount }

// Required returns the data set's amount or, for a list of things, its key.
func (d Dataset) Required() Field { return cmp.Or(d.Amount(), d.Definition().Key) }

// HasMonth reports whether the data set's rows belong to a month.
func (d Dataset) HasMonth() bool { return !d.Definition().Timing.Undated }

// IsOptional reports whether the bill stands without the data set.
func (d Dataset) IsOptional() bool { return d.Definition().Feature != "" }

// IsFinal reports whether rows of the month, fetched at the given time, are
// the service's last word.
func (d Dataset) IsFinal(m Month, fetched time.Time) bool {
	day := d.Definition().Timing.FinalDay
	return day > 0 && !fetched.Before((m + 1).Day(day).Add(12*time.Hour))
}

// ExtentAt returns how far rows reach that left the service at the given time.
func (d Dataset) ExtentAt(fetched time.Time) Extent {
	return Extent{AsOf: fetched, CompleteUntil: fetched.Add(-d.Definition().Timing.Lag)}
}
