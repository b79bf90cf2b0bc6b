package data

import (
	"context"
	"time"
)

// Period is the length of time that one row covers.
type Period uint8

// The periods. Only plan usage has hours.
const (
	Monthly Period = iota
	Daily
	Hourly
)

// String returns month, day or hour.
func (p Period) String() string { return [...]string{"month", "day", "hour"}[p] }

// Resource is a kind of commitment.
type Resource string

// The kinds of commitment. PlanUsage, Coverage and CoverageTotal take the first
// two; savings plans have data sets of their own.
const (
	ReservedInstances Resource = "ri"
	StorageUnits      Resource = "scu"
	SavingsPlans      Resource = "sp"
)

// Values of the SubscriptionType field.
const (
	Subscription = "Subscription"
	PayAsYouGo   = "PayAsYouGo"
)

// Values of the Item field.
const (
	SubscriptionOrder = "SubscriptionOrder"
	PayAsYouGoBill    = "PayAsYouGoBill"
	Refund            = "Refund"
	Adjustment        = "Adjustment"
)

// Request names a set of rows. Equal requests share one fetch.
type Request struct {
	Set      Dataset
	Month    Month
	Period   Period // Daily on a bill means every day of the month, with BillingDate set
	Resource Resource
	Narrow
}

// Narrow holds the API's own filters. To a Reader they are only a way to save
// work: its rows may be those of the whole month, so callers filter again.
type Narrow struct {
	Day          int    // one day of a Daily request
	Product      string // ProductCode
	ProductType  string
	Subscription string
	Owner        string
	Instance     string
	Type         string // the Item of settlement lines
}

// Whole returns the request without its filters.
func (r Request) Whole() Request {
	r.Narrow = Narrow{}
	return r
}

// Source serves rows a page at a time. It is safe for concurrent use.
//
// Every row of a month's data set carries BillingCycle as YYYY-MM. BillingDate
// is YYYY-MM-DD, and ConsumePeriod and AmortizationPeriod are YYYY-MM too.
type Source interface {
	// Fetch makes one attempt at one page. The first page's cursor is "".
	Fetch(ctx context.Context, request Request, cursor string) (Page, error)
}

// Page is one reply of a Source.
type Page struct {
	Rows        *Table
	Next        string // the next page's cursor, or "" after the last
	Total       int    // rows in all pages
	Account     Account
	Provisional bool // the rows are known to stop short of the month's end
	TaxIncluded bool // PretaxAmount holds an amount that includes tax
	// Extent is set by a source whose rows are older than the call, as files are.
	Extent Extent
}

// Account is the account that a reply belongs to, where it says so.
type Account struct{ ID, Name string }

// Reader is how figures get their rows. Read never blocks: it returns what is
// known now, and arranges for the rest to load.
type Reader interface {
	Read(request Request, want Want) Snapshot
	Now() time.Time
}

// Want says how much of a request is needed, and how urgently.
type Want struct {
	Rows       int  // stop once this many rows are in; 0 means all
	Background bool // give way to requests that are not
}

// Snapshot is an immutable view of a request's progress.
type Snapshot struct {
	Request  Request
	Rows     *Table // may be nil
	Expected int    // rows in all, or 0 while unknown

	// Complete says that Rows is the whole answer. Without it, no sum of Rows
	// may be presented as a total.
	Complete bool
	// Loading says that work is under way. With Complete, it is a refresh
	// behind rows from earlier.
	Loading bool
	// Err is why the last load stopped. With Complete, a refresh failed and
	// Rows is the earlier answer; without, Rows is what had arrived.
	Err error

	Fetched     time.Time // when complete rows left the service
	Extent      Extent    // how far complete rows reach
	Final       bool      // the month was closed by then
	Stale       bool      // complete, but due for a refresh that has not succeeded
	TaxIncluded bool
	Account     Account
}
