package data

import "time"

// definitions lists every data set.
var definitions = []Definition{
	overview,
	settlements,
	accountBill,
	instances,
	items,
	splitItems,
	amortized,
	amortizedBill,
	planUsage,
	coverage,
	coverageTotal,
	savingsUsage,
	savingsTotal,
	savingsCoverage,
	balance,
	subscriptions,
	packages,
	savingsInstances,
	coupons,
}

const oneDay = 24 * time.Hour

var (
	// No history is stated for the overview and the lines. Without one, an old month
	// would read as a month with no charges; a month that is served is used all the same.
	billTiming = Timing{History: 18, FinalDay: 3, Lag: oneDay, OpenLife: time.Hour}
	planTiming = Timing{FinalDay: 3, Lag: oneDay, OpenLife: time.Hour}
	listTiming = Timing{Undated: true, OpenLife: time.Hour}

	billSplits   = []Split{SplitByProduct, SplitBySubscription, SplitByOwner}
	reservations = []Resource{ReservedInstances, StorageUnits}
	monthly      = []Period{Monthly}
	everyPeriod  = []Period{Monthly, Daily, Hourly}
)

var overview = Definition{
	Set: Overview, Name: "overview", Title: Say("bills"), Amount: PretaxAmount,
	Timing: billTiming, Synced: monthly,
	Call: Call{
		Operation: "QueryBillOverview", RowsAt: "Items",
		Actions: []string{"bssapi:QueryBillOverview", "bss:DescribeBillList"},
	},
}

var settlements = Definition{
	Set: Settlements, Name: "settlements", Title: Say("lines"), Amount: PretaxAmount,
	Timing: billTiming, Synced: monthly,
	Splits: []Split{SplitByProduct, SplitBySubscription, SplitByOwner, SplitByType},
}

var accountBill = Definition{
	Set: AccountBill, Name: "account-bill", Title: Say("days"), Amount: PretaxAmount,
	Timing: billTiming, Synced: []Period{Daily}, Feature: "daily bill",
	DayByDay: true,
}

var instances = Definition{
	Set: Instances, Name: "instances", Title: Say("instances"), Amount: PretaxAmount,
	Timing: billTiming, Synced: monthly,
	DayByDay: true, Splits: billSplits, StandIn: Items,
}

var items = Definition{
	Set: Items, Name: "items", Title: Say("items"), Amount: PretaxAmount,
	Timing: billTiming, Synced: monthly, SyncedDaily: []Period{Daily},
	DayByDay: true, Splits: billSplits, QuotaOf: Instances,
}

var splitItems = Definition{
	Set: SplitItems, Name: "split-items", Title: Say("items"), Amount: PretaxAmount,
	Timing: Timing{History: 12, FinalDay: 4, Lag: 2 * oneDay, OpenLife: time.Hour},
	Synced: monthly, Feature: "split bills",
	DayByDay: true, Splits: billSplits,
}

var amortized = Definition{
	Set: Amortized, Name: "amortized", Title: Say("amortized"), Amount: CurrentAmortizationPretaxAmount,
	// A final amortization month can still be corrected.
	Timing: Timing{History: 12, FinalDay: 6, Lag: oneDay, OpenLife: time.Hour, FinalLife: 7 * oneDay},
	Synced: monthly, Feature: "amortization",
	// Earlier months' orders may be of products that this month's overview lacks.
	// Splitting them off first lets the rest be split by product.
	Splits: []Split{SplitBySubscription, SplitByProduct, SplitByOwner},
}

var amortizedBill = Definition{
	Set: AmortizedBill, Name: "amortized-bill", Title: Say("amortized"), Amount: CurrentAmortizationPretaxAmount,
	// A month's bill gains rows for as long as its orders run.
	Timing: Timing{History: 12, FinalDay: 6, Lag: oneDay, OpenLife: time.Hour, FinalLife: oneDay},
	Synced: monthly, Feature: "amortization",
	Splits: billSplits,
}

var planUsage = Definition{
	Set: PlanUsage, Name: "plan-usage", Title: Say("plans"), Amount: ReservationCost,
	Timing: planTiming, Synced: everyPeriod, Feature: "reservations",
	Resources: reservations,
}

var coverage = Definition{
	Set: Coverage, Name: "coverage", Title: Say("plans"), Amount: TotalQuantity,
	Timing: planTiming, Synced: monthly, Feature: "coverage",
	Resources: reservations,
}

var coverageTotal = Definition{
	Set: CoverageTotal, Name: "coverage-total", Title: Say("plans"), Amount: CoveragePercentage,
	Timing: planTiming, Synced: monthly, Feature: "coverage",
	Resources: reservations,
}

var savingsUsage = Definition{
	Set: SavingsUsage, Name: "savings-usage", Title: Say("plans"), Amount: PoolValue,
	Timing: planTiming, Synced: everyPeriod, Feature: "savings plans",
}

var savingsTotal = Definition{
	Set: SavingsTotal, Name: "savings-total", Title: Say("plans"), Amount: PoolValue,
	Timing: planTiming, Synced: monthly, Feature: "savings plans",
}

var savingsCoverage = Definition{
	Set: SavingsCoverage, Name: "savings-coverage", Title: Say("plans"), Amount: CoveragePercentage,
	Timing: planTiming, Synced: monthly, Feature: "savings plans",
}

var balance = Definition{
	Set: Balance, Name: "balance", Title: Say("bills"), Amount: AvailableAmount,
	Timing: Timing{Undated: true, OpenLife: 5 * time.Minute},
	Synced: monthly, Feature: "balance",
	Call: Call{
		Operation: "QueryAccountBalance",
		// Alibaba's page spells it with three c's.
		Actions: []string{"bssapi:QueryAccountBalance", "bss:DescribeAcccount"},
	},
}

var subscriptions = Definition{
	Set: Subscriptions, Name: "subscriptions", Title: Say("subscriptions"), Key: InstanceID,
	Timing: listTiming, Synced: monthly, Feature: "subscriptions",
}

var packages = Definition{
	Set: Packages, Name: "packages", Title: Say("packages"), Key: InstanceID,
	Timing: listTiming, Synced: monthly, Feature: "packages",
	PerMinute: 100,
}

var savingsInstances = Definition{
	Set: SavingsInstances, Name: "savings-plans", Title: Say("plans"), Key: InstanceID,
	Timing: listTiming, Synced: monthly, Feature: "list of savings plans",
}

var coupons = Definition{
	Set: Coupons, Name: "coupons", Title: Say("coupons"), Key: CashCouponID,
	Timing: listTiming, Synced: monthly, Feature: "coupons",
	Call: Call{
		Operation: "QueryCashCoupons", RowsAt: "CashCoupon",
		Actions: []string{"bss:DescribeCoupons"},
	},
}
