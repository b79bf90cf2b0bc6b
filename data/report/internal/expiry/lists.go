package expiry

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/listing"
)

// Row is one row of a table, or none.
type Row struct {
	Table *data.Table
	Row   int
}

// Text returns one of its fields.
func (r Row) Text(f data.Field) string { return r.Table.Text(f, r.Row) }

func (r Row) time(f data.Field) time.Time { return listing.Time(r.Text(f)) }

func (r Row) is(f data.Field, values ...string) bool {
	return slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(r.Text(f), value) })
}

// list holds one kind of item. read gives nil for a row that is none.
type list struct {
	kind Kind
	set  data.Dataset
	read func(row Row, fetched time.Time) *Item
}

var lists = []list{
	{Subscription, data.Subscriptions, readSubscription},
	{Package, data.Packages, readPackage},
	{SavingsPlan, data.SavingsInstances, readSavingsPlan},
	{Coupon, data.Coupons, readCoupon},
}

// mentionDays is how long after its end an item is still worth a word.
const mentionDays = 30

func readSubscription(row Row, fetched time.Time) *Item {
	// The service's filters can let other rows through.
	if row.is(data.SubscriptionType, data.PayAsYouGo) {
		return nil
	}
	t := &Item{
		ID: row.Text(data.InstanceID), Expires: row.time(data.EndTime), Renewal: ManualRenewal,
		began: row.time(data.CreateTime), product: row.Text(data.ProductCode), owner: row.Text(data.OwnerID),
		hasEnded:    row.is(data.Status, "Expired"),
		isInArrears: row.is(data.SubStatus, "WaitForLimit", "BandwidthLimited"),
	}
	// Only the service's own word shows that an item renews by itself.
	switch {
	case row.is(data.RenewStatus, "AutoRenewal"):
		t.Renewal = AutoRenewal
		t.term = monthsIn(row.Text(data.RenewalDuration), row.Text(data.RenewalDurationUnit))
	case row.is(data.RenewStatus, "NotRenewal"):
		t.Renewal = NoRenewal
	}
	t.Released = row.time(data.ExpectedReleaseTime)
	if !t.Released.After(t.Expires) {
		t.Released = time.Time{}
	}
	isKept := t.Released.After(fetched)
	t.isGone = !isKept && daysBetween(t.Expires, fetched) > mentionDays
	return t
}

func readPackage(row Row, fetched time.Time) *Item {
	t := &Item{
		ID: row.Text(data.InstanceID), Name: row.Text(data.Remark), Expires: row.time(data.ExpiryTime), Renewal: NoRenewal,
		Allowance: allowanceOf(row),
		began:     row.time(data.EffectiveTime), product: row.Text(data.CommodityCode),
	}
	t.isGone = row.is(data.Status, "Expired") || !t.Expires.After(fetched)
	return t
}

func readSavingsPlan(row Row, fetched time.Time) *Item {
	t := &Item{
		ID: row.Text(data.InstanceID), Expires: row.time(data.EndTime), Renewal: NoRenewal,
		Currency: row.Text(data.Currency),
		began:    row.time(data.StartTime), product: row.Text(data.CommodityCode), isInArrears: row.is(data.Status, "LIMIT"),
	}
	// The text names no zone, and the timestamp needs none.
	if milliseconds, err := strconv.ParseInt(row.Text(data.EndTimestamp), 10, 64); err == nil && milliseconds > 0 {
		t.Expires = time.UnixMilli(milliseconds).In(data.BillingZone)
	}
	t.isGone = row.is(data.Status, "RELEASE") || !t.Expires.After(fetched)
	return t
}

func readCoupon(row Row, fetched time.Time) *Item {
	t := &Item{
		ID: row.Text(data.CashCouponID), Name: cmp.Or(row.Text(data.Description), row.Text(data.CashCouponNo)),
		Expires: row.time(data.ExpiryTime), Renewal: NoRenewal,
		Allowance: Allowance{Left: figureOf(row.Text(data.CouponBalance)), Total: figureOf(row.Text(data.NominalValue))},
	}
	if left, isKnown := t.Allowance.Left.Value(); isKnown && left.Sign() <= 0 || row.is(data.Status, "Cancelled") {
		return nil
	}
	t.isGone = row.is(data.Status, "Expired") || !t.Expires.After(fetched)
	return t
}
