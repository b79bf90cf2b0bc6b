package report

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// read passes on to the API what it can of the filter, so that one product or
// instance does not cost the whole account's rows.
func (q Query) read(r data.Reader, request data.Request) data.Snapshot {
	// An instance's nameless rows are found through its named ones, of any day.
	findsByName := slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.IsWord() || t.MayName(query.Instance) })
	if day := q.onlyDayOf(request.Month); day > 0 && request.Period == data.Daily && !findsByName {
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
	if id, exact, _ := q.Filter.Only(query.Instance); exact && id != "" {
		narrowed := request
		narrowed.Instance = id
		if found := snapshot(r, narrowed, want); !instanceFilterMayHaveFailed(found) {
			return found
		}
	}
	if product, exact, _ := q.Filter.Only(query.Product); product != "" {
		return q.readProduct(r, request, want, product, exact)
	}
	return snapshot(r, request, want)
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
	case len(types) > 0 || found.Err != nil:
		return snapshot(r, whole, want)
	}
	return found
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
