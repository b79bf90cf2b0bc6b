package billfile

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

const (
	billedCost    = "BilledCost"
	effectiveCost = data.CurrentAmortizationPretaxAmount
	// These hold the billing period until the month is worked out.
	periodStart = data.StartPeriod
	periodEnd   = data.EndTime
	// effectiveBasis holds, while the file is read, whether alicost had amortized cost when it wrote it.
	effectiveBasis = data.AmortizationStatus
)

// focusNames lists each field's columns in FOCUS 1.0 to 1.4, and among those
// that Alibaba, Oracle and alicost add. A row takes the first that it fills.
var focusNames = map[data.Field]string{
	0: "oci_ReferenceNumber", // a line's own ID, which is no field

	data.PretaxAmount:      billedCost,
	data.PretaxGrossAmount: "ListCost",
	effectiveCost:          "EffectiveCost",
	effectiveBasis:         "x_EffectiveCostBasis",
	data.Currency:          "BillingCurrency",

	data.InvoiceDiscount:       "x_InvoiceDiscount",
	data.DeductedByCoupons:     "x_DeductedByCoupons",
	data.RoundDownDiscount:     "x_RoundDownDiscount",
	data.PaymentAmount:         "x_PaymentAmount",
	data.CashAmount:            "x_CashAmount",
	data.DeductedByCashCoupons: "x_DeductedByCashCoupons",
	data.DeductedByPrepaidCard: "x_DeductedByPrepaidCard",
	data.OutstandingAmount:     "x_OutstandingAmount",

	exportState:     "x_ExportState",
	completeThrough: "x_CompleteThrough",
	includesTax:     "x_IncludesTax",

	data.BillingCycle:   "x_BillingMonth",
	data.ConsumePeriod:  "x_BilledIn",
	periodStart:         "BillingPeriodStart",
	periodEnd:           "BillingPeriodEnd",
	data.UsageStartTime: "ChargePeriodStart",
	data.UsageEndTime:   "ChargePeriodEnd",

	data.ProviderName:     "ServiceProviderName ProviderName Provider",
	data.ServiceCategory:  "ServiceCategory",
	data.ProductCode:      "x_ProductCode ServiceName",
	data.ProductName:      "ServiceName",
	data.CommodityCode:    "x_CommodityCode",
	data.ProductDetail:    "x_CommodityName",
	data.Item:             "x_BillType ChargeCategory",
	data.SubscriptionType: "x_SubscriptionType",

	data.InstanceID:    "x_InstanceID ResourceId",
	data.NickName:      "ResourceName x_InstanceName",
	data.InternetIP:    "x_InternetIP",
	data.IntranetIP:    "x_IntranetIP",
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
	data.Usage:           "x_BillUsage ConsumedQuantity UsageQuantity",
	data.UsageUnit:       "x_BillUsageUnit ConsumedUnit UsageUnit",
	data.ListPrice:       "x_BillPrice ListUnitPrice",
	data.ListPriceUnit:   "x_BillPriceUnit",
}

// focusIdentity lists the other columns that tell two rows apart, and that stay the same when a month is restated.
const focusIdentity = "Id SkuId SkuPriceId ChargeDescription ChargeClass ChargeFrequency PricingCategory ResourceType " +
	"CommitmentDiscountId CommitmentDiscountStatus CapacityReservationId AllocatedResourceId x_RowKind"

// isNull knows how CSV spells null, which FOCUS leaves open.
func isNull(text []byte) bool {
	return len(text) == 4 && (string(text) == "NULL" || string(text) == "null" || string(text) == "Null")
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
func (r *reading) readFocusHeader(at place, line *record) (*header, error) {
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
	unknown := named.adoptLooseNames()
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
	h.watchUnknown(unknown)
	return h, nil
}

var (
	// readFocusNames holds the folded names of the columns that are read.
	readFocusNames = func() map[string]bool {
		names := map[string]bool{}
		for name := range strings.FieldsSeq(strings.Join(slices.Collect(maps.Values(focusNames)), " ") + " " + focusIdentity) {
			names[foldName(name)] = true
		}
		return names
	}()
	// FOCUS's other standard columns begin like this. None names an instance.
	standardName = regexp.MustCompile(`^(?:allocated|billing(?:account|period)|capacityreservation|commitment|contract|` +
		`hostprovider|invoice|pricing|publisher|service|sku|subaccount)`)
)

// adoptLooseNames knows a column without its group and suffix. Beside one with
// the plain name it may only fill gaps. It returns the columns that stay unknown.
func (n namedColumns) adoptLooseNames() (unknown []column) {
	adopted := namedColumns{}
	for _, folded := range slices.Sorted(maps.Keys(n)) {
		if readFocusNames[folded] || folded == "" {
			continue
		}
		leaf, loose := focusLeaf(folded)
		for _, c := range n[folded] {
			mayFillGaps := !loose.isGuess && !isFocusAmount(leaf)
			if readFocusNames[leaf] && (n[leaf] == nil || mayFillGaps) {
				c.meaning = loose
				adopted[leaf] = append(adopted[leaf], c)
			} else if !standardName.MatchString(folded) {
				unknown = append(unknown, c)
			}
		}
	}
	for leaf, columns := range adopted {
		n[leaf] = append(n[leaf], columns...)
	}
	return unknown
}

func isFocusAmount(folded string) bool {
	return strings.HasSuffix(folded, "cost") || apiFields[strings.TrimPrefix(folded, "x")].IsNumber()
}

// focusLeaf returns a name without its group and suffix, or "" if they make it another column.
func focusLeaf(name string) (string, meaning) {
	group := otherGroup.FindString(name)
	leaf := name[len(group):]
	loose := meaning{isGuess: group != ""}
	if tagGroup.MatchString(group) {
		return "", loose
	}
	parts := bracketedSuffix.FindStringSubmatch(leaf)
	switch {
	case parts == nil:
		return leaf, loose
	case isFocusAmount(parts[1]):
		if !loose.takeAmountSuffix(parts[2]) {
			return "", loose
		}
	case strings.Contains(parts[1], "period") || strings.HasSuffix(parts[1], "currency"):
		if !formatSuffix.MatchString(parts[2]) {
			return "", loose
		}
	}
	return parts[1], loose
}

// watchUnknown keeps the unknown columns that may be a line's ID, or tell apart rows with no instance.
func (h *header) watchUnknown(unknown []column) {
	_, hasInstance := h.text(data.InstanceID)
	var others []column
	for _, c := range unknown {
		c.mayNameInstance = c.isLike(instanceLike)
		c.mayMatter = !c.mayNameInstance
		if c.mayNameInstance {
			h.unread = append(h.unread, c)
		} else if !hasInstance || h.lineID == nil && c.isLike(lineIDLike) {
			others = append(others, c)
		}
	}
	h.unread = append(h.unread, others...)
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
	// Where the bill's own billing item or usage is given, a row without one has none.
	if !slices.Contains([]string{"xbillingitemname", "xbillusage", "xbillusageunit"}, foldName(c.name)) {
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
		if !c.mayMatter {
			names = append(names, foldName(c.name))
		}
	}
	return sortedNames(names)
}
