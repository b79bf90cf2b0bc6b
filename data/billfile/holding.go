package billfile

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
)

// holding is whose charges one part has, and of which days. It outlasts the part's rows.
type holding struct {
	facts
	name  fileName
	set   data.Dataset
	month data.Month

	rows                int
	holders             []*holder
	days                reach.Days // with running usage; none where the rows do not say
	instances, products []string
}

// holder is the rows of one account in one provider and currency.
type holder struct {
	identity
	days    reach.Days
	usage   data.Money     // the running cost
	costsOn [32]data.Money // all cost, by day; at 0 without one
}

type identity struct{ owner, ownerName, payer, payerName, provider, currency string }

// id is "" for rows of Alibaba's own formats that name no account.
func (i identity) id() string { return cmp.Or(i.owner, i.provider) }

func (r *reading) holdingOf(from facts, as data.Request, table *data.Table) *holding {
	h := &holding{
		facts: from, set: as.Set, month: as.Month, rows: table.Len(), holders: holdersOf(table, as),
		instances: values(table.Texts(data.InstanceID)), products: values(table.Texts(data.ProductCode)),
	}
	for _, own := range h.holders {
		h.days |= own.days
	}
	if table.Texts(data.BillingDate).Distinct() == 1 {
		ends := slices.Concat(values(table.Texts(data.EndTime)), values(table.Texts(data.EndPeriod)), []string{from.usageEnd})
		h.days = reach.Through(dayIn(as.Month, slices.Max(ends)))
	}
	// A name with the month's first day more likely says where the rows begin.
	h.name = r.nameOf(from, as.Month.Day(max(h.days.Last(), 2)))
	h.account.ID = cmp.Or(h.account.ID, h.name.delivery.account)
	for _, own := range h.holders {
		if h.damagedIDs {
			own.owner = ""
		}
		own.owner = cmp.Or(own.owner, h.account.ID)
	}
	return h
}

// holdersOf makes one pass over the rows.
func holdersOf(table *data.Table, as data.Request) (all []*holder) {
	owners, providers, currencies := table.Texts(data.OwnerID), table.Texts(data.ProviderName), table.Texts(data.Currency)
	dates, methods := table.Texts(data.BillingDate), table.Texts(data.SubscriptionType)
	amounts := table.Numbers(as.Set.Amount())
	days := make([]int, dates.Distinct())
	for code := range days {
		days[code] = dayIn(as.Month, dates.Value(uint32(code)))
	}
	ordered := slices.Index(values(methods), data.Subscription) + 1
	byCodes := map[[3]uint32]*holder{}
	for row := range table.Len() {
		codes := [3]uint32{owners.Code(row), providers.Code(row), currencies.Code(row)}
		h := byCodes[codes]
		if h == nil {
			h = &holder{identity: identityAt(table, row)}
			byCodes[codes] = h
			all = append(all, h)
		}
		day := days[dates.Code(row)]
		h.costsOn[day] = h.costsOn[day].Add(amounts.At(row))
		// The days of orders say nothing of where an export ends.
		if ordered == 0 || int(methods.Code(row)) != ordered {
			h.days |= reach.Day(day)
			h.usage = h.usage.Add(amounts.At(row))
		}
	}
	return all
}

func identityAt(table *data.Table, row int) identity {
	text := func(f data.Field) string { return table.Text(f, row) }
	return identity{
		owner: text(data.OwnerID), ownerName: text(data.OwnerName),
		payer: text(data.BillAccountID), payerName: text(data.BillAccountName),
		provider: text(data.ProviderName), currency: text(data.Currency),
	}
}

// dayIn returns how many of the month's days have begun on a date. What is no date reads as 0.
func dayIn(month data.Month, date string) int {
	day, _ := time.ParseInLocation(time.DateOnly, prefix(date, len(time.DateOnly)), data.BillingZone)
	return month.DaysBegun(day)
}

// export is the same for the pieces of one export, and for all that one subscription delivers.
func (h *holding) export() string {
	if d := h.name.delivery; d.account != "" {
		return d.account + "_" + d.report
	}
	return cmp.Or(h.name.prefix, h.file)
}

// daysByAccount joins what the parts hold of each account.
func daysByAccount(parts []*part) map[string]reach.Days {
	days := map[string]reach.Days{}
	for _, p := range parts {
		for _, h := range p.holders {
			days[h.id()] |= h.days
		}
	}
	return days
}

// holdAllOf reports that some parts have every account, day and product that others have.
func holdAllOf(parts, others []*part) bool {
	held := daysByAccount(parts)
	for account, days := range daysByAccount(others) {
		if own, isHeld := held[account]; !isHeld || days&^own != 0 {
			return false
		}
	}
	var products []string
	for _, p := range parts {
		products = append(products, p.products...)
	}
	isLacking := func(product string) bool { return !slices.Contains(products, product) }
	return !slices.ContainsFunc(others, func(p *part) bool { return slices.ContainsFunc(p.products, isLacking) })
}

// costThrough adds up the parts' days up to the given one, and what has no day.
func costThrough(last int, parts ...*part) sums {
	cost := sums{}
	for _, p := range parts {
		for _, h := range p.holders {
			for _, amount := range h.costsOn[:last+1] {
				cost.add(h.currency, amount)
			}
		}
	}
	return cost
}
