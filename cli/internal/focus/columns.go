package focus

import (
	"cmp"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
)

const provider = "Alibaba Cloud"

// column has one of its three functions. Empty text is null.
type column struct {
	name    string
	text    func(*row) string
	number  func(*row) (value data.Money, known bool)
	instant func(*row) time.Time
}

// columns lists the standard columns by name, and then alicost's own.
var columns = append([]column{
	fieldColumn("AvailabilityZone", data.Zone),
	costColumn("BilledCost", func(r *row) data.Money { return r.Billed }),
	textColumn("BillingAccountId", func(r *row) string { return r.payer.Key }),
	textColumn("BillingAccountName", func(r *row) string { return r.payer.Name }),
	textColumn("BillingCurrency", func(r *row) string { return r.Currency }),
	timeColumn("BillingPeriodEnd", func(r *row) time.Time { return r.month.period.end }),
	timeColumn("BillingPeriodStart", func(r *row) time.Time { return r.month.period.start }),
	textColumn("ChargeCategory", (*row).category),
	// No row says whether it corrects an earlier invoice.
	textColumn("ChargeClass", func(*row) string { return "" }),
	textColumn("ChargeDescription", (*row).description),
	textColumn("ChargeFrequency", (*row).frequency),
	timeColumn("ChargePeriodEnd", func(r *row) time.Time { return r.period.end }),
	timeColumn("ChargePeriodStart", func(r *row) time.Time { return r.period.start }),
	{name: "ConsumedQuantity", number: func(r *row) (data.Money, bool) { return r.consumed.known() }},
	textColumn("ConsumedUnit", func(r *row) string { return r.consumed.unit }),
	costColumn("ContractedCost", func(r *row) data.Money { return r.Discounted }),
	costColumn("EffectiveCost", func(r *row) data.Money { return r.Effective }),
	textColumn("InvoiceIssuerName", func(*row) string { return provider }),
	costColumn("ListCost", func(r *row) data.Money { return r.List }),
	{name: "PricingQuantity", number: func(r *row) (data.Money, bool) { return r.priced.known() }},
	textColumn("PricingUnit", func(r *row) string { return r.priced.unit }),
	textColumn("ProviderName", func(*row) string { return provider }),
	textColumn("PublisherName", func(*row) string { return provider }),
	textColumn("RegionId", func(r *row) string { return r.first(data.RegionNo, data.Region) }),
	textColumn("RegionName", func(r *row) string { return r.first(data.Region, data.RegionNo) }),
	fieldColumn("ResourceId", data.InstanceID),
	textColumn("ResourceName", (*row).resourceName),
	textColumn("ResourceType", (*row).resourceType),
	textColumn("ServiceCategory", func(r *row) string { return r.service.category }),
	textColumn("ServiceName", func(r *row) string { return r.service.name }),
	textColumn("SubAccountId", func(r *row) string { return r.owner.Key }),
	textColumn("SubAccountName", func(r *row) string { return r.owner.Name }),
	textColumn("Tags", func(r *row) string { return r.tags }),

	textColumn("x_BillingMonth", func(r *row) string { return r.month.name }),
	textColumn("x_RowKind", func(r *row) string { return string(r.Kind) }),
	textColumn("x_EffectiveCostBasis", func(r *row) string { return r.month.effectiveBasis }),
	textColumn("x_ProductCode", func(r *row) string { return r.Product.Key }),
	fieldColumn("x_CommodityCode", data.CommodityCode, data.ProductDetailCode),
	fieldColumn("x_CommodityName", data.ProductDetail, data.CommodityName),
	fieldColumn("x_BillingItemCode", data.BillingItemCode),
	fieldColumn("x_BillingItemName", data.BillingItem),
	fieldColumn("x_SubscriptionType", data.SubscriptionType),
	fieldColumn("x_BillType", data.Item),
	fieldColumn("x_InstanceSpec", data.InstanceSpec),
	fieldColumn("x_ResourceGroup", data.ResourceGroup),
	fieldColumn("x_CostUnit", data.CostUnit),
	fieldColumn("x_BilledIn", data.ConsumePeriod),
	textColumn("x_ExportState", func(r *row) string { return r.month.state }),
	textColumn("x_CompleteThrough", func(r *row) string { return r.month.completeThrough }),
	textColumn("x_IncludesTax", func(r *row) string { return strconv.FormatBool(r.month.includesTax) }),
	textColumn("x_InstanceName", func(r *row) string { return r.lookedUp(data.NickName) }),
	textColumn("x_InternetIP", func(r *row) string { return cmp.Or(r.first(data.InternetIP), r.lookedUp(data.InternetIP)) }),
	textColumn("x_IntranetIP", func(r *row) string { return cmp.Or(r.first(data.IntranetIP), r.lookedUp(data.IntranetIP)) }),
	fieldColumn("x_BillUsage", data.Usage),
	fieldColumn("x_BillUsageUnit", data.UsageUnit),
	fieldColumn("x_BillPrice", data.ListPrice),
	fieldColumn("x_BillPriceUnit", data.ListPriceUnit),
}, amountColumns()...)

func amountColumns() []column {
	var all []column
	for i, f := range ownAmounts {
		number := func(r *row) (data.Money, bool) { return r.amounts[i], r.month.amounts.isKnown[i] }
		all = append(all, column{name: "x_" + f.String(), number: number})
	}
	return all
}

func textColumn(name string, text func(*row) string) column { return column{name: name, text: text} }

func timeColumn(name string, instant func(*row) time.Time) column {
	return column{name: name, instant: instant}
}

func fieldColumn(name string, fields ...data.Field) column {
	return textColumn(name, func(r *row) string { return r.first(fields...) })
}

func costColumn(name string, cost func(*row) data.Money) column {
	return column{name: name, number: func(r *row) (data.Money, bool) { return cost(r), true }}
}

// first returns the first of the source row's fields that is not empty.
func (r *row) first(fields ...data.Field) string {
	for _, f := range fields {
		if text := r.Table.Text(f, r.Row); text != "" {
			return text
		}
	}
	return ""
}

func (r *row) category() string {
	switch r.Kind {
	case report.UsageCharge, report.AmortizedCharge, report.UnsettledCharge:
		return usage
	case report.OrderCharge:
		return purchase
	}
	return adjustment
}

func (r *row) frequency() string {
	switch r.Kind {
	case report.UsageCharge, report.UnsettledCharge:
		return "Usage-Based"
	case report.AmortizedCharge:
		return "Recurring"
	}
	return "One-Time"
}

func (r *row) description() string {
	switch r.Kind {
	case report.AmortizedCharge:
		return "The month's share of an order"
	case report.RoundingCharge:
		return "Rounding of the bill"
	case report.UnsettledCharge:
		return "Usage that is not settled yet"
	case report.UnexplainedCharge:
		return "Unexplained difference between the total and the detail rows"
	}
	return cmp.Or(r.first(data.BillingItem, data.ProductDetail), r.service.name)
}

func (r *row) resourceName() string {
	id := r.first(data.InstanceID)
	name := r.first(data.NickName)
	if id == "" || name == id {
		return ""
	}
	return name
}

// lookedUp returns what the statement has found in the bills for a share of an earlier order.
func (r *row) lookedUp(f data.Field) string { return r.Table.Derived(f.String()).At(r.Row) }

func (r *row) resourceType() string {
	if r.first(data.InstanceID) == "" {
		return ""
	}
	return cmp.Or(r.first(data.ProductDetail), r.service.name)
}
