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
	if day, _, found := q.Filter.Only(query.Day); found && request.Period == data.Daily {
		if date, err := time.ParseInLocation(time.DateOnly, day, data.BillingZone); err == nil && data.MonthOf(date) == request.Month {
			request.Day = date.Day()
		}
	}
	if !slices.Contains([]data.Dataset{data.Instances, data.Items, data.SplitItems, data.Amortized, data.AmortizedBill, data.Settlements}, request.Set) {
		return r.Read(request, q.want())
	}
	want := q.want()
	want.Rows = q.Lines
	if kind, exact, _ := q.Filter.Only(query.Type); exact && request.Set == data.Settlements {
		request.Type = kind
	}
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
	narrowed := whole
	var types []string
	if exact {
		narrowed.Product = product
	}
	for row := range overview.Rows.Len() {
		if code := overview.Rows.Text(data.ProductCode, row); code == product || !exact && strings.EqualFold(code, product) {
			narrowed.Product = code
			if productType := overview.Rows.Text(data.ProductType, row); !slices.Contains(types, productType) {
				types = append(types, productType)
			}
		}
	}
	for _, other := range query.Values(overview.Rows, query.Product, overview.Rows.Len()) {
		if !exact && other.Key != narrowed.Product && strings.EqualFold(other.Name, product) {
			return r.Read(whole, want)
		}
	}
	snapshot := r.Read(narrowed, want)
	isRefused := func() bool {
		return snapshot.Rows.Len() == 0 && !snapshot.Loading && (snapshot.Err == nil || data.KindOf(snapshot.Err) == data.Failed)
	}
	// A Marketplace product is found only together with its type.
	if len(types) == 1 && isRefused() {
		narrowed.ProductType = types[0]
		snapshot = r.Read(narrowed, want)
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
