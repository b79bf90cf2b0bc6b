package demo

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// The ledger's records of what expires.
type (
	// Subscription is a prepaid instance, with its last order.
	Subscription = ledger.Subscription
	// Package is a resource package.
	Package = ledger.Package
	// Coupon is a cash coupon.
	Coupon = ledger.Coupon
)

// Subscriptions yields those that have not been released, plans among them.
func (l Ledger) Subscriptions() iter.Seq[Subscription] {
	return members(slices.Values(l.books.Subscriptions()))
}

// Packages returns the resource packages that are valid today.
func (l Ledger) Packages() []Package { return l.books.Packages() }

// Coupons returns the cash coupons, spent and expired ones too.
func (l Ledger) Coupons() []Coupon { return l.books.Coupons() }

func (w *writer) utc(name string, t time.Time) { w.text(name, t.UTC().Format(time.RFC3339)) }

// key writes the text without which the row is of no use.
func (w *writer) key(name, value string) {
	if !w.omitAmount {
		w.text(name, value)
	}
}

// listedCodes holds the products that the list of instances knows by another code than the bill.
var listedCodes = map[string]string{"kvstore": "redisa"}

// availableInstances has the habits that other clients have met: a region filter
// finds nothing, and the product and billing filters let other rows through.
func (q *query) availableInstances() (rows listing) {
	method := q.subscription()
	renewal := q.choice("RenewStatus", ledger.AutoRenewal, ledger.ManualRenewal, ledger.NotRenewal)
	if q.params.Get("Region") != "" {
		q.required("ProductCode")
		return rows
	}
	product := q.one("ProductCode")
	add := func(s Subscription) {
		isAsked := allows(product, cmp.Or(listedCodes[s.Product], s.Product)) && allows(method, s.Subscription)
		if (isAsked || s.Marketplace) && (renewal == "" || renewal == s.Renewal) {
			rows.addMembers(s.Instance, nil, func(w *writer, n int) { q.writeInstance(w, s.Member(n)) })
		}
	}
	for _, s := range q.books.Subscriptions() {
		add(s)
	}
	today := q.books.Month.Day(q.books.Day)
	for _, i := range q.books.Metered() {
		s := Subscription{Instance: i, Renewal: ledger.ManualRenewal, Created: (q.books.Month - ledger.Months + 1).Day(1)}
		s.Ends = today.AddDate(100, 0, 0)
		if i.Marketplace {
			s.Ends = (q.books.Month + 1).Day(1)
		}
		add(s)
	}
	return rows
}

func (q *query) writeInstance(w *writer, s Subscription) {
	w.key("InstanceID", s.ID)
	w.text("ProductCode", cmp.Or(listedCodes[s.Product], s.Product))
	w.enum("SubscriptionType", s.Subscription)
	w.utc("CreateTime", s.Created)
	w.utc("EndTime", s.Ends)
	w.enum("RenewStatus", s.Renewal)
	w.enum("Status", q.statusOf(s))
	w.enum("SubStatus", "Normal")
	w.digits("SellerId", "26842")
	// Some products leave out fields, and swap numbers and text.
	if s.Product == "elasticsearch" || s.Product == "waf" {
		w.text("OwnerId", s.Owner.ID)
		w.digits("Seller", "26842")
		return
	}
	w.digits("OwnerId", s.Owner.ID)
	w.text("Seller", "26842")
	w.text("ProductType", s.ProductType)
	w.text("Region", s.RegionID)
	if !s.Release.IsZero() {
		w.utc("StopTime", s.Ends)
		w.utc("ReleaseTime", s.Release)
		w.utc("ExpectedReleaseTime", s.Release)
	}
	switch {
	case s.Renewal != ledger.AutoRenewal:
	case s.Months%12 == 0:
		w.count("RenewalDuration", s.Months/12)
		w.text("RenewalDurationUnit", "Y")
	default:
		w.count("RenewalDuration", s.Months)
		w.text("RenewalDurationUnit", "M")
	}
}

func (q *query) statusOf(s Subscription) string {
	switch today := q.books.Month.Day(q.books.Day); {
	case !s.Ends.After(today):
		return "Expired"
	case s.Ends.Before(today.AddDate(0, 0, 7)):
		return "WaitForExpire"
	}
	return "Normal"
}

