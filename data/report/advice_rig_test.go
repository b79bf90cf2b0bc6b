package report

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
)

// the21st is a morning of a 31-day month. The 19th is its last complete day.
var the21st = december.Day(21).Add(10 * time.Hour)

// account is the Reader of one account, whose data sets all come from the same charges.
type account struct {
	id, currency  string
	charges       []row
	subscriptions []row
	balance       string
	refused       []data.Dataset
	// listedAt is when the lists were fetched, if not with the rest.
	now, listedAt time.Time
	packages      []row
}

func newAccount(id string) *account {
	return &account{id: id, currency: "CNY", balance: "9000000", now: the21st}
}

func (b *account) charge(day time.Time, amount int64, fields ...row) *account {
	r := row{
		data.ProductCode: "ecs", data.InstanceID: "metered", data.OwnerID: b.id, data.Currency: b.currency,
		data.SubscriptionType: data.PayAsYouGo, data.Item: data.PayAsYouGoBill, data.PretaxAmount: data.Whole(amount).String(),
		data.BillingCycle: data.MonthOf(day).String(), data.BillingDate: day.Format(time.DateOnly),
	}
	for _, more := range fields {
		maps.Copy(r, more)
	}
	b.charges = append(b.charges, r)
	return b
}

// use charges each day from one of December up to the 20th. Days before the 1st are November's.
func (b *account) use(from int, amount int64, fields ...row) *account {
	return b.between(from, 20, amount, fields...)
}

func (b *account) between(from, to int, amount int64, fields ...row) *account {
	for day := from; day <= to; day++ {
		b.charge(december.Day(day), amount, fields...)
	}
	return b
}

// sinceNovember is the day of December on which that month began.
const sinceNovember = -29

func (b *account) order(id string, day time.Time, amount int64, months string, fields ...row) *account {
	return b.charge(day, amount, append([]row{{
		data.InstanceID: id, data.SubscriptionType: data.Subscription, data.Item: data.SubscriptionOrder,
		data.ServicePeriod: months, data.ServicePeriodUnit: "月",
	}}, fields...)...)
}

func (b *account) list(id, renewal string, expires time.Time, fields ...row) *account {
	r := row{
		data.InstanceID: id, data.ProductCode: "ecs", data.RenewStatus: renewal,
		data.EndTime: expires.UTC().Format(time.RFC3339), data.CreateTime: "2025-01-01T00:00:00Z",
	}
	for _, more := range fields {
		maps.Copy(r, more)
	}
	b.subscriptions = append(b.subscriptions, r)
	return b
}

func (b *account) Now() time.Time { return b.now }

func (b *account) Read(request data.Request, want data.Want) data.Snapshot {
	if slices.Contains(b.refused, request.Set) {
		return data.Snapshot{Err: data.Fail(data.Denied, data.Say("Refused."), data.Phrase{})}
	}
	s := written{b.now, b.rows}.Read(request, want)
	s.Fetched = b.now
	if !request.Set.HasMonth() && request.Set != data.Balance {
		s.Fetched = cmp.Or(b.listedAt, b.now)
	}
	return s
}

func (b *account) rows(request data.Request) []row {
	switch request.Set {
	case data.Subscriptions:
		return b.subscriptions
	case data.Packages:
		return b.packages
	case data.Balance:
		return []row{{data.AvailableAmount: b.balance, data.Currency: b.currency}}
	case data.Overview, data.AccountBill, data.Instances:
		isOfOtherMonth := func(r row) bool { return r[data.BillingCycle] != request.Month.String() }
		return slices.DeleteFunc(slices.Clone(b.charges), isOfOtherMonth)
	}
	return nil
}

// together opens accounts as profiles that are named by their IDs.
func together(accounts ...*account) data.Reader {
	var profiles []*payers.Profile
	for _, b := range accounts {
		profiles = append(profiles, &payers.Profile{Name: "p" + b.id, AccountID: b.id, Reader: b})
	}
	return payers.NewGroup(profiles...)
}

// forecastOf is empty where there is none.
func forecastOf(r data.Reader, terms string) (f Forecast) {
	if all := Summarize(r, Query{Kind: Bill, Span: data.Only(december), Filter: filter(terms)}).Forecast; len(all) > 0 {
		f = all[0]
	}
	return f
}

func judge(r data.Reader, terms string, limit int64) Spending {
	budgets := []Budget{{Name: "all", Filter: filter(terms), Amount: data.Whole(limit)}}
	return Run(r, Query{Kind: Budgets, Span: data.Only(december), Budgets: budgets}).Spendings[0]
}
