package ledger

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// Package is a resource package. Its figures are in the units that replies name.
type Package struct {
	ID, Name, Type, Commodity, Region string
	Deduction                         string // the API's DeductType
	Products                          []string
	Starts, Ends                      time.Time

	Total, Left         data.Money
	TotalUnit, LeftUnit string
	HidesLeft           bool       // replies do not say what is left
	Daily               data.Money // what a day uses, in LeftUnit
}

// gift is a package that came free, and so is on no bill. What it covers is use
// beside the bill's.
type gift struct {
	Package
	prefix      string
	from, until when
	capacity    int64 // in LeftUnit
	days        int64 // that the capacity lasts
}

func gifts() []gift {
	return []gift{
		{
			Package: Package{
				Name: "CDN 下行流量包（欧洲）", Type: "FPT_cdnflowbag_deadlineAcc_eu", Commodity: "cdnflowbag", Region: "*",
				Deduction: "DeadlineAcc", Products: []string{"cdn", "dcdn_post"},
				Total: data.Whole(10), TotalUnit: "TB", LeftUnit: "GB",
			},
			prefix: "flowpack-cn-", from: when{-5, 1}, until: when{7, 1}, capacity: 10 << 10, days: 200,
		},
		{
			Package: Package{
				Name: "OSS 回源流量包", Type: "FPT_ossbag_periodMonthlyAcc_CdnOut", Commodity: "ossbag", Region: "china-common",
				Deduction: "PeriodMonthlyAcc", Products: []string{"oss"},
				Total: data.Whole(500), TotalUnit: "GB", LeftUnit: "MB",
			},
			prefix: "OSSBAG-cn-", from: when{-8, 5}, until: when{4, 5}, capacity: 500 << 10, days: 25,
		},
		{
			// Its total is in GB, whatever the unit says.
			Package: Package{
				Name: "云数据传输流量包", Type: "cdt_Resource_dp_cn", Commodity: "cdt_Resource_dp_cn", Region: "chinese-mainland",
				Deduction: "DeadlineAcc", Total: data.Whole(2000), TotalUnit: "Byte", LeftUnit: "GB",
			},
			prefix: "PK-cn-", from: when{-5, 20}, until: when{1, 20}, capacity: 2000, days: 400,
		},
		{
			Package: Package{
				Name: "表格存储读套餐", Type: "ots_read_bag", Commodity: "otsbag", Region: "cn-hangzhou",
				Deduction: "periodMonthlyShift", Products: []string{"ots", "otspost"},
				Total: data.Whole(10_000_000), TotalUnit: "CU", LeftUnit: "CU", HidesLeft: true,
			},
			prefix: "OTSBAG-cn-", from: when{-10, 26}, until: when{2, 26}, capacity: 10_000_000, days: 400,
		},
	}
}

// Packages returns those that are valid today: the gifts, and the storage units of the bill.
func (b Books) Packages() []Package {
	var all []Package
	for _, g := range gifts() {
		from, until := b.date(g.from), b.date(g.until)
		if !b.getsGifts() || b.today < from || b.today >= until {
			continue
		}
		p := g.Package
		p.ID = g.prefix + b.seed.named(g.prefix+b.Payer().ID).letters(11)
		p.Starts = from.start()
		p.Ends = until.start()
		if p.Deduction == "PeriodMonthlyAcc" {
			from = max(from, dayIn(b.Month, 1))
		}
		p.Daily = data.Whole(g.capacity).Div(data.Whole(g.days))
		p.Left = data.Whole(g.capacity).Sub(p.Daily.Times(min(int64(b.today-from), g.days)))
		all = append(all, p)
	}
	for _, s := range b.Subscriptions() {
		if s.Plan != nil && s.Plan.Kind == data.StorageUnits {
			size := data.Whole(s.Plan.capacity)
			all = append(all, Package{
				ID: s.ID, Name: s.Name, Type: "FPT_scu_bag_absolute", Commodity: s.Commodity, Region: s.RegionID,
				Deduction: "Absolute", Products: []string{s.Product}, Starts: s.Created, Ends: s.Ends,
				Total: size, Left: size, TotalUnit: "GB", LeftUnit: "GB",
			})
		}
	}
	return all
}

// Coupon is a cash coupon.
type Coupon struct {
	ID, Description, Status string
	Granted, Ends           time.Time
	Value, Balance          data.Money
}

// Coupons returns them all. The first pays what the bill shows as paid by voucher,
// and the others are of no more use.
func (b Books) Coupons() []Coupon {
	if !b.getsGifts() {
		return nil
	}
	coupon := func(description string, from, until when, value, spent int64) Coupon {
		c := Coupon{
			ID:          strconv.FormatInt(b.seed.named(description+b.Payer().ID).between(500_000_000, 599_999_999), 10),
			Description: description, Status: "Available", Granted: b.date(from).start(), Ends: b.date(until).start(),
			Value: data.FromUnits(value), Balance: data.FromUnits(max(value-spent, 0)),
		}
		if b.today >= b.date(until) {
			c.Status = "Expired"
		}
		return c
	}
	granted := when{-2, 1}
	withdrawn := coupon("迁云补贴", when{-4, 1}, when{1, 12}, 8_000*yuan, 0)
	withdrawn.Status = "Cancelled"
	return []Coupon{
		coupon("年度框架返券", granted, when{1, 28}, 50_000*yuan, b.paidByVoucherSince(b.date(granted))),
		coupon("上季度返券", when{-5, 1}, when{1, 5}, 30_000*yuan, 30_000*yuan),
		coupon("新产品体验券", when{-9, 1}, when{-3, 1}, 500*yuan, 0),
		withdrawn,
	}
}

func (b Books) paidByVoucherSince(first day) (sum int64) {
	for _, r := range b.resources {
		for _, o := range b.orders(r) {
			if r.paid == byVoucher && o.billed >= first {
				sum += o.payable
			}
		}
	}
	return sum
}

// Hourly returns what the plan commits to for each hour.
func (p *Plan) Hourly() data.Money { return data.FromUnits(p.resource.term.hourly) }
