package billfile

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/provenance"
)

// classify tells the data set from the fields, or returns 0. Billing items are
// Instances too, and both amortization perspectives are Amortized.
func classify(has func(data.Field) bool) data.Dataset {
	hasAny := func(fields ...data.Field) bool { return slices.ContainsFunc(fields, has) }
	switch {
	case has(data.CurrentAmortizationPretaxAmount):
		return data.Amortized
	case has(data.PretaxAmount):
	case has(data.ReservationCost) && has(data.ResourceInstanceID):
		return data.PlanUsage
	case has(data.PoolValue) && has(data.InstanceID):
		return data.SavingsUsage
	case has(data.PoolValue):
		return data.SavingsTotal
	case has(data.CoveragePercentage) && has(data.DeductAmount):
		return data.SavingsCoverage
	case has(data.CoveragePercentage) && has(data.TotalQuantity) && has(data.InstanceID):
		return data.Coverage
	case has(data.CoveragePercentage) && has(data.TotalQuantity):
		return data.CoverageTotal
	case has(data.AvailableAmount):
		return data.Balance
	default:
		return 0
	}
	switch {
	case has(data.SplitItemID):
		return data.SplitItems
	case hasAny(data.InstanceID, data.NickName, data.Region, data.RegionNo, data.Tag, data.ResourceGroup),
		hasAny(data.BillingItem, data.BillingItemCode):
		return data.Instances
	case has(data.RecordID):
		return data.Settlements
	case hasAny(data.BillingDate, data.CostUnit):
		return data.AccountBill
	}
	return data.Overview
}

// isKnown reports whether files can hold the data set. Later ones have no case in classify.
func isKnown(set data.Dataset) bool { return set >= data.Overview && set <= data.Balance }

// holdsPayableAmount reports whether the data set is one of the views of a month's payable amount.
func holdsPayableAmount(set data.Dataset) bool { return set >= data.Overview && set <= data.SplitItems }

func takesResource(set data.Dataset) bool { return len(set.Definition().Resources) > 0 }

// shape is what rows must have in common to be compared one by one.
type shape struct {
	data.Request // the data set, month and resource, and the period of one row
	items        bool
	timed        bool
	dialect      string
	keys         string // the fields that identify a row, where lines have no IDs
	damagedIDs   bool
	unidentified bool   // no column is known to say what a row is for
	payer        string // of a reply or a delivery whose rows name no account
	view         string // of a delivery whose lines are other ones than those of an export with its columns
}

// part is one file's rows of one month.
type part struct {
	*holding
	extent
	rowKeys
	shape shape
}

func (p *part) amounts() *data.NumberColumn { return p.table.Numbers(p.shape.Set.Amount()) }

// extent is rows, and how much of their month they hold.
type extent struct {
	table       *data.Table
	net, volume data.Money // volume counts refunds as positive
	lastDay     string
}

func measure(set data.Dataset, table *data.Table) extent {
	e := extent{table: table}
	amounts := table.Numbers(set.Amount())
	for row := range table.Len() {
		amount := amounts.At(row)
		e.net = e.net.Add(amount)
		e.volume = e.volume.Add(amount.Abs())
	}
	if days := values(table.Texts(data.BillingDate)); len(days) > 0 {
		e.lastDay = slices.Max(days)
	}
	return e
}

func (r *reading) addParts(from facts, table *data.Table, keys rowKeys) {
	set := classify(table.Has)
	if set != data.Amortized {
		r.addMonths(from, set, table, keys, nil)
		return
	}
	// The two operations answer alike. Only the month that stays the same tells them apart.
	amortized := values(table.Texts(data.AmortizationPeriod))
	billed := values(table.Texts(data.ConsumePeriod))
	byOrder := withMonthsOf(table, data.ConsumePeriod)
	if len(billed) == 1 && len(amortized) > 1 {
		r.addMonths(from, data.AmortizedBill, byOrder, keys, nil)
		return
	}
	r.addMonths(from, data.Amortized, table, keys, nil)
	if len(billed) == 1 && slices.Equal(amortized, billed) {
		r.notify(data.Say(
			"%s has no orders from before %s. If it was saved by consume period, the month's amortized cost lacks those.",
			from.file, billed[0]))
	} else if len(amortized) == 1 {
		return
	}
	// Of an order from before the file's months, it has only the tail.
	r.addMonths(from, data.AmortizedBill, byOrder, keys, amortized)
}

func withMonthsOf(table *data.Table, source data.Field) *data.Table {
	texts, numbers := columnsOf(table)
	texts[data.BillingCycle] = texts[source]
	return data.NewTable(table.Len(), texts, numbers)
}

// addMonths makes a part of each month, or of each that is listed in only.
func (r *reading) addMonths(from facts, set data.Dataset, table *data.Table, keys rowKeys, only []string) {
	months := table.Texts(data.BillingCycle)
	for code, rows := range rowsByMonth(table) {
		month, err := data.ParseMonth(months.Value(uint32(code)))
		if len(rows) == 0 || err != nil && set.HasMonth() || only != nil && !slices.Contains(only, month.String()) {
			continue
		}
		r.addRows(from, data.Request{Set: set, Month: month}, selection{table, rows}, keys)
	}
}

