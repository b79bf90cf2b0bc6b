package expiry

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// describingFields are taken from an item's latest row in the bill.
var describingFields = []data.Field{
	data.InternetIP, data.IntranetIP, data.Zone, data.ZoneName,
	data.ResourceGroup, data.CostUnit, data.CostUnitCode, data.Tag,
}

// The measures of a List's parts.
const (
	Estimate = iota
	Due
	Count
	Estimated
	Lapsing
)

// selectItems applies the question's filter.
func (v *inventory) selectItems(s scope.Scope, q ask.Question) *List {
	selected := &List{Now: v.now, Within: v.within, Runways: v.runways, Missing: v.missing}
	for a := range s.Accounts(q) {
		items := passingAmounts(q, v.accountOf(a.Payer()).due)
		fileUnderServedProducts(q, items)
		table := v.table(items, s.Categories.Needed(q)...)
		// A category shares in the proportions of the last whole month.
		selected.add(scan.MatchBuilt(a, q, table, data.MonthOf(v.now)-1), items)
	}
	slices.SortFunc(selected.Items, soonestFirst)
	return selected
}

// fileUnderServedProducts lets a filter on a product find the packages that pay
// for it, which have a code of their own.
func fileUnderServedProducts(q ask.Question, items []*Item) {
	terms := ask.TermsOn(q.Filter, query.Product)
	for _, t := range items {
		if t.Kind != Package || len(terms) == 0 {
			continue
		}
		products := []query.Value{t.Product}
		for code := range strings.FieldsFuncSeq(t.Listed.Text(data.ApplicableProducts), func(r rune) bool { return r == ',' }) {
			products = append(products, query.Value{Key: code})
		}
		var b data.Builder
		for _, product := range products {
			b.SetText(data.ProductCode, product.Key)
			b.SetText(data.ProductName, product.Name)
			b.EndRow()
		}
		t.Product = products[decidingRow(query.All(b.Table()), terms)]
	}
}

// decidingRow returns a row that the terms rule out, or else one that they ask for, or else the first.
func decidingRow(rows query.Selection, terms query.Filter) int32 {
	allowed := rows.Match(terms.Without(func(t query.Term) bool { return !t.IsNegated() })).Rows
	for _, row := range rows.Rows {
		if !slices.Contains(allowed, row) {
			return row
		}
	}
	if wanted := rows.Match(terms).Rows; len(wanted) > 0 {
		return wanted[0]
	}
	return 0
}

// passingAmounts tests whole estimates. One that is unknown passes no test.
func passingAmounts(q ask.Question, items []*Item) []*Item {
	if !q.TestsAmounts() {
		return items
	}
	estimates := data.Compute(len(items), func(i int) data.Money { return items[i].KnownEstimate() })
	rows := query.All(data.NewTable(len(items), nil, nil)).Having(q.Filter, "", estimates)
	var passing []*Item
	for _, row := range rows.Rows {
		if items[row].Estimate.IsKnown() {
			passing = append(passing, items[row])
		}
	}
	return passing
}

// add takes the selected rows of one table. Where an item has several,
// its estimate becomes that of the parts that are selected.
func (l *List) add(rows query.Selection, items []*Item) {
	itemAt := func(row int) *Item {
		place, _ := strconv.Atoi(rows.Table.Text(data.RecordID, row))
		return items[place]
	}
	estimates := rows.Table.Numbers(data.PretaxAmount)
	for _, row := range rows.Rows {
		t := itemAt(int(row))
		part := estimates.At(int(row))
		if t.Own.Table == nil {
			t.Own = Row{rows.Table, int(row)}
			t.FallingDue(l.Now, l.Within, func(int, data.Money) { t.TimesDue++ })
			l.Items = append(l.Items, t)
		} else {
			part = part.Add(t.KnownEstimate())
			l.IsShared = true
		}
		if t.Estimate.IsKnown() {
			t.Estimate = figure.Known(part)
		}
	}
	count := func(counts func(*Item) bool) *data.NumberColumn {
		return rows.Derive(func(row int) data.Money {
			if counts(itemAt(row)) {
				return data.Whole(1)
			}
			return data.Money{}
		})
	}
	l.Parts = append(l.Parts, query.Part{Selection: rows, Measures: []*data.NumberColumn{
		Estimate:  estimates,
		Due:       rows.Derive(func(row int) data.Money { return estimates.At(row).Times(itemAt(row).TimesDue) }),
		Count:     count(func(*Item) bool { return true }),
		Estimated: count(func(t *Item) bool { return t.Estimate.IsKnown() }),
		Lapsing:   count(func(t *Item) bool { return t.Prospect.Lapses() }),
	}})
}

