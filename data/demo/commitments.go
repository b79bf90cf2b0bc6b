package demo

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// windows checks the parameters that the plan operations share, and cuts their
// time range into the periods asked for.
func (q *query) windows() []ledger.Window {
	span := q.span()
	q.owners(q.one("BillOwnerId"))
	q.required("PeriodType")
	names := []string{data.Monthly: "MONTH", data.Daily: "DAY", data.Hourly: "HOUR"}
	period := data.Period(slices.Index(names, q.choice("PeriodType", names...)))
	if q.quirks[ShortHourlySpans] && period == data.Hourly && span.End.Sub(span.Start) > shortHourlySpan {
		q.fail("InvalidParameter", "The specified time range is too long for the PeriodType HOUR.")
	}
	if q.refused != nil {
		return nil
	}
	return q.books.Windows(span, period)
}

// span reads the time range, which ends now unless it says otherwise.
func (q *query) span() ledger.Window {
	zone := q.quirks.periodZone()
	now := q.options.Now()
	start := q.timeIn(zone, "StartPeriod", time.DateTime, q.required("StartPeriod"))
	if q.params.Get("EndPeriod") == "" {
		return ledger.Window{Start: start, End: now}
	}
	end := q.timeIn(zone, "EndPeriod", time.DateTime, q.params.Get("EndPeriod"))
	if end.Before(start) || q.quirks[NoFutureEnd] && end.After(now) {
		q.invalid("EndPeriod")
	}
	return ledger.Window{Start: start, End: end}
}

func (q *query) resourceType() data.Resource {
	q.required("ResourceType")
	if q.choice("ResourceType", "RI", "SCU") == "SCU" {
		return data.StorageUnits
	}
	return data.ReservedInstances
}

func (q *query) usage(kind data.Resource, w ledger.Window) []ledger.PlanUsage {
	owner := q.owners(q.one("BillOwnerId"))
	return slices.DeleteFunc(q.books.Usage(kind, w), func(u ledger.PlanUsage) bool { return !allows(owner, u.Owner.ID) })
}

func (q *query) coverage(kind data.Resource, w ledger.Window) []ledger.Coverage {
	owner := q.owners(q.one("BillOwnerId"))
	return slices.DeleteFunc(q.books.Coverage(kind, w), func(c ledger.Coverage) bool { return !allows(owner, c.Owner.ID) })
}

func ratio(part, whole data.Money) data.Money { return part.Div(whole).Round(4) }

func capacityUnit(kind data.Resource) string {
	if kind == data.StorageUnits {
		return "GB*小时"
	}
	return "算力*小时"
}

// located writes what usage and coverage rows share.
func (w *writer) located(i *ledger.Instance, during ledger.Window, kind data.Resource, currency string) {
	w.time("StartTime", during.Start)
	w.time("EndTime", during.End)
	w.text("UserId", i.Owner.ID)
	w.text("UserName", i.Owner.Name)
	w.text("InstanceSpec", i.Spec)
	w.text("Region", i.Region)
	w.text("RegionNo", i.RegionID)
	w.text("Zone", i.Zone)
	w.text("ZoneName", i.ZoneName)
	w.text("CapacityUnit", capacityUnit(kind))
	w.text("Currency", currency)
}

func (q *query) reservationUsage() (rows listing) {
	kind := q.resourceType()
	image := ""
	if kind == data.ReservedInstances {
		image = "linux"
	}
	for _, window := range q.windows() {
		for _, u := range q.usage(kind, window) {
			rows.add(func(w *writer) {
				w.text("ResourceInstanceId", u.ID)
				w.located(u.Instance, window, kind, q.currencyOf(u.Owner))
				w.enum("Status", "Valid")
				w.text("StatusName", "生效")
				w.text("ImageType", image)
				w.count("Quantity", int(u.Quantity))
				w.number("TotalQuantity", u.Capacity)
				w.number("DeductQuantity", u.Used)
				w.number("UsagePercentage", ratio(u.Used, u.Capacity))
				if !w.omitAmount {
					w.quoted("ReservationCost", u.Cost)
				}
				w.quoted("PostpaidCost", u.Postpaid)
				w.quoted("SavedCost", u.Postpaid.Sub(u.Cost))
				w.quoted("PotentialSavedCost", u.Potential.Sub(u.Cost))
			})
		}
	}
	return rows
}

func (q *query) reservationCoverage() (rows listing) {
	kind := q.resourceType()
	for _, window := range q.windows() {
		for _, c := range q.coverage(kind, window) {
			rows.add(func(w *writer) {
				w.text("InstanceId", c.ID)
				w.located(c.Instance, window, kind, q.currencyOf(c.Owner))
				w.text("ProductCode", c.Product)
				w.text("ProductName", c.ProductName)
				w.text("CommodityCode", c.Commodity)
				w.text("CommodityName", c.Detail)
				w.amount("TotalQuantity", c.Quantity)
				w.number("DeductQuantity", c.Covered)
				w.number("CoveragePercentage", ratio(c.Covered, c.Quantity))
				w.number("PaymentAmount", c.Payable)
			})
		}
	}
	return rows
}

func (q *query) savingsUsage() (rows listing) {
	for _, window := range q.windows() {
		for _, u := range q.usage(data.SavingsPlans, window) {
			rows.add(func(w *writer) {
				w.text("InstanceId", u.ID)
				w.time("StartPeriod", window.Start)
				w.time("EndPeriod", window.End)
				w.digits("UserId", u.Owner.ID)
				w.text("UserName", u.Owner.Name)
				w.enum("Status", "1")
				w.enum("Type", u.Spec)
				w.text("Currency", q.currencyOf(u.Owner))
				w.number("DeductValue", u.Used)
				w.pool(u.Capacity, u.Used, u.Postpaid)
			})
		}
	}
	return rows
}

func (w *writer) pool(committed, used, postpaid data.Money) {
	w.amount("PoolValue", committed)
	w.number("UsagePercentage", ratio(used, committed))
	w.number("PostpaidCost", postpaid)
	w.number("SavedCost", postpaid.Sub(committed))
}
