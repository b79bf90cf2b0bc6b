package demo

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// query reads one call's parameters. It keeps the first mistake, and readers
// return zero values after it, so operations need not check each one.
type query struct {
	*Server
	op      operation
	params  url.Values
	books   ledger.Books
	refused *refusal
}

func (q *query) fail(code, format string, values ...string) {
	if q.refused == nil {
		q.refused = refuse(http.StatusBadRequest, code, data.Phrase{Format: format, Values: values}.String())
	}
}

func (q *query) invalid(name string) {
	q.fail("InvalidParameter", "The specified parameter %s is not valid.", name)
}

func (q *query) required(name string) string {
	value := q.params.Get(name)
	if value == "" {
		q.fail("MissingParameter", "The parameter %s is mandatory for this action.", name)
	}
	return value
}

// choice returns an optional parameter that has a fixed set of values.
func (q *query) choice(name string, values ...string) string {
	value := q.params.Get(name)
	if value != "" && !slices.Contains(values, value) {
		q.invalid(name)
	}
	return value
}

func (q *query) flag(name string) bool { return q.choice(name, "true", "false") == "true" }

func (q *query) number(name string, otherwise, limit int) int {
	if !q.params.Has(name) {
		return otherwise
	}
	n, err := strconv.Atoi(q.params.Get(name))
	if err != nil || n < 1 || n > limit {
		q.invalid(name)
		return otherwise
	}
	return n
}

// list reads NAME.1, NAME.2 and so on.
func (q *query) list(name string, limit int) []string {
	var values []string
	for n := 1; q.params.Has(fmt.Sprint(name, ".", n)); n++ {
		values = append(values, q.params.Get(fmt.Sprint(name, ".", n)))
	}
	if len(values) > limit {
		q.invalid(name)
	}
	return values
}

// one returns an optional parameter as a list of none or one.
func (q *query) one(name string) []string {
	if value := q.params.Get(name); value != "" {
		return []string{value}
	}
	return nil
}

func (q *query) time(name, layout, value string) time.Time {
	return q.timeIn(data.BillingZone, name, layout, value)
}

func (q *query) timeIn(zone *time.Location, name, layout, value string) time.Time {
	t, err := time.ParseInLocation(layout, value, zone)
	if err != nil {
		q.invalid(name)
		return q.books.Month.Day(1)
	}
	return t
}

func (q *query) month(name, value string) data.Month {
	return data.MonthOf(q.time(name, "2006-01", value))
}

func (q *query) cycle() data.Month {
	m := q.month("BillingCycle", q.required("BillingCycle"))
	kept := q.quirks.history(q.op.history)
	if q.op.history > 0 && int(q.books.Month-m) >= kept {
		q.fail("InvalidParameter", "The specified parameter BillingCycle is not valid: only the last %s months can be queried.",
			strconv.Itoa(kept))
	}
	return m
}

// day returns 0 for a monthly query. Of BillingDate only the day counts, as
// BillingCycle wins where they disagree.
func (q *query) day() int {
	if q.choice("Granularity", "MONTHLY", "DAILY") != "DAILY" {
		return 0
	}
	return q.time("BillingDate", time.DateOnly, q.required("BillingDate")).Day()
}

func (q *query) owners(ids []string) []string {
	for _, id := range ids {
		if !q.books.IsMember(id) {
			q.fail("InvalidOwner", "The specified owner does not belong to the caller.")
		}
	}
	return q.quirks.splitFilter(ids)
}

// allows reports whether a filter, which may be empty, lets the value through.
func allows[T comparable](filter []T, value T) bool {
	return len(filter) == 0 || slices.Contains(filter, value)
}

func (q *query) subscription() []string {
	q.choice("SubscriptionType", data.Subscription, data.PayAsYouGo)
	return q.one("SubscriptionType")
}

// billFilter reads the filters that the bill operations share.
func (q *query) billFilter() func(*ledger.Instance) bool {
	product := q.one("ProductCode")
	productType := q.quirks.splitFilter(q.one("ProductType"))
	subscription := q.subscription()
	owner := q.owners(q.one("BillOwnerId"))
	return func(i *ledger.Instance) bool {
		return allows(product, i.Product) && allows(productType, q.quirks.productType(&i.Offer)) &&
			allows(subscription, i.Subscription) && allows(owner, i.Owner.ID)
	}
}

func (q *query) subscriptionNeedsProduct() {
	if q.params.Get("SubscriptionType") != "" {
		q.required("ProductCode")
	}
}
