package report

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
)

// read passes on to the API what it can of the filter, so that one product or
// instance does not cost the whole account's rows.
func (q Query) read(r data.Reader, request data.Request) data.Snapshot {
	// An instance's nameless rows are found through its named ones, of any day.
	if day := q.onlyDayOf(request.Month); day > 0 && request.Period == data.Daily && !q.findsByName() {
		request.Day = day
	}
	if request.Set == data.AccountBill {
		// It is small, and only its whole month can be set against the overview.
		request.Day = 0
		return q.readAccountBill(r, request)
	}
	want := q.want()
	if !slices.Contains(request.Set.Definition().Splits, data.SplitByProduct) {
		return snapshot(r, request, want)
	}
	want.Rows = q.Lines
	if kind, exact, _ := q.Filter.Only(query.Type); exact && request.Set == data.Settlements {
		request.Type = kind
	}
	if found, isAnswered := q.readInstance(r, request, want); isAnswered {
		return found
	}
	if product, exact, _ := q.Filter.Only(query.Product); product != "" {
		return q.readProduct(r, request, want, product, exact)
	}
	return snapshot(r, request, want)
}

func (q Query) findsByName() bool {
	return slices.ContainsFunc(q.terms(), func(t query.Term) bool { return t.IsWord() || t.MayName(query.Instance) })
}

// readInstance asks for the one instance that the filter names, if it does.
func (q Query) readInstance(r data.Reader, request data.Request, want data.Want) (found data.Snapshot, isAnswered bool) {
	id, exact, _ := q.Filter.Only(query.Instance)
	if id != "" && !exact {
		var isKnown bool
		id, isKnown = q.idOfTyped(r, request, id)
		if !isKnown {
			return data.Snapshot{Request: request, Loading: true}, true
		}
	}
	if id == "" {
		return data.Snapshot{}, false
	}
	request.Instance = id
	found = snapshot(r, request, want)
	if instanceFilterMayHaveFailed(found) && found.Err == nil && request.Day > 0 {
		// A day may well be empty. The month shows whether the filter works.
		month := snapshot(r, data.Request{Set: request.Set, Month: request.Month, Narrow: data.Narrow{Instance: id}}, want)
		if month.Loading && !month.Complete {
			return data.Snapshot{Request: request, Loading: true}, true
		}
		return found, !instanceFilterMayHaveFailed(month)
	}
	return found, !instanceFilterMayHaveFailed(found)
}

// idOfTyped looks up what was typed in the month's instances, which are a
// thirtieth of its days. It gives "" unless that is an ID, and no other's name.
func (q Query) idOfTyped(r data.Reader, request data.Request, typed string) (id string, isKnown bool) {
	if request.Period != data.Daily || request.Day > 0 || q.Files || held.StateOf(r, request) == held.Yes {
		return "", true
	}
	q.Filter = q.Filter.Without(func(t query.Term) bool { return t.Dimension != query.Instance && t.Dimension != query.Product })
	month := q.read(r, data.Request{Set: data.Instances, Month: request.Month})
	if !month.Complete {
		return "", !month.Loading
	}
	for _, row := range query.All(month.Rows).Match(q.Filter).Rows {
		candidate := month.Rows.Text(data.InstanceID, int(row))
		if !strings.EqualFold(candidate, typed) || id != "" && id != candidate {
			return "", true
		}
		id = candidate
	}
	return id, true
}

// onlyDayOf returns the one day of the month to which the filter holds, or 0.
func (q Query) onlyDayOf(month data.Month) int {
	day, _, _ := q.Filter.Only(query.Day)
	date, err := time.ParseInLocation(time.DateOnly, day, data.BillingZone)
	if err != nil || data.MonthOf(date) != month {
		return 0
	}
	return date.Day()
}

// foundNothing reports that a narrowed request was refused, or came back empty.
func foundNothing(s data.Snapshot) bool {
	kind := data.KindOf(s.Err)
	return s.Rows.Len() == 0 && !s.Loading && (s.Err == nil || kind == data.Failed || kind == data.NotEnabled)
}

// instanceFilterMayHaveFailed reports that the service may not have understood
// the ID: no document says that a billing key of several parts works as a filter.
func instanceFilterMayHaveFailed(s data.Snapshot) bool {
	return foundNothing(s) && (s.Err != nil || strings.Contains(s.Request.Instance, ";"))
}

func (q Query) readProduct(r data.Reader, whole data.Request, want data.Want, product string, exact bool) data.Snapshot {
	// What was typed may be a display name; the overview knows the codes.
	overview := q.overview(r, whole.Month)
	if !exact && !overview.Complete && !statusOf(overview).isOutOfReach() {
		return data.Snapshot{Request: whole, Loading: overview.Loading, Err: overview.Err}
	}
	code := product
	if !exact {
		code = codeOf(overview.Rows, product)
	}
	narrowed := whole
	narrowed.Product = code
	found := snapshot(r, narrowed, want)
	types := typesOf(overview.Rows, code)
	// A Marketplace product is found only together with its type.
	if len(types) == 1 && foundNothing(found) {
		narrowed.ProductType = types[0]
		found = snapshot(r, narrowed, want)
	}
	switch {
	case !foundNothing(found):
	case overview.Loading && !overview.Complete:
		return data.Snapshot{Request: whole, Loading: true}
	case found.Err == nil && whole.Day > 0 && len(types) > 0:
		return q.readProductsEmptyDay(r, found, whole, want)
	case len(types) > 0 || found.Err != nil:
		return snapshot(r, whole, want)
	}
	return found
}

// readProductsEmptyDay believes an empty answer unless the account bill has a
// charge of that product on that day, or cannot tell.
func (q Query) readProductsEmptyDay(r data.Reader, found data.Snapshot, whole data.Request, want data.Want) data.Snapshot {
	if whole.Day > found.Extent.CompleteDays(whole.Month)+1 {
		return found // nothing of today is settled
	}
	days := q.readAccountBill(r, data.Request{Set: data.AccountBill, Month: whole.Month, Period: data.Daily})
	switch {
	case !days.Complete && days.Loading:
		return data.Snapshot{Request: whole, Loading: true}
	case days.Complete && !chargesOn(days.Rows, found.Request):
		return found
	}
	return snapshot(r, whole, want)
}

// codeOf returns the code that typed text stands for, or "" unless there is
// just one product that it could mean.
func codeOf(overview *data.Table, typed string) string {
	code := ""
	for row := range overview.Len() {
		candidate := overview.Text(data.ProductCode, row)
		switch {
		case strings.EqualFold(candidate, typed) && (code == "" || code == candidate):
			code = candidate
		case strings.EqualFold(candidate, typed), strings.EqualFold(overview.Text(data.ProductName, row), typed):
			return ""
		}
	}
	return code
}

func typesOf(overview *data.Table, product string) []string {
	var types []string
	for row := range overview.Len() {
		productType := overview.Text(data.ProductType, row)
		if product != "" && overview.Text(data.ProductCode, row) == product && !slices.Contains(types, productType) {
			types = append(types, productType)
		}
	}
	return types
}
