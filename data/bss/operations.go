package bss

import (
	sdk "github.com/alibabacloud-go/bssopenapi-20171214/v6/client"

	"github.com/alicost/alicost/data"
)

// Operation is a call of the billing API.
type Operation struct {
	Name     string
	Set      data.Dataset
	Action   string // the RAM action that allows it
	Fallback bool   // called only when the key may not call the data set's other operation
}

// Operations lists what a Source may call. An operation that serves two data
// sets is listed for each.
func Operations() []Operation {
	var all []Operation
	for _, set := range data.Datasets() {
		for op := operations[set]; op != nil; op = op.fallback {
			all = append(all, Operation{op.name, set, op.action, op != operations[set]})
		}
	}
	return all
}

type paging uint8

const (
	unpaged paging = iota
	byToken
	byNumber
)

// model is one of the SDK's request types.
type model interface{ Validate() error }

// operation declares all that sets one call apart from the others.
type operation struct {
	name, action string
	paging       paging
	rowsAt       string // the member of Data that holds the rows; "" when Data is the row
	form         bool   // parameters travel in the body, not the query
	finest       data.Period
	filters      filter
	rowCap       rowCap
	fallback     *operation
	request      func(parameters) model
}

// rowCap is the row past which an operation serves no more, or may not.
type rowCap struct {
	rows       int
	documented bool
	advice     data.Phrase
}

const billFilters = byProduct | byProductType | bySubscriptionOfProduct | byOwner

var operations = map[data.Dataset]*operation{
	data.Overview: {
		name: "QueryBillOverview", action: "bssapi:QueryBillOverview", rowsAt: "Items",
		request: func(p parameters) model { return &sdk.QueryBillOverviewRequest{BillingCycle: p.cycle} },
	},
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
	data.Instances: &instanceBill,
	data.Items:     &instanceBill,
	data.SplitItems: {
		name: "DescribeSplitItemBill", action: "bssapi:DescribeSplitItemBill", paging: byToken, rowsAt: "Items",
		finest: data.Daily, filters: billFilters | byInstance,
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
		request: func(p parameters) model {
			return &sdk.DescribeInstanceAmortizedCostByConsumePeriodRequest{
				BillingCycle: p.cycle, ProductCode: p.product, SubscriptionType: p.subscription,
				BillOwnerIdList: p.owners, InstanceIdList: p.instances, NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	data.PlanUsage: {
		name: "DescribeResourceUsageDetail", action: "bssapi:DescribeResourceUsageDetail",
		paging: byToken, rowsAt: "Items", finest: data.Hourly, filters: byOwner | byResource,
		request: func(p parameters) model {
			return &sdk.DescribeResourceUsageDetailRequest{
				StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period, ResourceType: p.resource,
				BillOwnerId: p.owner, NextToken: p.token, MaxResults: p.size,
			}
		},
	},
	data.Coverage: {
		name: "DescribeResourceCoverageDetail", action: "bssapi:DescribeResourceCoverageDetail",
		paging: byToken, rowsAt: "Items", finest: data.Hourly, filters: byOwner | byResource,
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
		rowsAt: "TotalCoverage", filters: byResource,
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
		name: "DescribeSavingsPlansUsageTotal", action: "bss:SavingsPlansAnalysis", rowsAt: "TotalUsage",
		request: func(p parameters) model {
			return &sdk.DescribeSavingsPlansUsageTotalRequest{StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period}
		},
	},
	data.SavingsCoverage: {
		name: "DescribeSavingsPlansCoverageTotal", action: "bss:SavingsPlansAnalysis", rowsAt: "TotalCoverage",
		request: func(p parameters) model {
			return &sdk.DescribeSavingsPlansCoverageTotalRequest{StartPeriod: p.start, EndPeriod: p.end, PeriodType: p.period}
		},
	},
	data.Balance: {name: "QueryAccountBalance", action: "bssapi:QueryAccountBalance"},
}

var instanceBill = operation{
	name: "DescribeInstanceBill", action: "bssapi:DescribeInstanceBill", paging: byToken, rowsAt: "Items",
	finest: data.Daily, filters: billFilters | byInstance,
	request: func(p parameters) model {
		return &sdk.DescribeInstanceBillRequest{
			BillingCycle: p.cycle, Granularity: p.granularity, BillingDate: p.date, IsBillingItem: p.items,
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
				BillingCycle: p.cycle, Granularity: p.granularity, BillingDate: p.date, IsBillingItem: p.items,
				ProductCode: p.product, ProductType: p.productType, SubscriptionType: p.subscription, BillOwnerId: p.owner,
				PageNum: p.page, PageSize: p.size,
			}
		},
	},
}
