package report

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// cheapest returns the smallest request whose rows have everything that the
// query groups or filters by.
func (q Query) cheapest(month data.Month, daily bool) data.Request {
	used := q.used()
	// A word, or an amount outside the bill, is about instances.
	coarse := !slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.IsWord() || t.IsAmount() && q.Kind != Bill })
	within := func(available ...query.Dimension) bool {
		return coarse && !slices.ContainsFunc(used, func(d query.Dimension) bool { return !slices.Contains(available, d) })
	}
	request := data.Request{Set: data.Instances, Month: month}
	if daily || slices.Contains(used, query.Day) {
		request.Period = data.Daily
	}
	switch {
	case q.readsAmortized():
		request = data.Request{Set: data.Amortized, Month: month}
	case slices.Contains(used, query.SplitItem):
		request.Set = data.SplitItems
	case slices.Contains(used, query.Item):
		request.Set = data.Items
	case request.Period == data.Daily && within(query.Product, query.Account, query.Subscription, query.Day, query.Month):
		request.Set = data.AccountBill
	case request.Period == data.Monthly && q.Kind != Instances && within(overviewDimensions()...):
		request.Set = data.Overview
	}
	return request
}

// rows reads a request and applies the query's filter, less its amounts.
func (q Query) rows(r data.Reader, request data.Request) (query.Selection, Status) {
	snapshot := q.read(r, request)
	status, table := statusOf(snapshot), snapshot.Rows
	if table.Len() == 0 {
		return query.Selection{}, status
	}
	if missing := slices.IndexFunc(q.used(), func(d query.Dimension) bool { return !d.In(table) }); q.Files && missing >= 0 {
		return query.Selection{}, failure(missingColumn(string(q.used()[missing])))
	}
	if !table.Has(data.Currency) && (request.Set == data.Amortized || request.Set == data.AmortizedBill) {
		var found Status
		table, found = q.withCurrency(r, table, request.Month)
		status.include(found)
	}
	return query.All(table).Match(q.Filter), status
}

func missingColumn(name string) error {
	return data.Fail(data.Unavailable, data.Say("These files have no column for %s.", name),
		data.Say("Open an export that has one, or use an access key."))
}

// read passes on to the API what it can of the filter, so that one product or
// instance does not cost the whole account's rows.
func (q Query) read(r data.Reader, request data.Request) data.Snapshot {
	if day, _, found := q.Filter.Only(query.Day); found && request.Period == data.Daily && request.Resource == "" {
		if date, err := time.ParseInLocation(time.DateOnly, day, data.BillingZone); err == nil && data.MonthOf(date) == request.Month {
			request.Day = date.Day()
		}
	}
	if !slices.Contains([]data.Dataset{data.Instances, data.Items, data.SplitItems, data.Amortized, data.AmortizedBill, data.Settlements}, request.Set) {
		return r.Read(request, q.want())
	}
	want := q.want()
	want.Rows = q.Lines
	if id, exact, _ := q.Filter.Only(query.Instance); exact && id != "" {
		request.Instance = id
		return r.Read(request, want)
	}
	if product, exact, found := q.Filter.Only(query.Product); found && product != "" {
		return readProduct(r, request, want, product, exact)
	}
	return r.Read(request, want)
}

func readProduct(r data.Reader, whole data.Request, want data.Want, product string, exact bool) data.Snapshot {
	// What was typed may be a display name; the overview knows the codes.
	overview := r.Read(data.Request{Set: data.Overview, Month: whole.Month}, data.Want{Background: want.Background})
	if !exact && !overview.Complete && !statusOf(overview).isOutOfReach() {
		return data.Snapshot{Loading: overview.Loading, Err: overview.Err}
	}
	narrowed, types := whole, map[string]bool{}
	if exact {
		narrowed.Product = product
	}
	for row := range overview.Rows.Len() {
		if code := overview.Rows.Text(data.ProductCode, row); code == product || !exact && strings.EqualFold(code, product) {
			narrowed.Product, types[overview.Rows.Text(data.ProductType, row)] = code, true
		}
	}
	snapshot := r.Read(narrowed, want)
	isRefused := func() bool {
		return snapshot.Rows.Len() == 0 && !snapshot.Loading && (snapshot.Err == nil || data.KindOf(snapshot.Err) == data.Failed)
	}
	// A Marketplace product is found only together with its type.
	for narrowed.ProductType = range types {
		if len(types) == 1 && isRefused() {
			snapshot = r.Read(narrowed, want)
		}
	}
	switch {
	case !isRefused():
	case overview.Loading && !overview.Complete:
		return data.Snapshot{Loading: true}
	case len(types) > 0 || snapshot.Err != nil:
		return r.Read(whole, want)
	}
	return snapshot
}

// withCurrency gives amortized rows, which name no currency, that of the
// nearest bill. Where one bill has several, a row takes its owner's and
// product's, or else stays without. The status is that of finding the bill.
func (q Query) withCurrency(r data.Reader, table *data.Table, month data.Month) (*data.Table, Status) {
	var bill data.Snapshot
	for earlier := range data.Month(12) {
		if bill = r.Read(data.Request{Set: data.Overview, Month: month - earlier}, q.want()); !bill.Complete || bill.Rows.Len() > 0 {
			break
		}
	}
	var status Status
	if !bill.Complete && !statusOf(bill).isOutOfReach() {
		status = statusOf(bill)
	}
	blob, ends := bill.Rows.Texts(data.Currency).Dictionary()
	codes := []uint32{uint32(min(len(ends), 1))}
	if len(ends) > 1 {
		codes = currencyCodes(table, bill.Rows)
	}
	return table.WithText(data.Currency, data.NewTextColumn(blob, ends, codes)), status
}

func currencyCodes(table, bill *data.Table) []uint32 {
	keysOf := func(t *data.Table) func(row int) [2][2]string {
		owner, product := query.Cell(t, query.Account), query.Cell(t, query.Product)
		return func(row int) [2][2]string {
			return [2][2]string{{owner(row).Key, product(row).Key}, {owner(row).Key}}
		}
	}
	billedIn, billKeys := map[[2]string]uint32{}, keysOf(bill)
	for row := range bill.Len() {
		for _, key := range billKeys(row) {
			code := bill.Texts(data.Currency).Code(row)
			if earlier, seen := billedIn[key]; seen && earlier != code {
				code = 0
			}
			billedIn[key] = code
		}
	}
	codes, rowKeys := make([]uint32, table.Len()), keysOf(table)
	for row := range codes {
		keys := rowKeys(row)
		codes[row] = max(billedIn[keys[0]], billedIn[keys[1]])
	}
	return codes
}

// amounts returns a column that the report cannot do without.
func (q Query) amounts(t *data.Table, f data.Field, status *Status) *data.NumberColumn {
	if q.Files && t.Len() > 0 && !t.Has(f) {
		*status = failure(missingColumn(f.String()))
	}
	return t.Numbers(f)
}

// DefaultMonth returns the current month, or the last if only that has rows.
// Until its status is complete, the month is only the likelier of the two.
func DefaultMonth(r data.Reader) (data.Month, Status) {
	current := data.MonthOf(r.Now())
	for _, month := range []data.Month{current, current - 1} {
		bill := r.Read(data.Request{Set: data.Overview, Month: month}, data.Want{})
		switch status := statusOf(bill); {
		case bill.Rows.Len() > 0:
			return month, Status{}
		case status.isOutOfReach():
			return current, Status{}
		case bill.Loading || !bill.Complete:
			status.incomplete = true
			return month, status
		}
	}
	return current, Status{}
}
