package change

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/figure"
)

// Cause is one share of a change. The causes of a currency add up to its change
// exactly.
type Cause struct {
	Name     string
	Title    data.Phrase
	Currency string
	Amount   data.Money
}

const (
	newCause = iota
	goneCause
	grewCause
	shrankCause
	ordersCause
	refundsCause
	discountsCause
	remainderCause
	causeCount

	noCause = causeCount
	// calendarCause stands beside the others, as it is a part of what grew and shrank.
	calendarCause = noCause + 1
)

func causeNames() [causeCount]Cause {
	return [causeCount]Cause{
		{Name: "new", Title: data.Say("New")}, {Name: "gone", Title: data.Say("Gone")},
		{Name: "grew", Title: data.Say("Grew")}, {Name: "shrank", Title: data.Say("Shrank")},
		{Name: "orders", Title: data.Say("Orders, renewals")}, {Name: "refunds", Title: data.Say("Refunds, adjustments")},
		{Name: "discounts", Title: data.Say("Discounts, coupons")}, {Name: "rounding", Title: data.Say("Rounding, other")},
	}
}

// CalendarName is that of the part of a change that comes only from the number of days.
const CalendarName = "calendar"

func calendarCauseOf(amount data.Money) Cause {
	if amount.Sign() < 0 {
		return Cause{Name: CalendarName, Title: data.Say("Fewer days")}
	}
	return Cause{Name: CalendarName, Title: data.Say("More days")}
}

// daysOrGrowth stands for what grew and shrank where the days of a side cannot be counted.
func daysOrGrowth() Cause { return Cause{Name: "days-or-growth", Title: data.Say("Days or growth")} }

// causeSums is a change split by cause.
type causeSums struct {
	causes [causeCount]data.Money
	// What grew and shrank is also split into the calendar's part, and what grew and shrank for each day.
	calendar, grewDaily, shrankDaily data.Money
	UsageChange
}

// UsageChange splits the part of what grew and shrank that has usage on both sides.
type UsageChange struct {
	ByUsage, ByPrice data.Money
	HasUsage         bool
}

func (e *causeSums) addCause(cause uint8, amount data.Money) {
	e.causes[cause] = e.causes[cause].Add(amount)
}

func (e *causeSums) add(other *causeSums) {
	for i := range other.causes {
		e.causes[i] = e.causes[i].Add(other.causes[i])
	}
	e.calendar = e.calendar.Add(other.calendar)
	e.grewDaily = e.grewDaily.Add(other.grewDaily)
	e.shrankDaily = e.shrankDaily.Add(other.shrankDaily)
	e.ByUsage = e.ByUsage.Add(other.ByUsage)
	e.ByPrice = e.ByPrice.Add(other.ByPrice)
	e.HasUsage = e.HasUsage || other.HasUsage
}

// closed puts what the causes leave of a change into the remainder, which is
// the bill's rounding: the ranking may come from the overview, the causes never.
func (e causeSums) closed(change data.Money) causeSums {
	for _, amount := range e.causes {
		change = change.Sub(amount)
	}
	e.causes[remainderCause] = change
	return e
}

// side is one billing item on one side of a comparison.
type side struct{ cost, list, usage data.Money }

// addRunning splits the change of an item whose instance is on both sides.
// Growth is valued at the earlier discount rate, so the discount is a cause
// only where its rate moved.
func (e *causeSums) addRunning(before, after side, calendar data.Money) {
	change := after.cost.Sub(before.cost)
	growth := change
	if !before.list.IsZero() && !after.list.IsZero() {
		growth = scale(after.list.Sub(before.list), before.cost, before.list)
	}
	e.addCause(discountsCause, change.Sub(growth))
	if growth.Sign() > 0 {
		e.addCause(grewCause, growth)
	} else {
		e.addCause(shrankCause, growth)
	}
	e.calendar = e.calendar.Add(calendar)
	if rest := growth.Sub(calendar); rest.Sign() > 0 {
		e.grewDaily = e.grewDaily.Add(rest)
	} else {
		e.shrankDaily = e.shrankDaily.Add(rest)
	}
	if !before.usage.IsZero() && !after.usage.IsZero() {
		byUsage := scale(after.usage.Sub(before.usage), before.cost, before.usage)
		e.ByUsage = e.ByUsage.Add(byUsage)
		e.ByPrice = e.ByPrice.Add(growth.Sub(byUsage))
		e.HasUsage = true
	}
}

var halfCent = data.MustMoney("0.005")

// mainOf returns the place of the part that went furthest the way of their sum, to the cent,
// or noCause.
func mainOf(parts []data.Money) uint8 {
	var change data.Money
	for _, amount := range parts {
		change = change.Add(amount)
	}
	direction := change.Sign()
	largest := uint8(noCause)
	var size data.Money
	for i, amount := range parts {
		if !amount.IsZero() && amount.Sign() == direction && exceedsInCents(amount.Abs(), size) {
			largest = uint8(i)
			size = amount.Abs()
		}
	}
	return largest
}

// mainBesideCalendar weighs the calendar against the net growth: in a row of many
// instances some always rise and some fall, and neither says anything alone.
func (e *causeSums) mainBesideCalendar() uint8 {
	var parts [calendarCause + 1]data.Money
	copy(parts[:], e.causes[:])
	parts[calendarCause] = e.calendar
	parts[grewCause], parts[shrankCause] = data.Money{}, data.Money{}
	if net := e.grewDaily.Add(e.shrankDaily); net.Sign() > 0 {
		parts[grewCause] = net
	} else {
		parts[shrankCause] = net
	}
	return mainOf(parts[:])
}

// exceedsInCents compares two sizes as they are shown. Rounding is slow, and
// matters only when they are less than a cent apart.
func exceedsInCents(a, b data.Money) bool {
	switch {
	case a.Cmp(b) <= 0 || a.Cmp(halfCent) < 0:
		return false
	case a.Sub(b).Cmp(figure.Cent) >= 0:
		return true
	}
	return a.Round(2).Cmp(b.Round(2)) > 0
}
