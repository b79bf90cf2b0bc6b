package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// describingFields are taken from a thing's row in the bill.
var describingFields = []data.Field{
	data.ProductDetail, data.InstanceSpec, data.InternetIP, data.IntranetIP, data.Zone, data.ZoneName,
	data.ResourceGroup, data.CostUnit, data.CostUnitCode, data.Tag,
}

// The measures of things.
const (
	estimateMeasure = iota
	dueMeasure
	countMeasure
	estimatedMeasure
	lapsingMeasure
)

// thingRows is what a filter selects of an inventory.
type thingRows struct {
	things []*thing     // soonest first
	parts  []query.Part // the same, for grouping
	status Status
	// isShared says that a category has given some thing several rows in the parts.
	isShared bool
}

func (q Query) selectThings(s *inventory) thingRows {
	selected := thingRows{status: s.status}
	for _, e := range s.estates {
		things := q.passingAmounts(e.due)
		q.fileUnderServedProducts(things)
		// A category shares in the proportions of the last whole month.
		rows, status := q.matchBuilt(e.reader, s.table(things), data.MonthOf(s.now)-1)
		selected.status.include(status)
		selected.add(s, rows, things)
	}
	slices.SortFunc(selected.things, soonestFirst)
	return selected
}

// fileUnderServedProducts lets a filter on a product find the packages that pay
// for it, which have a code of their own.
func (q Query) fileUnderServedProducts(things []*thing) {
	terms := q.Filter.Without(func(t query.Term) bool { return t.Dimension != query.Product })
	for _, t := range things {
		if t.Kind != PackageExpiry || len(terms) == 0 {
			continue
		}
		products := []query.Value{t.Product}
		for code := range strings.FieldsFuncSeq(t.listed.text(data.ApplicableProducts), func(r rune) bool { return r == ',' }) {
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
func (q Query) passingAmounts(things []*thing) []*thing {
	if !q.testsAmounts() {
		return things
	}
	estimates := data.Compute(len(things), func(i int) data.Money { return things[i].knownEstimate() })
	rows := query.All(data.NewTable(len(things), nil, nil)).Having(q.Filter, "", estimates)
	var passing []*thing
	for _, row := range rows.Rows {
		if things[row].Estimate.Known {
			passing = append(passing, things[row])
		}
	}
	return passing
}

// add takes the selected rows of one table. Where a category has shared a thing
// out, its estimate becomes that of the parts that are selected.
func (selected *thingRows) add(s *inventory, rows query.Selection, things []*thing) {
	thingAt := func(row int) *thing {
		place, _ := strconv.Atoi(rows.Table.Text(data.RecordID, row))
		return things[place]
	}
	estimates := rows.Table.Numbers(data.PretaxAmount)
	for _, row := range rows.Rows {
		t := thingAt(int(row))
		part := estimates.At(int(row))
		if t.own.table == nil {
			t.own = tableRow{rows.Table, int(row)}
			t.fallingDue(s.now, s.within, func(int, data.Money) { t.timesDue++ })
			selected.things = append(selected.things, t)
		} else {
			part = part.Add(t.knownEstimate())
			selected.isShared = true
		}
		if t.Estimate.Known {
			t.Estimate = known(part)
		}
	}
	count := func(counts func(*thing) bool) *data.NumberColumn {
		return rows.Derive(func(row int) data.Money {
			if counts(thingAt(row)) {
				return data.Whole(1)
			}
			return data.Money{}
		})
	}
	selected.parts = append(selected.parts, query.Part{Selection: rows, Measures: []*data.NumberColumn{
		estimateMeasure:  estimates,
		dueMeasure:       rows.Derive(func(row int) data.Money { return estimates.At(row).Times(thingAt(row).timesDue) }),
		countMeasure:     count(func(*thing) bool { return true }),
		estimatedMeasure: count(func(t *thing) bool { return t.Estimate.Known }),
		lapsingMeasure:   count(func(t *thing) bool { return t.Lapses() }),
	}})
}

// knownEstimate is for sums, beside which the unknown ones are counted.
func (t *thing) knownEstimate() data.Money {
	estimate, _ := t.Estimate.Value()
	return estimate
}

// table gives things the bill's fields, so that they are filtered and grouped as
// its rows are. RecordID is a thing's place in the list.
func (s *inventory) table(things []*thing) *data.Table {
	// A region or product that the bill names for one thing has that name for all.
	regions := map[string]string{}
	products := map[string]string{}
	for _, t := range s.things {
		regions[t.region] = cmp.Or(regions[t.region], t.described.text(data.Region))
		products[t.Product.Key] = cmp.Or(products[t.Product.Key], t.Product.Name)
	}
	delete(regions, "")
	var b data.Builder
	for place, t := range things {
		for _, f := range describingFields {
			b.SetText(f, t.described.text(f))
		}
		b.SetText(data.RecordID, strconv.Itoa(place))
		// A category's dated rules apply as they stand today.
		b.SetText(data.BillingCycle, data.MonthOf(s.now).String())
		b.SetText(data.BillingDate, startOfDay(s.now).Format(time.DateOnly))
		b.SetText(data.InstanceID, t.ID)
		b.SetText(data.NickName, t.Name)
		b.SetText(data.ProductCode, t.Product.Key)
		b.SetText(data.ProductName, products[t.Product.Key])
		b.SetText(data.CommodityCode, cmp.Or(t.described.text(data.CommodityCode), t.described.text(data.ProductDetailCode)))
		b.SetText(data.Region, cmp.Or(t.described.text(data.Region), regions[t.region], t.region))
		b.SetText(data.RegionNo, t.region)
		b.SetText(data.OwnerID, t.ownerID())
		b.SetText(data.OwnerName, s.ownerNames[t.ownerID()])
		b.SetText(data.PayerID, t.Payer.Key)
		b.SetText(data.PayerProfile, t.Payer.Name)
		b.SetText(data.Currency, t.Currency)
		b.SetText(data.ExpiryKind, string(t.Kind))
		b.SetText(data.Renewal, string(t.Renewal))
		if t.Kind != CouponExpiry {
			b.SetText(data.SubscriptionType, data.Subscription)
			b.SetText(data.Item, data.SubscriptionOrder)
		}
		b.SetNumber(data.PretaxAmount, t.knownEstimate())
		b.EndRow()
	}
	return b.Table()
}
