package data

import "time"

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
	datasetCount
)

type datasetFacts struct {
	name     string // names the cache folder, so it never changes
	history  int    // months that the API keeps; 0 where it does not say
	finalDay int    // final at noon on this day of the next month; 0 for never
	amount   Field
}

var datasets = [datasetCount]datasetFacts{
	// No history is stated for these two. Without one, an old month would read
	// as a month with no charges; a month that is served is used all the same.
	Overview:    {"overview", 18, 3, PretaxAmount},
	Settlements: {"settlements", 18, 3, PretaxAmount},
	AccountBill: {"account-bill", 18, 3, PretaxAmount},
	Instances:   {"instances", 18, 3, PretaxAmount},
	Items:       {"items", 18, 3, PretaxAmount},
	SplitItems:  {"split-items", 12, 4, PretaxAmount},
	Amortized:   {"amortized", 12, 6, CurrentAmortizationPretaxAmount},
	// A month's bill gains rows for as long as its orders run.
	AmortizedBill:   {"amortized-bill", 12, 6, CurrentAmortizationPretaxAmount},
	PlanUsage:       {"plan-usage", 0, 3, ReservationCost},
	Coverage:        {"coverage", 0, 3, TotalQuantity},
	CoverageTotal:   {"coverage-total", 0, 3, CoveragePercentage},
	SavingsUsage:    {"savings-usage", 0, 3, PoolValue},
	SavingsTotal:    {"savings-total", 0, 3, PoolValue},
	SavingsCoverage: {"savings-coverage", 0, 3, CoveragePercentage},
	Balance:         {"balance", 0, 0, AvailableAmount},
}

// Datasets lists every data set.
func Datasets() []Dataset {
	var all []Dataset
	for d := Overview; d < datasetCount; d++ {
		all = append(all, d)
	}
	return all
}

// String returns the data set's stable name.
func (d Dataset) String() string { return datasets[d].name }

// History returns how many months the API keeps, or 0 where it does not say.
func (d Dataset) History() int { return datasets[d].history }

// Amount returns the field without which a row of this data set is unusable.
func (d Dataset) Amount() Field { return datasets[d].amount }

// IsFinal reports whether rows of the month, fetched at the given time, are
// the service's last word.
func (d Dataset) IsFinal(m Month, fetched time.Time) bool {
	day := datasets[d].finalDay
	return day > 0 && !fetched.Before((m + 1).Day(day).Add(12*time.Hour))
}