func (q *query) packages() (rows listing) {
	product := q.one("ProductCode")
	for _, p := range q.books.Packages() {
		// The filter takes a package's own code, and finds none that names no product.
		if len(product) > 0 && (len(p.Products) == 0 || !allows(product, p.Commodity)) {
			continue
		}
		if !q.quirks[SpentPackagesUnlisted] || !p.Left.IsZero() {
			rows.add(func(w *writer) { w.resourcePackage(p) })
		}
	}
	return rows
}

func (w *writer) resourcePackage(p Package) {
	left := p.Left.Fixed(3)
	if p.HidesLeft {
		left = "-"
	}
	w.key("InstanceId", p.ID)
	w.text("Remark", p.Name)
	w.text("PackageType", p.Type)
	w.text("CommodityCode", p.Commodity)
	w.text("Region", p.Region)
	w.enum("Status", "Available")
	w.enum("DeductType", p.Deduction)
	w.utc("EffectiveTime", p.Starts)
	w.utc("ExpiryTime", p.Ends)
	w.text("TotalAmount", p.Total.Fixed(3))
	w.text("TotalAmountUnit", p.TotalUnit)
	w.text("RemainingAmount", left)
	w.text("RemainingAmountUnit", p.LeftUnit)
	w.object("ApplicableProducts", func() {
		w.array("Product", func() {
			for _, product := range p.Products {
				w.text("", product)
			}
		})
	})
}

func (q *query) savingsInstances() (rows listing) {
	for _, s := range q.books.Subscriptions() {
		if s.Plan != nil && s.Plan.Kind == data.SavingsPlans {
			rows.add(func(w *writer) { q.writeSavingsInstance(w, s) })
		}
	}
	return rows
}

func (q *query) writeSavingsInstance(w *writer, s Subscription) {
	var usage PlanUsage
	for _, row := range q.books.Usage(data.SavingsPlans, ledger.Window{Start: s.Created, End: q.books.Month.Day(q.books.Day)}) {
		if row.Plan == s.Plan {
			usage = row
		}
	}
	utilisation := usage.Used.Div(usage.Capacity).Round(4).String()
	hourly := s.Plan.Hourly().String()
	w.key("InstanceId", s.ID)
	w.text("CommodityCode", s.Commodity)
	w.text("Region", s.RegionID+"-dg-a01")
	w.text("InstanceFamily", "")
	w.text("Currency", q.currencyOf(s.Owner))
	w.text("SavingsType", strings.Replace(s.Spec, "ecs", "ECS", 1))
	w.enum("Status", "NORMAL")
	w.text("AllocationStatus", "unallocated")
	w.text("PayMode", "total")
	w.text("Cycle", "1:Year")
	w.text("DeductCycleType", "HOUR")
	w.text("PoolValue", hourly)
	w.text("CurrentPoolValue", hourly)
	w.text("RestPoolValue", "0")
	w.text("PrepayFee", s.Price.String())
	w.text("TotalSave", usage.Postpaid.Sub(usage.Cost).Round(2).String())
	w.text("Utilization", utilisation)
	w.text("LastBillTotalUsage", "0")
	w.text("LastBillUtilization", utilisation)
	w.time("StartTime", s.Created)
	w.time("EndTime", s.Ends)
	w.digits("StartTimestamp", strconv.FormatInt(s.Created.UnixMilli(), 10))
	w.digits("EndTimestamp", strconv.FormatInt(s.Ends.UnixMilli(), 10))
	w.array("Tags", func() {
		for _, tag := range s.Tags {
			w.object("", func() {
				w.text("Key", tag.Key)
				w.text("Value", tag.Value)
			})
		}
	})
}

func (q *query) coupons() (rows listing) {
	onlyEffective := q.flag("EffectiveOrNot")
	for _, c := range q.books.Coupons() {
		if onlyEffective && c.Status != "Available" {
			continue
		}
		rows.add(func(w *writer) {
			if !w.omitAmount {
				w.digits("CashCouponId", c.ID)
			}
			w.text("CashCouponNo", "Q-"+c.ID)
			w.text("Description", c.Description)
			w.text("NominalValue", c.Value.Fixed(2))
			w.text("Balance", c.Balance.Fixed(2))
			w.enum("Status", c.Status)
			w.utc("GrantedTime", c.Granted)
			w.utc("EffectiveTime", c.Granted)
			w.utc("ExpiryTime", c.Ends)
			w.text("ApplicableProducts", "全部阿里云产品（云市场除外）")
			w.text("ApplicableScenarios", "新购、续费")
		})
	}
	return rows
}
