package report

import "github.com/alicost/alicost/data"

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
)

func causeNames() [causeCount]Cause {
	return [causeCount]Cause{
		{Name: "new", Title: data.Say("New")}, {Name: "gone", Title: data.Say("Gone")},
		{Name: "grew", Title: data.Say("Grew")}, {Name: "shrank", Title: data.Say("Shrank")},
		{Name: "orders", Title: data.Say("Orders, renewals")}, {Name: "refunds", Title: data.Say("Refunds, adjustments")},
		{Name: "discounts", Title: data.Say("Discounts, coupons")}, {Name: "rounding", Title: data.Say("Rounding, other")},
	}
}

// explanation is a change split by cause. Of what grew and shrank, usage and
// price hold the part that has usage on both sides.
type explanation struct {
	causes       [causeCount]data.Money
	usage, price data.Money
	hasUsage     bool
}

func (e *explanation) add(other explanation) {
	for i, amount := range other.causes {
		e.causes[i] = e.causes[i].Add(amount)
	}
	e.usage = e.usage.Add(other.usage)
	e.price = e.price.Add(other.price)
	e.hasUsage = e.hasUsage || other.hasUsage
}

// closed puts what the causes leave of a change into the remainder, which is
// the bill's rounding: the ranking may come from the overview, the causes never.
func (e explanation) closed(change data.Money) explanation {
	for _, amount := range e.causes {
		change = change.Sub(amount)
	}
	e.causes[remainderCause] = change
	return e
}

// side is one billing item on one side of a comparison.
type side struct{ cost, list, usage data.Money }

// runningChange splits the change of an item whose instance is on both sides.
// Growth is valued at the earlier discount rate, so the discount is a cause
// only where its rate moved.
func runningChange(before, after side) (e explanation) {
	change := after.cost.Sub(before.cost)
	growth := change
	if !before.list.IsZero() && !after.list.IsZero() {
		growth = after.list.Sub(before.list).Scale(before.cost, before.list)
	}
	e.causes[discountsCause] = change.Sub(growth)
	if growth.Sign() > 0 {
		e.causes[grewCause] = growth
	} else {
		e.causes[shrankCause] = growth
	}
	e.hasUsage = !before.usage.IsZero() && !after.usage.IsZero()
	if e.hasUsage {
		e.usage = after.usage.Sub(before.usage).Scale(before.cost, before.usage)
		e.price = growth.Sub(e.usage)
	}
	return e
}

// main returns the largest cause that went the way of the change.
func (e explanation) main() Cell {
	var change data.Money
	for _, amount := range e.causes {
		change = change.Add(amount)
	}
	largest := Cause{}
	size := data.Money{}
	for i, amount := range e.causes {
		if amount.Sign() == change.Sign() && amount.Abs().Round(2).Cmp(size) > 0 {
			largest = causeNames()[i]
			size = amount.Abs().Round(2)
		}
	}
	return Cell{Key: largest.Name, Label: largest.Title}
}
