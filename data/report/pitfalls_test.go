package report

import (
	"maps"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func novemberOf(kind Kind, set data.Dataset, rows ...row) *Result {
	return Run(rowsOf(set, rows...), Query{Kind: kind, Span: data.Only(november), HideFree: true})
}

func TestIdenticalRowsAllCount(t *testing.T) {
	charge := row{data.RecordID: "7", data.PretaxAmount: "100"}
	refund := row{data.RecordID: "7", data.PretaxAmount: "-100"}
	result := novemberOf(Settlements, data.Settlements, charge, charge, charge, refund)
	same(t, "the total", total(result, "amount"), data.Whole(200))
}

func TestAnInstanceTakesTheNameThatItHas(t *testing.T) {
	unnamed := row{data.InstanceID: "i", data.PretaxAmount: "1"}
	named := row{data.InstanceID: "i", data.NickName: "web", data.PretaxAmount: "2"}
	result := novemberOf(Instances, data.Instances, unnamed, named)
	if result.Len() != 1 || result.Cell(0, 0).Name != "web" || result.Get(0, "amount").Number != data.Whole(3) {
		t.Errorf("got %d rows, %v", result.Len(), result.Cell(0, 0))
	}
}

func TestInstanceIDsAreBillingKeys(t *testing.T) {
	var rows []row
	for _, key := range [][2]string{
		{"sls", "cn-hangzhou"},
		{"cdn", "cn-hangzhou"},
		{"oss", "cn-shanghai;standard"},
		{"sfm", ";llm-x;qwen;;0"},
		{"sfm", ""},
	} {
		rows = append(rows, row{data.ProductCode: key[0], data.InstanceID: key[1], data.PretaxAmount: "1"})
	}
	if got := novemberOf(Instances, data.Instances, rows...).Len(); got != 5 {
		t.Errorf("got %d lines", got)
	}
}

func TestAfterDiscountIsNotPayable(t *testing.T) {
	bill := row{data.PretaxGrossAmount: "100", data.InvoiceDiscount: "20", data.DeductedByCoupons: "30", data.PretaxAmount: "50"}
	steps := byKey(novemberOf(Price, data.Overview, bill), "amount")
	same(t, "after discount", steps["after-discount"], data.Whole(80))
	same(t, "payable", steps["payable"], data.Whole(50))
}

func TestARefundLargerThanTheCharges(t *testing.T) {
	charge := row{data.ProductCode: "a", data.PretaxAmount: "100"}
	refund := row{data.ProductCode: "b", data.PretaxAmount: "-150"}
	result := novemberOf(Bill, data.Overview, charge, refund)
	same(t, "the total", total(result, "amount"), data.Whole(-50))
	same(t, "what shares are of", result.Totals[0].Charges, data.Whole(100))
	same(t, "the bars' scale", result.Totals[0].Largest, data.Whole(150))
}

func TestARowPaidByCouponIsNotFree(t *testing.T) {
	byCoupon := row{data.ProductCode: "a", data.PretaxGrossAmount: "30", data.DeductedByCoupons: "30", data.PretaxAmount: "0"}
	free := row{data.ProductCode: "free", data.PretaxAmount: "0"}
	result := novemberOf(Bill, data.Overview, byCoupon, free)
	if result.Len() != 1 || result.Cell(0, 0).Key != "a" || result.Hidden() != 1 {
		t.Errorf("%d rows shown, %d hidden", result.Len(), result.Hidden())
	}
}

func TestCurrenciesAreNeverAdded(t *testing.T) {
	reader := written{today, func(r data.Request) []row {
		if r.Set == data.Amortized {
			return []row{
				{data.BillOwnerID: "1", data.CurrentAmortizationPretaxAmount: "1"},
				{data.BillOwnerID: "2", data.CurrentAmortizationPretaxAmount: "2"},
			}
		}
		return []row{
			{data.OwnerID: "1", data.Currency: "USD", data.PretaxAmount: "1"},
			{data.OwnerID: "2", data.Currency: "CNY", data.PretaxAmount: "2"},
		}
	}}
	for _, kind := range []Kind{Bill, Amortization} {
		result := Run(reader, Query{Kind: kind, Span: data.Only(november)})
		got := map[string]data.Money{}
		for _, sum := range result.Totals {
			got[sum.Currency] = result.Sum(sum, "amount").Number
		}
		if result.Len() != 2 || !maps.Equal(got, map[string]data.Money{"USD": data.Whole(1), "CNY": data.Whole(2)}) {
			t.Errorf("%s: got %v", kind, got)
		}
	}
}

func TestAnOpenMonthIsComparedWithTheSameDays(t *testing.T) {
	now := time.Date(2027, 1, 6, 12, 0, 0, 0, data.BillingZone)
	reader := written{now, func(r data.Request) (rows []row) {
		for day := range r.Month.DaysBegun(now) {
			rows = append(rows, row{data.ProductCode: "ecs", data.BillingDate: r.Month.Date(day + 1), data.PretaxAmount: "10"})
		}
		return rows
	}}
	result := Run(reader, Query{Kind: Changes, Span: data.Only(december + 1)})
	same(t, "the change", total(result, "change"), data.Money{})
	if c := result.Comparison; c.SameDays != 4 || c.Before != "2026-12-01..04" || total(result, "before") != data.Whole(40) {
		t.Errorf("compared %+v", c)
	}
}

func TestTheDefaultMonthHasRows(t *testing.T) {
	reader := rowsOf(data.Overview, row{data.PretaxAmount: "1"})
	reader.now = december.Day(1).Add(30 * time.Minute)
	if month, status := DefaultMonth(reader); month != november || !status.Complete() {
		t.Errorf("got %v", month)
	}
	result := Run(reader, Query{Kind: Bill, Span: data.Only(december), By: by(query.Product)})
	if result.Status.State() != Provisional || result.Len() != 0 {
		t.Errorf("an empty month is %s", result.Status.State())
	}
}

func TestWhatWasNotSentIsNotZero(t *testing.T) {
	reader := rowsOf(data.Instances, row{data.InstanceID: "i", data.PretaxAmount: "5"})
	for _, q := range []Query{{Basis: Cash}, {Basis: List}, {Filter: filter("type=refund")}} {
		q.Kind = Instances
		q.Span = data.Only(november)
		if Run(reader, q).Status.Complete() {
			t.Errorf("%v has a total", q)
		}
	}
	plans := Run(rowsOf(data.PlanUsage, row{data.TotalQuantity: "4", data.UsagePercentage: "0.75", data.ReservationCost: "8"}),
		Query{Kind: Reserved, Span: data.Only(november), Resource: data.ReservedInstances})
	same(t, "waste", total(plans, "waste"), data.Whole(2))
}

func TestTheFutureIsNoFall(t *testing.T) {
	for _, q := range []Query{
		{Span: data.Only(december + 1)},
		{Span: data.Only(december), Day: 20},
		{Span: data.Only(november), Against: december + 1},
	} {
		q.Kind = Changes
		if data.KindOf(Run(rowsOf(0), q).Status.Err) != data.BadInput {
			t.Errorf("%v was compared", q)
		}
	}
}

func TestTheStatusesOfTheSameRowsAreEqualWhateverTheNotes(t *testing.T) {
	q := Query{Kind: Price, Span: data.Only(november)}
	first, second := Run(narrowing([]row{costing("ecs", "1")}), q), Run(narrowing([]row{costing("ecs", "1")}), q)
	if len(first.Notes) == 0 || first.Status != second.Status {
		t.Errorf("with the notes %v, the statuses are %+v and %+v", first.Notes, first.Status, second.Status)
	}
}
