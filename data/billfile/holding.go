package billfile

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
)

const longestMonth = 31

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
	usage   data.Money                   // the running cost
	costsOn [longestMonth + 1]data.Money // all cost, by day; at 0 without one
}

type identity struct{ owner, ownerName, payer, payerName, provider, currency string }

// id is "" for rows of Alibaba's own formats that name no account.
func (i identity) id() string { return cmp.Or(i.owner, i.provider) }

func (r *reading) holdingOf(from facts, as data.Request, table *data.Table) *holding {
	from.account.ID = cmp.Or(from.account.ID, deliveryOf(from.file).account)
	h := &holding{
		facts: from, set: as.Set, month: as.Month, rows: table.Len(),
		instances: values(table.Texts(data.InstanceID)), products: values(table.Texts(data.ProductCode)),
	}
	h.holders = h.holdersIn(table)
	for _, own := range h.holders {
		h.days |= own.days
	}
	if table.Texts(data.BillingDate).Distinct() == 1 {
		ends := slices.Concat(values(table.Texts(data.EndTime)), values(table.Texts(data.EndPeriod)), []string{from.usageEnd})
		h.days = reach.Through(dayIn(as.Month, slices.Max(ends)))
	}
	// A name with the month's first day more likely says where the rows begin.
	h.name = r.nameOf(from, as.Month.Day(max(h.days.Last(), 2)))
	return h
}

// keepOnly returns some of the part's rows. It still holds the days of the others, and no longer their usage.
func (p *part) keepOnly(rows []int32) *data.Table {
	if len(rows) == p.rows {
		return p.table
	}
	table := p.table.Take(rows)
	for _, h := range p.holders {
		h.usage = data.Money{}
	}
	for _, h := range p.holdersIn(table) {
		p.holders = append(p.holders, &holder{identity: h.identity, usage: h.usage})
	}
	return table
}

// holdersIn makes one pass over the rows.
func (h *holding) holdersIn(table *data.Table) (all []*holder) {
	owners, providers, currencies := table.Texts(data.OwnerID), table.Texts(data.ProviderName), table.Texts(data.Currency)
	dates, methods := table.Texts(data.BillingDate), table.Texts(data.SubscriptionType)
	amounts := table.Numbers(h.set.Amount())
	days := make([]int, dates.Distinct())
	for code := range days {
		days[code] = dayIn(h.month, dates.Value(uint32(code)))
	}
	ordered := slices.Index(values(methods), data.Subscription) + 1
	byCodes := map[[3]uint32]*holder{}
	for row := range table.Len() {
		codes := [3]uint32{owners.Code(row), providers.Code(row), currencies.Code(row)}
		own := byCodes[codes]
		if own == nil {
			own = &holder{identity: h.identityAt(table, row)}
			byCodes[codes] = own
			all = append(all, own)
		}
		day := days[dates.Code(row)]
		own.costsOn[day] = own.costsOn[day].Add(amounts.At(row))
		// The days of orders say nothing of where an export ends.
		if ordered == 0 || int(methods.Code(row)) != ordered {
			own.days |= reach.Day(day)
			own.usage = own.usage.Add(amounts.At(row))
		}
	}
	return all
}

func (h *holding) identityAt(table *data.Table, row int) identity {
	text := func(f data.Field) string { return table.Text(f, row) }
	owner := text(data.OwnerID)
	if h.damagedIDs {
		owner = ""
	}
	return identity{
		owner: cmp.Or(owner, h.account.ID), ownerName: text(data.OwnerName),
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

// holdAllOf reports that some parts have every account and day that others have.
func holdAllOf(parts, others []*part) bool {
	held := daysByAccount(parts)
	for account, days := range daysByAccount(others) {
		if own, isHeld := held[account]; !isHeld || days&^own != 0 {
			return false
		}
	}
	return true
}

// nameAllOf reports that some parts have every product and instance that others have.
func nameAllOf(parts, others []*part) bool {
	return listAllOf(parts, others, func(p *part) []string { return p.products }) &&
		listAllOf(parts, others, func(p *part) []string { return p.instances })
}

func listAllOf(parts, others []*part, listOf func(*part) []string) bool {
	isListed := map[string]bool{}
	for _, p := range parts {
		for _, name := range listOf(p) {
			isListed[name] = true
		}
	}
	isLacking := func(name string) bool { return !isListed[name] }
	return !slices.ContainsFunc(others, func(p *part) bool { return slices.ContainsFunc(listOf(p), isLacking) })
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