// addRows makes a part of rows of one month.
func (r *reading) addRows(from facts, as data.Request, rows selection, keys rowKeys) {
	var own joiner
	own.add(rows)
	table := provenance.Mark(own.table(), provenance.File{Name: from.file, Fields: statedFields(rows.table)})
	p := &part{holding: r.holdingOf(from, as, table), extent: measure(as.Set, table), rowKeys: keys.of(rows.rows)}
	if !slices.ContainsFunc(p.lineIDs, func(id digest) bool { return id != digest{} }) {
		p.lineIDs = nil
	}
	p.shape = p.shapeAs(as.Set, as.Month)
	r.addPart(p)
}

// statedFields adds the fields that are worked out from others, unless a file's rows happen to give none.
func statedFields(table *data.Table) []data.Field {
	fields := table.Fields()
	if table.Has(data.Item) {
		fields = append(fields, data.SubscriptionType)
	}
	if table.Has(data.UsageStartTime) {
		fields = append(fields, data.BillingDate)
	}
	return fields
}

// rowsByMonth lists the rows of each code of BillingCycle.
func rowsByMonth(table *data.Table) [][]int32 {
	months := table.Texts(data.BillingCycle)
	rows := make([][]int32, months.Distinct())
	if months.IsConstant() {
		rows[months.Code(0)] = make([]int32, 0, table.Len())
	}
	for row := range table.Len() {
		rows[months.Code(row)] = append(rows[months.Code(row)], int32(row))
	}
	return rows
}

func (p *part) shapeAs(set data.Dataset, month data.Month) shape {
	hasValues := func(f data.Field) bool { return p.table.Texts(f).Distinct() > 1 }
	s := shape{
		Request: data.Request{Set: set, Month: month, Period: periodOf(p.table)},
		items:   hasItems(p.table),
		timed:   hasValues(data.UsageStartTime),
		dialect: p.dialect,
	}
	// FOCUS mixes periods and kinds of charge, so the rows that a file happens to hold say nothing of its format.
	if p.focus {
		s = shape{Request: data.Request{Set: set, Month: month}, dialect: p.dialect}
	}
	s.view = p.name.delivery.view(s.Period == data.Daily || s.timed)
	if takesResource(set) {
		s.Resource = resourceOf(p.table)
	}
	if !hasValues(data.OwnerID) {
		s.payer = p.account.ID
	}
	if p.lineIDs == nil {
		s.damagedIDs = p.damagedIDs
		for _, f := range p.keyFields() {
			s.keys += f.String() + ","
		}
		s.unidentified = p.lacksInstances(set)
	}
	if s.unidentified || p.focus {
		s.keys += p.unread.all
	}
	return s
}

func hasItems(table *data.Table) bool {
	return table.Texts(data.BillingItem).Distinct() > 1 || table.Texts(data.BillingItemCode).Distinct() > 1
}

// periodOf returns the longest time that one row covers.
func periodOf(table *data.Table) data.Period {
	if table.Texts(data.BillingDate).Distinct() > 1 {
		return data.Daily
	}
	starts, ends := table.Texts(data.StartTime), table.Texts(data.EndTime)
	if starts == nil {
		starts, ends = table.Texts(data.StartPeriod), table.Texts(data.EndPeriod)
	}
	startAt, endAt := instants(starts), instants(ends)
	var longest time.Duration
	for row := 0; starts != nil && row < table.Len(); row++ {
		longest = max(longest, time.Duration(endAt[ends.Code(row)]-startAt[starts.Code(row)])*time.Second)
	}
	switch {
	case longest <= 0 || longest > 24*time.Hour:
		return data.Monthly
	case longest > time.Hour:
		return data.Daily
	}
	return data.Hourly
}

// resourceOf tells storage from compute by the unit, as a reply does not
// repeat the ResourceType that was asked for.
func resourceOf(table *data.Table) data.Resource {
	for _, unit := range values(table.Texts(data.CapacityUnit)) {
		unit = strings.ToUpper(unit)
		if strings.HasPrefix(unit, "GB") || strings.HasPrefix(unit, "GIB") || strings.HasPrefix(unit, "TB") {
			return data.StorageUnits
		}
	}
	if strings.HasPrefix(strings.ToLower(table.Text(data.ResourceInstanceID, 0)), "scu") {
		return data.StorageUnits
	}
	return data.ReservedInstances
}

// noteEmpty records a file or reply without rows. month is 0 if it names none.
func (r *reading) noteEmpty(file string, month data.Month) {
	if month == 0 {
		r.notify(data.Say("%s has no rows.", file))
		r.hasEmptyFile = true
	} else {
		r.emptyMonths = append(r.emptyMonths, month)
	}
}
