package billfile

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// addFocus makes two parts of each month: the bill, and its amortized cost.
func (r *reading) addFocus(d *draft) error {
	if err := d.takeStatedState(); err != nil {
		return err
	}
	if err := d.localizeFocusTimes(); err != nil {
		return err
	}
	d.rewrite(data.Item, focusItem)
	d.taxIncluded = d.taxIncluded || d.chargesTax()
	r.resolveBlanks(d)
	d.blanks = nil
	// With it, the rows would pass for amortized ones alone.
	effective := d.numbers[effectiveCost]
	delete(d.numbers, effectiveCost)
	if slices.Contains(values(d.texts[effectiveBasis]), "billed") {
		effective = nil
	}
	delete(d.texts, effectiveBasis)
	if err := r.complete(d); err != nil {
		return err
	}
	d.amortizes = effective != nil
	r.settleShareNames(d, effective)
	amortized := d.amortizedFocus(effective)
	delete(d.texts, data.ConsumePeriod)
	bill := d.table()
	r.noteListTwice(d, effective)
	for code, rows := range rowsByMonth(bill) {
		month, err := data.ParseMonth(bill.Texts(data.BillingCycle).Value(uint32(code)))
		if len(rows) == 0 || err != nil {
			continue
		}
		billed := billedRows(bill, effective, rows)
		from := d.facts
		from.usageEnd = usageEnd(selection{bill, billed})
		r.addRows(from, data.Request{Set: data.Instances, Month: month}, selection{bill, billed}, d.rowKeys)
		if amortized != nil {
			r.addRows(from, data.Request{Set: data.Amortized, Month: month}, selection{amortized, rows}, d.rowKeys)
		}
	}
	return nil
}

// noteFocusColumns is noteColumns for FOCUS.
func (r *reading) noteFocusColumns(d *draft, h *header) unreadColumns {
	unread := unreadColumns{all: h.identifyingNames()}
	var names, marked []string
	for _, c := range h.unread {
		if c.mayNameInstance || c.mayMatter {
			names = append(names, c.name)
		}
		if c.mayMatter {
			marked = append(marked, c.name)
		}
	}
	unread.marked = sortedNames(marked)
	switch {
	case d.hasValues(data.InstanceID):
	case len(names) > 0:
		unread.id = names[0]
		r.notify(ignoredInstance(d.file, names))
	case d.has(data.InstanceID):
		r.notify(namesNoInstance(d.file))
	}
	if !d.hasValues(data.Currency) {
		r.notify(data.Say("%s names no currency, so its amounts are added as if they had one. To name its column: %s",
			d.file, mappingExample(nil, data.Currency)))
	}
	return unread
}

const taxItem = "Tax"

// focusItem leaves Tax, Credit and Adjustment as they are.
func focusItem(category string) string {
	switch foldName(category) {
	case "usage":
		return data.PayAsYouGoBill
	case "purchase":
		return data.SubscriptionOrder
	case "tax":
		return taxItem
	}
	return category
}

func (d *draft) chargesTax() bool {
	items := d.texts[data.Item]
	billed := d.numbers[data.PretaxAmount]
	for row := d.find(data.Item, taxItem); row >= 0 && row < d.rows(); row++ {
		if items.At(row) == taxItem && !billed.At(row).IsZero() {
			return true
		}
	}
	return false
}

// amortizedFocus returns nil for a file without EffectiveCost. Its rows have
// no balances, which FOCUS does not state.
func (d *draft) amortizedFocus(effective *data.NumberColumn) *data.Table {
	if effective == nil {
		return nil
	}
	d.fillGaps(data.ConsumePeriod, data.BillingCycle)
	texts, numbers := columnsOf(d.table())
	texts[data.AmortizationPeriod] = texts[data.BillingCycle]
	numbers[effectiveCost] = effective
	return data.NewTable(d.rows(), texts, numbers)
}

// billedRows leaves out the rows that carry nothing but a share of an earlier payment.
func billedRows(bill *data.Table, effective *data.NumberColumn, rows []int32) []int32 {
	billed := bill.Numbers(data.PretaxAmount)
	list := bill.Numbers(data.PretaxGrossAmount)
	isShare := func(selected int32) bool {
		row := int(selected)
		return billed.At(row).IsZero() && list.At(row).IsZero() && !effective.At(row).IsZero()
	}
	if effective == nil || !slices.ContainsFunc(rows, isShare) {
		return rows
	}
	kept := slices.DeleteFunc(slices.Clone(rows), isShare)
	if len(kept) == 0 {
		return rows // a month that billed nothing still has a bill
	}
	return kept
}

// usageEnd returns the last day of the rows' running usage, or "".
func usageEnd(rows selection) string {
	ends := rows.table.Texts(data.UsageEndTime)
	items := rows.table.Texts(data.Item)
	last := ""
	isSeen := make([]bool, ends.Distinct())
	for _, row := range rows.rows {
		if code := ends.Code(int(row)); !isSeen[code] && items.At(int(row)) == data.PayAsYouGoBill {
			isSeen[code] = true
			last = max(last, ends.Value(code))
		}
	}
	end, err := time.Parse(time.DateTime, last)
	if err != nil {
		return ""
	}
	return end.Add(-time.Second).Format(time.DateOnly) // an end is exclusive
}

// noteListTwice warns of what FOCUS lays down: a commitment's price stands on its purchase and on the usage that it covers.
func (r *reading) noteListTwice(d *draft, effective *data.NumberColumn) {
	billed := d.numbers[data.PretaxAmount]
	list := d.numbers[data.PretaxGrossAmount]
	hasPurchase, hasCovered := false, false
	for row := range d.rows() {
		if list.At(row).Sign() > 0 {
			hasPurchase = hasPurchase || effective.At(row).IsZero() && d.texts[data.Item].At(row) == data.SubscriptionOrder
			hasCovered = hasCovered || billed.At(row).IsZero() && !effective.At(row).IsZero()
		}
	}
	if hasPurchase && hasCovered {
		r.notify(data.Say("In %s, the list price counts both a commitment's purchase and the usage that it covers.", d.file))
	}
}

// noteUnamortized says when FOCUS gives the amortized cost of only a part of the bill.
func (r *reading) noteUnamortized(month data.Month, bundles []*bundle) {
	amortized := choose(bundles, data.Request{Set: data.Amortized, Month: month})
	if !slices.ContainsFunc(amortized, (*bundle).isFocus) {
		return
	}
	var lacking []*part
	for _, b := range choose(bundles, data.Request{Set: data.Overview, Month: month}) {
		if b.isFocus() || !slices.ContainsFunc(amortized, b.overlaps) {
			lacking = append(lacking, slices.DeleteFunc(slices.Clone(b.parts), func(p *part) bool { return p.amortizes })...)
		}
	}
	if len(lacking) > 0 {
		r.notify(data.Say("The amortized cost of %s leaves out %s, which has none.", month.String(), filesOf(lacking)))
	}
}
