package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
)

// Two kinds of opening do not add up to their row: the step from the bill to detail
// rows, and that from a part of an instance to the whole. The ledger says what they hold.

// ledgerFigures has the ledger's amount for each basis, column, bar and measure.
var ledgerFigures = map[string]func(demo.Amounts) data.Money{
	"payable":        func(a demo.Amounts) data.Money { return a.Payable },
	"list":           func(a demo.Amounts) data.Money { return a.List },
	"cash":           func(a demo.Amounts) data.Money { return a.Cash },
	"discount":       func(a demo.Amounts) data.Money { return a.Discount },
	"after-discount": func(a demo.Amounts) data.Money { return a.List.Sub(a.Discount) },
	"coupons":        func(a demo.Amounts) data.Money { return a.Coupons },
	"other":          func(a demo.Amounts) data.Money { return a.SavingsPlan },
	"vouchers":       func(a demo.Amounts) data.Money { return a.Voucher },
	"prepaid-card":   func(a demo.Amounts) data.Money { return a.Card },
	"outstanding":    func(a demo.Amounts) data.Money { return a.Outstanding },
}

// figureOf returns the ledger's amount behind a column of the page.
func (w *world) figureOf(p *page, column string) func(demo.Amounts) data.Money {
	name := column
	if ledgerFigures[column] == nil {
		name = cmp.Or(p.flag("bar"), p.Measure, p.Basis)
	}
	if ledgerFigures[name] == nil {
		w.Fatalf("ledgerFigures lacks the %s of %s", name, p.command)
	}
	return ledgerFigures[name]
}

// drawnTerms adds to naiveTerms those of the drawn filters and budgets.
var drawnTerms = map[string]func(charge) bool{
	"product=ecs":             func(c charge) bool { return c.Product == "ecs" },
	"product!=ecs":            func(c charge) bool { return c.Product != "ecs" },
	"product=kvstore,polardb": func(c charge) bool { return c.Product == "kvstore" || c.Product == "polardb" },
	"product=kvstore,polardb,nat": func(c charge) bool {
		return slices.Contains([]string{"kvstore", "polardb", "nat"}, c.Product)
	},
	"type=Refund": func(c charge) bool { return c.Type == data.Refund },
	"tag:team":    func(c charge) bool { return c.HasTag("team") },
	"订单库":         func(c charge) bool { return anyTextHolds(c, "订单库") },
}

// selects reports whether a page's filter holds for a charge.
func (w *world) selects(p *page) func(c charge) bool {
	ledger := w.server.Ledger()
	var tests []func(charge) bool
	for term := range strings.FieldsSeq(p.Filter) {
		dimension, key, isExact := strings.Cut(term, "==")
		switch {
		case isExact:
			tests = append(tests, func(c charge) bool { return w.keyOf(ledger, c, dimension) == strings.Trim(key, `"`) })
		case strings.HasPrefix(term, "amount"):
			// An opened product or instance has passed the test as a whole.
		case drawnTerms[term] != nil:
			tests = append(tests, drawnTerms[term])
		case naiveTerms[term] != nil:
			tests = append(tests, naiveTerms[term])
		default:
			w.Fatalf("drawnTerms lacks %s, of %s", term, p.command)
		}
	}
	return func(c charge) bool {
		return !slices.ContainsFunc(tests, func(holds func(charge) bool) bool { return !holds(c) })
	}
}

func (w *world) keyOf(ledger demo.Ledger, c charge, dimension string) string {
	switch dimension {
	case "product":
		return c.Product
	case "product-detail":
		return c.Detail
	case "instance":
		return c.ID
	case "account":
		return c.Owner.ID
	case "payer":
		return ledger.Accounts[0].ID
	case "currency":
		return ledger.CurrencyOf(c.Owner)
	case "subscription":
		return c.Subscription
	case "type":
		return c.Type
	case "month":
		return c.date[:len("2006-01")]
	case "day", "week", "quarter":
		return keyIn(dimension, c)
	case "item":
		return c.Item
	case "tag:team":
		return c.Tag("team")
	}
	w.Fatalf("keyOf lacks the dimension %s", dimension)
	return ""
}

// remainder is what stands between some charges' lines on the bill and their detail rows.
type remainder struct {
	rounding  data.Money // that the bill took off
	listed    data.Money // the part of that which a month's detail rows hold as rows of their own
	unsettled data.Money
}

// remainderIn takes the charges of a page in a span, or in the days YYYY-MM-DD..DD.
func (w *world) remainderIn(p *page, window string, figure func(demo.Amounts) data.Money) (r remainder) {
	ledger := w.server.Ledger()
	selects := w.selects(p)
	if isOfDays := strings.Count(strings.Split(window, "..")[0], "-") == 2; isOfDays {
		return r // days are read from rows that are settled and not rounded
	}
	for _, month := range monthsOf(window) {
		for _, line := range ledger.Settlements(month) {
			switch c := (charge{Line: demo.Line{Instance: line.Instance, Type: line.Type}, date: month.Date(line.Day)}); {
			case !selects(c):
			case line.Unsettled:
				r.unsettled = r.unsettled.Add(figure(line.Amounts))
			default:
				r.rounding = r.rounding.Sub(figure(line.Amounts))
			}
		}
		for line := range ledger.Instances(month) {
			if selects(charge{Line: line, date: month.Date(1)}) {
				r.rounding = r.rounding.Add(figure(line.Amounts))
			}
		}
		for _, line := range ledger.RoundingRows(month) {
			if selects(charge{Line: line, date: month.Date(1)}) {
				r.listed = r.listed.Sub(figure(line.Amounts))
			}
		}
	}
	return r
}

