package bss

import (
	sdk "github.com/alibabacloud-go/bssopenapi-20171214/v6/client"

	"github.com/alicost/alicost/data"
)

const billFilters = byProduct | byProductType | bySubscriptionOfProduct | byOwner

var (
	splitBillsOff = &notActive{
		data.Say("Split bills are not enabled for this account."),
		data.Say("Enable Split Bill in the Expenses and Costs console, then wait 24 hours."),
	}
	amortizationOff = &notActive{
		data.Say("Amortized cost is not enabled for this account."),
		data.Say("Enable Amortized Cost in the Expenses and Costs console, then wait 48 hours."),
	}
)

// declared holds the operations that page or filter. Any other is the Call of
// its data set's definition.
var declared = map[data.Dataset]*operation{
	data.Settlements: {
		name: "QueryBill", action: "bss:DescribeBillList", paging: byNumber, rowsAt: "Items",
		filters: billFilters | byType,
		// Alibaba offers another operation to accounts with more lines than this.
		rowCap: rowCap{rows: 50_000, advice: data.Say("Export the month's bill from the console, and open it with --file.")},
		request: func(p parameters) model {
			return &sdk.QueryBillRequest{
				BillingCycle: p.cycle, Type: p.lineType, PageNum: p.page, PageSize: p.size,
				ProductCode: p.product, ProductType: p.productType, SubscriptionType: p.subscription, BillOwnerId: p.owner,
			}
		},
	},
	data.AccountBill: {
		name: "QueryAccountBill", action: "bssapi:QueryAccountBill", paging: byNumber, rowsAt: "Items",
		finest: data.Daily, filters: byProduct | byOwner,
		request: func(p parameters) model {
			return &sdk.QueryAccountBillRequest{
				BillingCycle: p.cycle, Granularity: p.granularity, BillingDate: p.date, IsGroupByProduct: new(true),
				ProductCode: p.product, BillOwnerId: p.owner, PageNum: p.page, PageSize: p.size,
			}
		},
	},
	data.Instances: instanceBill(false),
	data.Items:     instanceBill(true),
	data.SplitItems: {
		name: "DescribeSplitItemBill", action: "bssapi:DescribeSplitItemBill", paging: byToken, rowsAt: "Items",
		finest: data.Daily, filters: billFilters | byInstance, notActive: splitBillsOff,
		request: func(p parameters) model {
			return &sdk.DescribeSplitItemBillRequest{
				BillingCycle: p.cycle, Granularity: p.granularity, BillingDate: p.date, InstanceID: p.instance,
				ProductCode: p.product, ProductType: p.productType, SubscriptionType: p.subscription, BillOwnerId: p.owner,
				NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	data.Amortized: {
		name: "DescribeInstanceAmortizedCostByAmortizationPeriod", action: "bssapi:DescribeCostBill",
		paging: byToken, rowsAt: "Items", form: true, filters: byProduct | bySubscription | byOwner | byInstance,
		notActive: amortizationOff,
		request: func(p parameters) model {
			return &sdk.DescribeInstanceAmortizedCostByAmortizationPeriodRequest{
				BillingCycle: p.cycle, ProductCode: p.product, SubscriptionType: p.subscription,
				BillOwnerIdList: p.owners, InstanceIdList: p.instances, NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	data.AmortizedBill: {
		name: "DescribeInstanceAmortizedCostByConsumePeriod", action: "bssapi:DescribeCostBill",
		paging: byToken, rowsAt: "Items", form: true, filters: byProduct | bySubscription | byOwner | byInstance,
		notActive: amortizationOff,
		request: func(p parameters) model {
			return &sdk.DescribeInstanceAmortizedCostByConsumePeriodRequest{
				BillingCycle: p.cycle, ProductCode: p.product, SubscriptionType: p.subscription,
				BillOwnerIdList: p.owners, InstanceIdList: p.instances, NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	data.PlanUsage: {
		name: "DescribeResourceUsageDetail", action: "bssapi:DescribeResourceUsageDetail",
		paging: byToken, rowsAt: "Items", finest: data.Hourly, filters: byOwner,
		request: func(p parameters) model {
			return &sdk.DescribeResourceUsageDetailRequest{
				StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period, ResourceType: p.resource,
				BillOwnerId: p.owner, NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	data.Coverage: {
		name: "DescribeResourceCoverageDetail", action: "bssapi:DescribeResourceCoverageDetail",
		paging: byToken, rowsAt: "Items", finest: data.Hourly, filters: byOwner,
		request: func(p parameters) model {
			return &sdk.DescribeResourceCoverageDetailRequest{
				StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period, ResourceType: p.resource,
				BillOwnerId: p.owner, NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	// The one-row data sets take no filter: a reader could not apply it again.
	data.CoverageTotal: {
		name: "DescribeResourceCoverageTotal", action: "bssapi:DescribeResourceCoverageTotal",
		rowsAt: "TotalCoverage", mayLackRow: true,
		request: func(p parameters) model {
			return &sdk.DescribeResourceCoverageTotalRequest{
				StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period, ResourceType: p.resource,
			}
		},
	},
	data.SavingsUsage: {
		name: "DescribeSavingsPlansUsageDetail", action: "bss:SavingsPlansAnalysis",
		paging: byToken, rowsAt: "Items", finest: data.Hourly, filters: byOwner,
		request: func(p parameters) model {
			return &sdk.DescribeSavingsPlansUsageDetailRequest{
				StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period,
				BillOwnerId: p.owner, Token: p.token, MaxResults: p.size,
			}
		},
	},
	data.SavingsTotal: {
		name: "DescribeSavingsPlansUsageTotal", action: "bss:SavingsPlansAnalysis",
		rowsAt: "TotalUsage", mayLackRow: true,
		request: func(p parameters) model {
			return &sdk.DescribeSavingsPlansUsageTotalRequest{StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period}
		},
	},
	data.SavingsCoverage: {
		name: "DescribeSavingsPlansCoverageTotal", action: "bss:SavingsPlansAnalysis",
		rowsAt: "TotalCoverage", mayLackRow: true,
		request: func(p parameters) model {
			return &sdk.DescribeSavingsPlansCoverageTotalRequest{StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period}
		},
	},
	// The lists of what expires are asked for whole. The service's region and
	// product filters are known to lose rows, and a renewal filter would hide some.
	data.Subscriptions: {
		name: "QueryAvailableInstances", action: "bss:DescribeInstances",
		otherActions: []string{"bssapi:QueryAvailableInstances", "bss:QueryAvailableInstances"},
		paging:       byNumber, rowsAt: "InstanceList",
		request: func(p parameters) model {
			return &sdk.QueryAvailableInstancesRequest{
				SubscriptionType: new(data.Subscription), PageNum: p.page, PageSize: p.size,
			}
		},
	},
	data.Packages: {
		name: "QueryResourcePackageInstances", action: "bss:DescribeInstances",
		otherActions: []string{"bssapi:QueryResourcePackageInstances"},
		paging:       byNumber, rowsAt: "Instances",
		request: func(p parameters) model {
			return &sdk.QueryResourcePackageInstancesRequest{PageNum: p.page, PageSize: p.size}
		},
	},
	data.SavingsInstances: {
		name: "QuerySavingsPlansInstance", action: "bssapi:QuerySavingsPlansInstance",
		paging: byNumber, rowsAt: "Items",
		request: func(p parameters) model {
			return &sdk.QuerySavingsPlansInstanceRequest{PageNum: p.page, PageSize: new(int32(cautiousPageSize))}
		},
	},
}

// instanceBill gives a row for each instance, or for each of its billing items.
func instanceBill(byItem bool) *operation {
	return &operation{
		name: "DescribeInstanceBill", action: "bssapi:DescribeInstanceBill", paging: byToken, rowsAt: "Items",
		finest: data.Daily, filters: billFilters | byInstance,
		request: func(p parameters) model {
			return &sdk.DescribeInstanceBillRequest{
				BillingCycle: p.cycle, Granularity: p.granularity, BillingDate: p.date, IsBillingItem: &byItem,
				ProductCode: p.product, ProductType: p.productType, SubscriptionType: p.subscription, BillOwnerId: p.owner,
				InstanceID: p.instance, NextToken: p.token, MaxResults: p.size,
			}
		},
		fallback: &operation{
			name: "QueryInstanceBill", action: "bss:DescribeBillList", paging: byNumber, rowsAt: "Items",
			finest: data.Daily, filters: billFilters,
			rowCap: rowCap{
				rows: 50_000, documented: true,
				advice: data.Say("Grant the key the RAM action %s.", "bssapi:DescribeInstanceBill"),
			},
			request: func(p parameters) model {
				return &sdk.QueryInstanceBillRequest{
					BillingCycle: p.cycle, Granularity: p.granularity, BillingDate: p.date, IsBillingItem: &byItem,
					ProductCode: p.product, ProductType: p.productType, SubscriptionType: p.subscription, BillOwnerId: p.owner,
					PageNum: p.page, PageSize: p.size,
				}
			},
		},
	}
}
