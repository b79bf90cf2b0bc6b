package billfile

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// These fields hold, while the file is read, what alicost says of its own export.
const (
	exportState     = data.CapacityUnit
	completeThrough = data.EndPeriod
	includesTax     = data.SplitItemName
)

// statedState is what an export of alicost's says of its rows.
type statedState struct {
	byAlicost     bool
	isKnown       bool
	isOpen        bool      // the rows could still change when they were fetched
	completeUntil time.Time // zero if they hold every day
}

// compare is positive where s is the later of two exports, and zero where that is unknown.
func (s statedState) compare(other statedState) int {
	if !s.isKnown || !other.isKnown {
		return 0
	}
	stage := func(of statedState) int {
		switch {
		case !of.isOpen:
			return 2
		case of.completeUntil.IsZero():
			return 1
		}
		return 0
	}
	return cmp.Or(cmp.Compare(stage(s), stage(other)), s.completeUntil.Compare(other.completeUntil))
}

func (d *draft) takeStatedState() error {
	states := values(d.texts[exportState])
	d.stated.byAlicost = d.has(effectiveBasis)
	d.stated.isKnown = d.stated.byAlicost && len(states) > 0
	isOpen := func(state string) bool { return state != "final" }
	d.stated.isOpen = d.stated.isKnown && slices.ContainsFunc(states, isOpen)
	isTrue := func(text string) bool { return foldName(text) == "true" }
	d.taxIncluded = d.taxIncluded || slices.ContainsFunc(values(d.texts[includesTax]), isTrue)
	c, err := d.calendar()
	if err != nil {
		return err
	}
	days, err := d.focusTimes(c, completeThrough)
	if err != nil {
		return err
	}
	for _, day := range days[1:] {
		until := time.Date(day.instant.Year(), day.instant.Month(), day.instant.Day()+1, 0, 0, 0, 0, data.BillingZone)
		d.stated.completeUntil = earlier(until, cmp.Or(d.stated.completeUntil, until))
	}
	for _, f := range []data.Field{exportState, completeThrough, includesTax} {
		delete(d.texts, f)
	}
	return nil
}

// settleShareNames says what an export of alicost's could not name. There, an ID stands for "no name".
func (r *reading) settleShareNames(d *draft, effective *data.NumberColumn) {
	names, ids := d.texts[data.NickName], d.texts[data.InstanceID]
	if !d.stated.byAlicost || effective == nil || names == nil {
		return
	}
	months, billed := d.texts[data.BillingCycle], d.texts[data.ConsumePeriod]
	nameless := sums{}
	d.derive(data.NickName, func(row int) string {
		name, id := names.At(row), ids.At(row)
		isEarlierOrder := billed.At(row) != "" && billed.At(row) < months.At(row)
		if isEarlierOrder && name == "" && id != "" {
			nameless.add(d.texts[data.Currency].At(row), effective.At(row))
		}
		if name == id {
			return ""
		}
		return name
	})
	if len(nameless) > 0 {
		r.notify(data.Say("%s lacks the names of earlier orders, so a name may miss %s of amortized cost. Write instance==ID.",
			d.file, nameless.String()))
	}
}

// limit keeps a page from claiming more than the export did.
func (s statedState) limit(page *data.Page) {
	page.Provisional = page.Provisional || s.isOpen
	if !s.completeUntil.IsZero() {
		page.Extent.CompleteUntil = earlier(page.Extent.CompleteUntil, s.completeUntil)
	}
}
