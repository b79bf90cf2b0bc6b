package assumptions

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

// itemOf tells one product's billing items apart.
type itemOf struct{ instance, owner, item string }

type itemSums struct{ list, usage data.Money }

// daysAddUp sets one product's billing items against those of each of its days.
func (p *prober) daysAddUp() outcome {
	month := p.itemsOfOneProduct()
	if !month.isWhole() || len(month.Rows) == 0 {
		return month.inconclusive()
	}
	var days []row
	request := month.probe.Request
	request.Period = data.Daily
	for request.Day = 1; request.Day <= p.month.Days(); request.Day++ {
		day := p.ask(bss.Probe{Request: request})
		if !day.isWhole() {
			return day.inconclusive()
		}
		days = append(days, day.Rows...)
	}
	return heldIf(maps.Equal(usageByItem(month.Rows), usageByItem(days)))
}

// itemsOfOneProduct tries storage first, whose usage is the likeliest to be a level rather than a sum.
func (p *prober) itemsOfOneProduct() (got answer) {
	products := p.smallProducts()
	if slices.Contains(valuesOf(p.page(data.Overview).Rows, data.ProductCode), "oss") {
		products = slices.Insert(products, 0, "oss")
	}
	for _, product := range products {
		if got = p.pageOf(data.Items, data.Narrow{Product: product}); got.err != nil || got.isWhole() && len(got.Rows) > 0 {
			break
		}
	}
	return got
}

func usageByItem(rows []row) map[itemOf]itemSums {
	sums := map[itemOf]itemSums{}
	for _, r := range rowsWhere(rows, func(r row) bool { return r["Item"] == data.PayAsYouGoBill }) {
		key := itemOf{r["InstanceID"], r["OwnerID"], r["BillingItem"]}
		sum := sums[key]
		sums[key] = itemSums{sum.list.Add(amountOf(r, data.PretaxGrossAmount)), sum.usage.Add(amountOf(r, data.Usage))}
	}
	maps.DeleteFunc(sums, func(_ itemOf, sum itemSums) bool { return sum == itemSums{} })
	return sums
}
