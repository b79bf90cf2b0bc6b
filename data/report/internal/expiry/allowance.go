package expiry

import (
	"cmp"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/listing"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Allowance is what is left of a package or a coupon, as the service sent it.
type Allowance struct {
	Left, Total         figure.Figure
	LeftUnit, TotalUnit string
	// IsUnlisted says that the package left the list early. Used up or refunded, it has nothing left.
	IsUnlisted bool
}

func allowanceOf(row Row) Allowance {
	a := Allowance{
		Left: figureOf(row.Text(data.RemainingAmount)), LeftUnit: row.Text(data.RemainingAmountUnit),
		Total: figureOf(row.Text(data.TotalAmount)), TotalUnit: row.Text(data.TotalAmountUnit),
		IsUnlisted: row.is(data.Status, listing.Unlisted),
	}
	if a.IsUnlisted {
		a.Left = figure.Known(data.Money{})
	}
	return a
}

// figureOf is unknown for text that is no number. The service groups some by thousands.
func figureOf(text string) figure.Figure {
	number, err := data.ParseMoney(strings.ReplaceAll(text, ",", ""))
	if err != nil || strings.Contains(text, ",") && !strings.HasPrefix(text, number.Trunc(0).Grouped(0)) {
		return figure.Figure{}
	}
	return figure.Known(number)
}

// byteUnits gives each unit's power of 1024.
var byteUnits = map[string]int{"b": 0, "byte": 0, "bytes": 0, "kb": 1, "mb": 2, "gb": 3, "tb": 4, "pb": 5}

// inOneUnit converts to the larger of the two units. It fails unless they can be set
// against each other and leave no more than the Total: some packages label a total in
// GB as bytes.
func (a Allowance) inOneUnit() (left, total data.Money, unit string, found bool) {
	left, hasLeft := a.Left.Value()
	total, hasTotal := a.Total.Value()
	leftPower, leftIsBytes := byteUnits[strings.ToLower(a.LeftUnit)]
	totalPower, totalIsBytes := byteUnits[strings.ToLower(a.TotalUnit)]
	isComparable := leftIsBytes && totalIsBytes || strings.EqualFold(a.LeftUnit, a.TotalUnit)
	if !hasLeft || !hasTotal || !isComparable || total.Sign() <= 0 || left.Sign() < 0 {
		return left, total, "", false
	}
	factor := data.Whole(1 << (10 * max(leftPower-totalPower, totalPower-leftPower)))
	if leftPower > totalPower {
		total, unit = total.Div(factor), a.LeftUnit
	} else {
		left, unit = left.Div(factor), a.TotalUnit
	}
	return left, total, unit, left.Cmp(total) <= 0
}

// Share is the part that is left. It is unknown where the units do not fit each other.
func (a Allowance) Share() figure.Figure {
	left, total, _, found := a.inOneUnit()
	if !found {
		return figure.Figure{}
	}
	return figure.Known(left).ShareOf(total)
}

func (a Allowance) isEmpty() bool {
	left, isKnown := a.Left.Value()
	return isKnown && left.IsZero()
}

// String writes what is left of the total in one unit, or alone if the total's does not
// fit. It is "" for an item that has neither.
func (a Allowance) String() string {
	left, total, unit, found := a.inOneUnit()
	var text string
	switch {
	case found && left.Round(2).IsZero() && !a.isEmpty():
		text = "<0.01 / " + quantity(figure.Known(total)) + " " + unit
	case found:
		text = quantity(figure.Known(left)) + " / " + quantity(figure.Known(total)) + " " + unit
	case !a.Left.IsKnown() && !a.Total.IsKnown():
	case !a.Left.IsKnown() || a.LeftUnit == a.TotalUnit:
		text = quantity(a.Left) + " / " + quantity(a.Total) + " " + a.TotalUnit
	default:
		text = quantity(a.Left) + " " + a.LeftUnit
	}
	return strings.TrimSpace(text)
}

// AsSent keeps the service's units, which scripts rely on.
func (a Allowance) AsSent() string {
	write := func(amount figure.Figure, unit string) string {
		if !amount.IsKnown() {
			return "?"
		}
		return strings.TrimSpace(quantity(amount) + " " + unit)
	}
	switch {
	case !a.Left.IsKnown() && !a.Total.IsKnown():
		return ""
	case a.LeftUnit == a.TotalUnit:
		return write(a.Left, "") + " / " + write(a.Total, a.TotalUnit)
	}
	return write(a.Left, a.LeftUnit) + " / " + write(a.Total, a.TotalUnit)
}

func quantity(amount figure.Figure) string {
	number, isKnown := amount.Value()
	switch {
	case !isKnown:
		return "?"
	case number == number.Round(0):
		return number.Grouped(0)
	}
	return notice.Amount(number, "")
}

// cycle returns the time over which a package's allowance runs down. A standing
// capacity has none, and neither has a type that is not known. Whatever its type, a
// package that is unlisted stays empty until it expires.
func (t *Item) cycle() (start, end time.Time, found bool) {
	switch {
	case t.Kind != Package:
	case t.Allowance.IsUnlisted:
		return t.fetched, t.Expires, true
	case t.Listed.is(data.DeductType, "DeadlineAcc"):
		return t.began, t.Expires, true
	case t.Listed.is(data.DeductType, "PeriodMonthlyAcc"):
		month := data.MonthOf(t.fetched)
		start = month.Day(1)
		if t.began.After(start) {
			start = t.began
		}
		return start, ask.Earliest((month + 1).Day(1), t.Expires), true
	}
	return start, end, false
}

// runOut carries on the cycle's average rate so far, and finds nothing if the
// allowance outlasts the cycle.
func (t *Item) runOut(now time.Time) (when time.Time, found bool) {
	start, end, hasCycle := t.cycle()
	if !hasCycle || !end.After(now) || start.After(t.fetched) {
		return when, false
	}
	if t.Allowance.isEmpty() {
		return t.fetched.In(data.BillingZone).Truncate(time.Second), true
	}
	share, isKnown := t.Allowance.Share().Value()
	elapsed := t.fetched.Sub(start)
	used := data.Whole(1).Sub(share)
	if !isKnown || start.IsZero() || elapsed < 24*time.Hour || used.IsZero() {
		return when, false
	}
	seconds := elapsed.Seconds() * share.Approximate() / used.Approximate()
	if seconds >= end.Sub(t.fetched).Seconds() {
		return when, false
	}
	return t.fetched.Add(time.Duration(seconds * float64(time.Second))).In(data.BillingZone).Round(time.Minute), true
}

// cannotBeJudged reports a package that may run out with no warning. A standing capacity never does.
func (t *Item) cannotBeJudged() bool {
	if t.Kind != Package || !t.isInEffect() || t.Listed.is(data.DeductType, "Absolute") {
		return false
	}
	_, _, hasCycle := t.cycle()
	return !hasCycle || !t.Allowance.isEmpty() && (t.began.IsZero() || !t.Allowance.Share().IsKnown())
}

// isInEffect is as of the fetch, which is all that the list shows.
func (t *Item) isInEffect() bool { return !t.isGone && !t.began.After(t.fetched) }

func (t *Item) isReplacedBy(other *Item) bool {
	isAlike := other.Kind == Package && other.Listed.Text(data.PackageType) == t.Listed.Text(data.PackageType)
	isOwners := cmp.Or(other.owner, other.Payer.Key) == cmp.Or(t.owner, t.Payer.Key)
	return isAlike && isOwners && other.region == t.region && other.isInEffect() && !other.Allowance.isEmpty()
}
