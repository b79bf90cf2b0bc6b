package scan

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// narrowed passes on to the API what it can of the filter, so that one product or
// instance does not cost the whole account's rows.
func (s scanner) narrowed(request data.Request) data.Snapshot {
	// An instance's nameless rows are found through its named ones, of any day.
	if day := onlyDayOf(s.q.Filter, request.Month); day > 0 && request.Period == data.Daily && !FindsByName(s.Scope, s.q) {
		request.Day = day
	}
	if request.Set == data.AccountBill {
		// It is small, and only its whole month can be set against the overview.
		request.Day = 0
		return s.readAccountBill(request)
	}
	if !slices.Contains(request.Set.Definition().Splits, data.SplitByProduct) {
		return s.Peek(request)
	}
	if kind, exact, _ := s.q.Filter.Only(query.Type); exact && request.Set == data.Settlements {
		request.Type = kind
	}
	if found, isAnswered := s.readInstance(request); isAnswered {
		return found
	}
	if product, exact, _ := s.q.Filter.Only(query.Product); product != "" {
		return s.readProduct(request, product, exact)
	}
	return s.readLines(request)
}

func (s scanner) readLines(request data.Request) data.Snapshot {
	return s.PeekAtFirst(s.q.Lines, request)
}

// readInstance asks for the one instance that the filter names, if it does.
func (s scanner) readInstance(request data.Request) (found data.Snapshot, isAnswered bool) {
	id, exact, _ := s.q.Filter.Only(query.Instance)
	if id != "" && !exact {
		var isKnown bool
		id, isKnown = s.idOfTyped(request, id)
		if !isKnown {
			return data.Snapshot{Request: request, Loading: true}, true
		}
	}
	if id == "" {
		return data.Snapshot{}, false
	}
	request.Instance = id
	found = s.readLines(request)
	if instanceFilterMayHaveFailed(found) && found.Err == nil && request.Day > 0 {
		// A day may well be empty. The month shows whether the filter works.
		month := s.readLines(data.Request{Set: request.Set, Month: request.Month, Narrow: data.Narrow{Instance: id}})
		if month.Loading && !month.Complete {
			return data.Snapshot{Request: request, Loading: true}, true
		}
		return found, !instanceFilterMayHaveFailed(month)
	}
	return found, !instanceFilterMayHaveFailed(found)
}

// idOfTyped looks up what was typed in the month's instances, which are a
// thirtieth of its days. It gives "" unless that is an ID, and no other's name.
func (s scanner) idOfTyped(request data.Request, typed string) (id string, isKnown bool) {
	if request.Period != data.Daily || request.Day > 0 || !s.Source.IsMetered || s.Held(request) == held.Yes {
		return "", true
	}
	s.q.Filter = ask.TermsOn(s.q.Filter, query.Instance, query.Product)
	month := s.narrowed(data.Request{Set: data.Instances, Month: request.Month})
	if !month.Complete {
		return "", !month.Loading
	}
	for _, row := range query.All(month.Rows).Match(s.q.Filter).Rows {
		candidate := month.Rows.Text(data.InstanceID, int(row))
		if !strings.EqualFold(candidate, typed) || id != "" && id != candidate {
			return "", true
		}
		id = candidate
	}
	return id, true
}

// onlyDayOf returns the one day of the month to which the filter holds, or 0.
func onlyDayOf(filter query.Filter, month data.Month) int {
	day, _, _ := filter.Only(query.Day)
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

func (s scanner) readProduct(whole data.Request, product string, exact bool) data.Snapshot {
	// What was typed may be a display name; the overview knows the codes.
	overview := s.PeekAtOverview(whole.Month)
	if !exact && !overview.Complete && !scope.StatusOf(overview).IsOutOfReach() {
		return data.Snapshot{Request: whole, Loading: overview.Loading, Err: overview.Err}
	}
	s.See(overview.Rows, overview.Request)
	code := product
	if !exact {
		code = codeOf(overview.Rows, product)
	}
	narrowed := whole
	narrowed.Product = code
	found := s.readLines(narrowed)
	types := typesOf(overview.Rows, code)
	// A Marketplace product is found only together with its type.
	if len(types) == 1 && foundNothing(found) {
		narrowed.ProductType = types[0]
		found = s.readLines(narrowed)
	}
	switch {
	case !foundNothing(found):
	case overview.Loading && !overview.Complete:
		return data.Snapshot{Request: whole, Loading: true}
	case found.Err == nil && whole.Day > 0 && len(types) > 0:
		return s.readProductsEmptyDay(found, whole)
	case len(types) > 0 || found.Err != nil:
		return s.readLines(whole)
	}
	return found
}

// readProductsEmptyDay believes an empty answer unless the account bill has a
// charge of that product on that day, or cannot tell.
func (s scanner) readProductsEmptyDay(found data.Snapshot, whole data.Request) data.Snapshot {
	if whole.Day > found.Extent.CompleteDays(whole.Month)+1 {
		return found // nothing of today is settled
	}
	days := s.readAccountBill(DailyBill(whole.Month))
	switch {
	case !days.Complete && days.Loading:
		return data.Snapshot{Request: whole, Loading: true}
	case days.Complete && !chargesOn(days.Rows, found.Request):
		return found
	}
	return s.readLines(whole)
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
