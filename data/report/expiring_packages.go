package report

import (
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// stock is what is left of a package or a coupon, as the service sent it.
type stock struct {
	left, total         Cell
	leftUnit, totalUnit string
}

func stockOf(row tableRow) stock {
	return stock{
		left: figureOf(row.text(data.RemainingAmount)), leftUnit: row.text(data.RemainingAmountUnit),
		total: figureOf(row.text(data.TotalAmount)), totalUnit: row.text(data.TotalAmountUnit),
	}
}

// figureOf is unknown for text that is no number. The service groups some by thousands.
func figureOf(text string) Cell {
	figure, err := data.ParseMoney(strings.ReplaceAll(text, ",", ""))
	if err != nil || strings.Contains(text, ",") && !strings.HasPrefix(text, figure.Trunc(0).Grouped(0)) {
		return Cell{}
	}
	return known(figure)
}

// byteUnits gives each unit's power of 1024.
var byteUnits = map[string]int{"b": 0, "byte": 0, "bytes": 0, "kb": 1, "mb": 2, "gb": 3, "tb": 4, "pb": 5}

// share is the part that is left. It is unknown unless the units can be set
// against each other and leave no more than the total: some packages label a
// total in GB as bytes.
func (s stock) share() Cell {
	left, hasLeft := s.left.Value()
	total, hasTotal := s.total.Value()
	leftPower, leftIsBytes := byteUnits[strings.ToLower(s.leftUnit)]
	totalPower, totalIsBytes := byteUnits[strings.ToLower(s.totalUnit)]
	isComparable := leftIsBytes && totalIsBytes || strings.EqualFold(s.leftUnit, s.totalUnit)
	if !hasLeft || !hasTotal || !isComparable || total.Sign() <= 0 || left.Sign() < 0 {
		return Cell{}
	}
	factor := data.Whole(1 << (10 * max(leftPower-totalPower, totalPower-leftPower)))
	if leftPower > totalPower {
		total = total.Div(factor)
	} else {
		left = left.Div(factor)
	}
	if left.Cmp(total) > 0 {
		return Cell{}
	}
	return known(left).shareOf(total)
}

func (s stock) isEmpty() bool {
	left, isKnown := s.left.Value()
	return isKnown && left.IsZero()
}

func (s stock) String() string {
	write := func(figure Cell, unit string) string {
		number, isKnown := figure.Value()
		switch {
		case !isKnown:
			return "?"
		case number == number.Round(0):
			return strings.TrimSpace(number.Grouped(0) + " " + unit)
		}
		return inWords(number, unit)
	}
	switch {
	case !s.left.Known && !s.total.Known:
		return ""
	case s.leftUnit == s.totalUnit:
		return write(s.left, "") + " / " + write(s.total, s.totalUnit)
	}
	return write(s.left, s.leftUnit) + " / " + write(s.total, s.totalUnit)
}

// cycle returns the time over which a package's stock runs down. A standing
// capacity has none, and neither has a type that is not known.
func (t *thing) cycle() (start, end time.Time, found bool) {
	switch {
	case t.Kind != PackageExpiry:
	case t.listed.is(data.DeductType, "DeadlineAcc"):
		return t.began, t.Expires, true
	case t.listed.is(data.DeductType, "PeriodMonthlyAcc"):
		month := data.MonthOf(t.fetched)
		start = month.Day(1)
		if t.began.After(start) {
			start = t.began
		}
		return start, earliest((month + 1).Day(1), t.Expires), true
	}
	return start, end, false
}

// runOut carries on the cycle's average rate so far, and finds nothing if the
// stock outlasts the cycle.
func (t *thing) runOut(now time.Time) (when time.Time, found bool) {
	start, end, hasCycle := t.cycle()
	if !hasCycle || !end.After(now) || start.After(t.fetched) {
		return when, false
	}
	if t.stock.isEmpty() {
		return t.fetched.In(data.BillingZone).Truncate(time.Second), true
	}
	share, isKnown := t.stock.share().Value()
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

func (t *thing) isReplacedBy(other *thing) bool {
	isAlike := other.Kind == PackageExpiry && other.listed.text(data.PackageType) == t.listed.text(data.PackageType)
	return isAlike && other.region == t.region && !other.isGone && !other.stock.isEmpty()
}