// namedRemainder returns the gap that the row's own charges leave in a figure, or 0 unless the screen names its cause.
func (w *world) namedRemainder(o opening, name string) (gap data.Money) {
	if !o.says("not settled") && !o.says("rounding") || o.child.Report == string(report.Check) {
		return gap
	}
	gapIn := func(window string) data.Money {
		r := w.remainderIn(o.child, window, w.figureOf(o.child, name))
		// An instance's days lack the rounding that its month lists.
		switch isByDay := o.child.flag("by") == "day"; {
		case !o.parent.isOfTheBill() && isByDay:
			return r.listed
		case !o.parent.isOfTheBill(), !r.unsettled.IsZero() && !o.says("not settled"):
			return data.Money{}
		case isByDay:
			return r.rounding.Sub(r.unsettled)
		}
		return r.rounding.Sub(r.listed).Sub(r.unsettled)
	}
	switch name {
	case "before":
		return gapIn(o.child.ComparedWith)
	case "change":
		return gapIn(o.child.Compared).Sub(gapIn(o.child.ComparedWith))
	}
	return gapIn(cmp.Or(o.child.Compared, o.child.Dates, o.child.Month))
}

// isOfTheBill reports that the page's figures are not from detail rows.
func (p page) isOfTheBill() bool {
	isDetail := func(note string) bool { return strings.Contains(note, "From detail rows") }
	return p.Report != string(report.Instances) && !slices.ContainsFunc(p.Notes, isDetail)
}

// mismatchOfWholeInstance requires the page to be of the row's instance, and to hold all that the ledger has of it.
func (w *world) mismatchOfWholeInstance(o opening) string {
	id, isOfOne := instanceIn(o.child.Filter)
	opened, isFixed := instanceIn(o.parent.Filter)
	if !isFixed {
		opened = cmp.Or(o.row["instance"], o.row["id"])
	}
	if !isOfOne || id != opened {
		return "it opened another instance, " + strconv.Quote(id)
	}
	var total data.Money
	for _, month := range monthsOf(o.child.Month) {
		want := w.wholeCost(o.child, month)
		total = total.Add(want)
		if got := o.child.row("month", month.String()).money("amount"); o.child.flag("by") == "month" && got != want {
			return fmt.Sprintf("the instance has %v in %s, but the ledger %v", got, month, want)
		}
	}
	if got := o.child.totalIn(o.row["currency"]).money("amount"); got != total {
		return fmt.Sprintf("the instance has %v, but the ledger %v", got, total)
	}
	return w.mismatchOfLastOrder(o, id)
}

func instanceIn(filter string) (id string, found bool) {
	_, rest, found := strings.Cut(filter, "instance==")
	id, _, _ = strings.Cut(rest, " ")
	return strings.Trim(id, `"`), found
}

func (w *world) wholeCost(p *page, month data.Month) (sum data.Money) {
	ledger := w.server.Ledger()
	selects, figure := w.selects(p), w.figureOf(p, "amount")
	if p.Report == string(report.Amortization) || p.Basis == string(report.Amortized) {
		for share := range ledger.Amortized(month) {
			if selects(charge{Line: demo.Line{Instance: share.Instance}}) {
				sum = sum.Add(figure(share.Current))
			}
		}
		return sum
	}
	if p.Dates != "" {
		for _, c := range chargesIn(ledger, []data.Month{month}) {
			if selects(c) && p.Dates[:len(c.date)] <= c.date && c.date <= p.Dates[len(p.Dates)-len(c.date):] {
				sum = sum.Add(figure(c.Amounts))
			}
		}
		return sum
	}
	for _, line := range slices.AppendSeq(ledger.RoundingRows(month), ledger.Instances(month)) {
		if selects(charge{Line: line}) {
			sum = sum.Add(figure(line.Amounts))
		}
	}
	return sum
}

// mismatchOfLastOrder requires a renewal to open in the month of the order that its estimate repeats.
func (w *world) mismatchOfLastOrder(o opening, id string) string {
	if o.parent.Report != string(report.Expiring) || o.row["amount"] == "" {
		return ""
	}
	for s := range w.server.Ledger().Subscriptions() {
		if s.ID == id && (o.row.money("amount") != s.Price || o.child.Month != s.Ordered.String()) {
			return fmt.Sprintf("it opened %s, but its last order was of %v in %s", o.child.Month, s.Price, s.Ordered)
		}
	}
	return ""
}