// table gives items the bill's fields, so that they are filtered and grouped as
// its rows are. RecordID is an item's place in the list.
func (v *inventory) table(items []*Item, needed ...query.Dimension) *data.Table {
	// A region or product that the bill names for one item has that name for all.
	regions := map[string]string{}
	products := map[string]string{}
	for _, t := range v.items {
		regions[t.region] = cmp.Or(regions[t.region], t.described.Text(data.Region))
		products[t.Product.Key] = cmp.Or(products[t.Product.Key], t.Product.Name)
	}
	delete(regions, "")
	splitsOrders := slices.Contains(needed, query.ProductDetail)
	var b data.Builder
	for place, t := range items {
		for _, part := range t.parts(splitsOrders) {
			v.describeRow(&b, t, part)
			b.SetText(data.RecordID, strconv.Itoa(place))
			b.SetText(data.ProductName, products[t.Product.Key])
			b.SetText(data.Region, cmp.Or(t.described.Text(data.Region), regions[t.region], t.region))
			b.EndRow()
		}
	}
	return b.Table()
}

// parts divides the estimate as the last order was divided, or else leaves it whole.
func (t *Item) parts(isSplit bool) []orderPart {
	if !isSplit || len(t.order.parts) < 2 {
		return []orderPart{{t.ordered(), t.KnownEstimate()}}
	}
	parts := slices.Clone(t.order.parts)
	var upTo, given data.Money
	for i, part := range parts {
		upTo = upTo.Add(part.amount)
		parts[i].amount = t.KnownEstimate().Portion(upTo, t.order.amount).Sub(given)
		given = given.Add(parts[i].amount)
	}
	return parts
}

func (v *inventory) describeRow(b *data.Builder, t *Item, part orderPart) {
	for _, f := range describingFields {
		b.SetText(f, t.described.Text(f))
	}
	// A category's dated rules apply as they stand today.
	b.SetText(data.BillingCycle, data.MonthOf(v.now).String())
	b.SetText(data.BillingDate, StartOfDay(v.now).Format(time.DateOnly))
	b.SetText(data.InstanceID, t.ID)
	b.SetText(data.NickName, t.Name)
	b.SetText(data.ProductCode, t.Product.Key)
	b.SetText(data.CommodityCode, part.row.productDetail())
	b.SetText(data.ProductDetail, part.row.Text(data.ProductDetail))
	b.SetText(data.InstanceSpec, cmp.Or(part.row.Text(data.InstanceSpec), t.described.Text(data.InstanceSpec)))
	b.SetText(data.RegionNo, t.region)
	b.SetText(data.OwnerID, t.ownerID())
	b.SetText(data.OwnerName, v.ownerNames[t.ownerID()])
	b.SetText(data.PayerID, t.Payer.Key)
	b.SetText(data.PayerProfile, t.Payer.Name)
	b.SetText(data.Currency, t.Currency)
	b.SetText(data.ExpiryKind, string(t.Kind))
	b.SetText(data.Renewal, string(t.Renewal))
	if t.Kind != Coupon {
		b.SetText(data.SubscriptionType, data.Subscription)
		b.SetText(data.Item, data.SubscriptionOrder)
	}
	b.SetNumber(data.PretaxAmount, part.amount)
}
