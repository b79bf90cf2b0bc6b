package billfile

import (
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

const (
	billedCost    = "BilledCost"
	effectiveCost = data.CurrentAmortizationPretaxAmount
	// periodStart holds BillingPeriodStart until the month is worked out.
	periodStart = data.StartPeriod
	// effectiveBasis holds, while the file is read, whether alicost had amortized cost when it wrote it.
	effectiveBasis = data.AmortizationStatus
)

// focusNames lists each field's columns in FOCUS 1.0 to 1.4, and among those
// that Alibaba and alicost add. A row takes the first that it fills.
var focusNames = map[data.Field]string{
	data.PretaxAmount:      billedCost,
	data.PretaxGrossAmount: "ListCost",
	effectiveCost:          "EffectiveCost",
	effectiveBasis:         "x_EffectiveCostBasis",
	data.Currency:          "BillingCurrency",

	data.BillingCycle:   "x_BillingMonth",
	data.ConsumePeriod:  "x_BilledIn",
	periodStart:         "BillingPeriodStart",
	data.UsageStartTime: "ChargePeriodStart",
	data.UsageEndTime:   "ChargePeriodEnd",

	data.ProviderName:     "ServiceProviderName ProviderName",
	data.ServiceCategory:  "ServiceCategory",
	data.ProductCode:      "x_ProductCode ServiceName",
	data.ProductName:      "ServiceName",
	data.CommodityCode:    "x_CommodityCode",
	data.ProductDetail:    "x_CommodityName",
	data.Item:             "x_BillType ChargeCategory",
	data.SubscriptionType: "x_SubscriptionType",

	data.InstanceID:    "x_InstanceID ResourceId",
	data.NickName:      "ResourceName",
	data.InstanceSpec:  "x_InstanceSpec",
	data.Region:        "RegionName RegionId Region",
	data.RegionNo:      "RegionId",
	data.Zone:          "AvailabilityZone",
	data.ResourceGroup: "x_ResourceGroup x_ResourceGroupName",
	data.CostUnit:      "x_CostUnit x_CostCenter",
	data.Tag:           "Tags",

	data.OwnerID:         "SubAccountId BillingAccountId",
	data.OwnerName:       "SubAccountName",
	data.BillAccountID:   "BillingAccountId",
	data.BillAccountName: "BillingAccountName",

	data.BillingItem:     "x_BillingItemName SkuMeter ChargeDescription",
	data.BillingItemCode: "x_BillingItemCode",
	data.Usage:           "ConsumedQuantity",
	data.UsageUnit:       "ConsumedUnit",
	data.ListPrice:       "ListUnitPrice",
}

// focusIdentity lists the other columns that tell two rows apart, and that stay the same when a month is restated.
const focusIdentity = "Id SkuId SkuPriceId ChargeDescription ChargeClass ChargeFrequency PricingCategory ResourceType " +
	"CommitmentDiscountId CommitmentDiscountStatus CapacityReservationId AllocatedResourceId x_RowKind"

// isNull knows how CSV spells null, which FOCUS leaves open.
func isNull(text []byte) bool {
	return len(text) == 0 || len(text) == 4 && (string(text) == "NULL" || string(text) == "null" || string(text) == "Null")
}

// namedColumns holds a line's cells under their folded names.
type namedColumns map[string][]column

// find returns the columns that have any of the names, in the order of the names.
func (n namedColumns) find(names string) []column {
	var found []column
	for name := range strings.FieldsSeq(names) {
		found = append(found, n[foldName(name)]...)
	}
	return found
}

func (n namedColumns) has(names string) bool { return len(n.find(names)) > 0 }

// readFocusHeader is readHeader for FOCUS.
func (r *reading) readFocusHeader(at place, line record) (*header, error) {
	named := namedColumns{}
	mapped := map[data.Field][]column{}
	for index := range line.cells {
		c := column{name: string(line.text(index)), index: index}
		folded := foldName(c.name)
		if known, isMapped := r.mapping[folded]; !isMapped {
			named[folded] = append(named[folded], c)
		} else if !known.ignored {
			mapped[known.field] = append(mapped[known.field], c)
		}
	}
	// FOCUS's invoice and commitment data sets have costs too, but no period of a charge.
	if !named.has("ChargePeriodStart") || !named.has("BilledCost EffectiveCost ChargeCategory") {
		return nil, nil
	}
	h := &header{width: len(line.cells), unread: named.find(focusIdentity), focus: true}
	for _, f := range slices.Sorted(maps.Keys(focusFields(mapped))) {
		found := mapped[f]
		if found == nil {
			found = named.find(focusNames[f])
		}
		if len(found) > 1 && f.IsNumber() {
			return nil, duplicateColumn(at, found[0].name)
		}
		if len(found) > 0 {
			h.placeFocus(f, found)
		}
	}
	if h.amount.field == 0 {
		cause := data.Say("%s: the FOCUS header has no column %s.", at.String(), billedCost)
		return nil, data.Fail(data.Failed, cause, adviceMapping(nil, data.PretaxAmount))
	}
	return h, nil
}

func focusFields(mapped map[data.Field][]column) map[data.Field]string {
	fields := maps.Clone(focusNames)
	for f := range mapped {
		fields[f] = ""
	}
	return fields
}

func (h *header) placeFocus(f data.Field, found []column) {
	c := found[0]
	c.field = f
	// Where a provider names billing items, a row without one has none.
	if f != data.BillingItem || !strings.EqualFold(c.name, "x_BillingItemName") {
		for _, spare := range found[1:] {
			c.spares = append(c.spares, spare.index)
		}
	}
	switch f {
	case data.PretaxAmount:
		h.amount = c
	case data.UsageStartTime:
		h.naming = append(h.naming, c) // a tax or a credit may name nothing else
	}
	h.place(c)
}

// identifyingNames tells apart FOCUS files whose rows cannot be compared one by one.
func (h *header) identifyingNames() string {
	instance, _ := h.text(data.InstanceID)
	item, _ := h.text(data.BillingItem)
	product, _ := h.text(data.ProductCode)
	var names []string
	for _, c := range slices.Concat(h.unread, []column{instance, item, product}) {
		names = append(names, foldName(c.name))
	}
	return sortedNames(names)
}
