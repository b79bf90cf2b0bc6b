package demo

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

func (q *query) oldInstanceBill() (rows listing) {
	q.subscriptionNeedsProduct()
	lines, date := q.instanceLines(q.itemDetail(), nil)
	for _, line := range lines {
		rows.addMembers(line.Instance, nil, func(w *writer, n int) {
			member := line.Member(n)
			w.instanceRow(&member, date, q.currencyOf(member.Owner))
		})
	}
	return rows
}

func (q *query) instanceBill() (rows listing) {
	ids := q.quirks.instanceFilter(q.one("InstanceID"))
	lines, date := q.instanceLines(q.itemDetail(), q.one("PipCode"))
	for _, line := range lines {
		rows.addMembers(line.Instance, ids, func(w *writer, n int) {
			member := line.Member(n)
			w.describedRow(&member, date, q.currencyOf(member.Owner))
		})
	}
	return rows
}

// splitItemBill lists every product, as the service does. An instance that has
// no parts is its own split item.
func (q *query) splitItemBill() (rows listing) {
	q.subscriptionNeedsProduct()
	ids := q.quirks.instanceFilter(q.one("InstanceID"))
	splitID := q.one("SplitItemID")
	tags := q.tagFilter()
	lines, date := q.instanceLines(ledger.BySplitItem, q.one("PipCode"))
	billingDate := date
	if q.quirks[SplitDates] {
		billingDate = ""
	}
	for _, line := range lines {
		write := func(w *writer, n int) {
			member := line.Member(n)
			member.Instance = new(*member.Instance)
			member.Tags = ledger.SplitTags(member.Instance)
			w.describedRow(&member, billingDate, q.currencyOf(member.Owner))
			w.splitItem(member.Instance, cmp.Or(member.SplitID, member.ID), cmp.Or(member.SplitName, member.Name))
			w.text("SplitAccountID", member.Owner.ID)
			w.text("SplitCommodityCode", member.Commodity)
			w.text("SplitBillingCycle", q.params.Get("BillingCycle"))
			w.text("SplitBillingDate", date)
		}
		if splitID == nil && tags == nil {
			rows.addMembers(line.Instance, ids, write)
			continue
		}
		for n := range line.Members() {
			member, _ := line.Instance.Member(n)
			if allows(ids, member.ID) && allows(splitID, cmp.Or(member.SplitID, member.ID)) && tags.matches(member) {
				rows.addRun(run{n, 1, write})
			}
		}
	}
	return rows
}

// tagFilter holds the values wanted for each key. One match is enough.
type tagFilter map[string][]string

func (q *query) tagFilter() tagFilter {
	const limit = 20
	var filter tagFilter
	for n := 1; q.params.Has(fmt.Sprintf("TagFilter.%d.TagKey", n)); n++ {
		if n == 1 {
			filter = tagFilter{}
		} else if n > limit {
			q.invalid("TagFilter")
		}
		filter[q.params.Get(fmt.Sprintf("TagFilter.%d.TagKey", n))] = q.list(fmt.Sprintf("TagFilter.%d.TagValues", n), limit)
	}
	return filter
}

func (f tagFilter) matches(i *ledger.Instance) bool {
	return f == nil || slices.ContainsFunc(ledger.SplitTags(i), func(tag ledger.Tag) bool {
		values, wanted := f[tag.Key]
		return wanted && allows(values, tag.Value)
	})
}

func (q *query) itemDetail() ledger.Detail {
	if q.flag("IsBillingItem") {
		return ledger.ByItem
	}
	return ledger.ByInstance
}

func (q *query) instanceLines(detail ledger.Detail, pipCode []string) (lines []ledger.Line, date string) {
	if ledger.IsMarketplace(q.params.Get("ProductCode")) {
		q.required("ProductType")
	}
	keep := q.billFilter()
	selection := ledger.Selection{Month: q.cycle(), Day: q.day(), Keep: func(i *ledger.Instance) bool {
		return keep(i) && allows(pipCode, q.quirks.pipCode(i.Product))
	}}
	lines = append(q.books.Rows(selection, detail), q.books.RoundingRows(selection, detail)...)
	if q.flag("IsHideZeroCharge") {
		lines = slices.DeleteFunc(lines, func(l ledger.Line) bool { return l.List.IsZero() && l.Payable.IsZero() })
	}
	for i, line := range lines {
		if q.quirks[AveragedUsage] && selection.Day == 0 && line.Product == "oss" {
			lines[i].Usage = line.Usage.Div(data.Whole(int64(selection.Month.Days()))).Round(2)
		}
	}
	return lines, billingDate(selection)
}

// placement writes what instance rows and amortized rows both say of an instance.
func (w *writer) placement(i *ledger.Instance) {
	w.text("InstanceID", i.ID)
	w.text("Region", i.Region)
	w.text("Zone", i.Zone)
	w.text("ResourceGroup", i.ResourceGroup)
	w.text("CostUnit", i.CostUnit)
	w.text("InternetIP", i.PublicIP)
	w.text("IntranetIP", i.PrivateIP)
}

func (w *writer) splitItem(i *ledger.Instance, id, name string) {
	w.text("SplitItemID", id)
	w.text("SplitItemName", name)
	w.text("SplitAccountName", i.Owner.Name)
	w.text("SplitProductDetail", i.Detail)
}

// instanceRow writes the fields of QueryInstanceBill.
func (w *writer) instanceRow(l *ledger.Line, date, currency string) {
	w.text("BillingDate", date)
	w.offer(&l.Offer, l.Type)
	w.text("OwnerID", l.Owner.ID)
	w.placement(l.Instance)
	w.tags(l.Tags, appendBillTags)
	w.text("NickName", l.Name)
	w.text("InstanceSpec", l.Spec)
	w.text("InstanceConfig", l.Config)
	w.enum("BillingType", "其它")
	w.text("BillingItem", l.Item)
	w.text("UsageUnit", l.Unit)
	if l.Unit == "" {
		for _, name := range [...]string{"Usage", "ListPrice", "ListPriceUnit", "DeductedByResourcePackage"} {
			w.text(name, "")
		}
	} else {
		w.quoted("Usage", l.Usage)
		w.quoted("ListPrice", l.Price)
		w.text("ListPriceUnit", priceUnit(currency)+"/"+l.Unit)
		w.quoted("DeductedByResourcePackage", l.Covered)
	}
	if l.Type == data.PayAsYouGoBill {
		w.quoted("ServicePeriod", data.Whole(l.Hours*60*60))
		w.text("ServicePeriodUnit", "秒")
	} else {
		w.quoted("ServicePeriod", data.Whole(l.Hours/24))
		w.text("ServicePeriodUnit", "日")
	}
	w.charged(&l.Amounts, currency)
	if !w.quirks[NoPaymentFields] {
		w.paid(&l.Amounts)
	}
}

// describedRow adds the fields that DescribeInstanceBill has besides.
func (w *writer) describedRow(l *ledger.Line, date, currency string) {
	w.instanceRow(l, date, currency)
	w.payer()
	w.text("BillingItemCode", l.ItemCode)
	w.text("ItemName", l.Detail)
	w.number("AfterDiscountAmount", l.List.Sub(l.Discount))
}

func priceUnit(currency string) string {
	if currency == "CNY" {
		return "元"
	}
	return currency
}
