package bss

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	pageSize         = 300 // the largest that any operation allows
	cautiousPageSize = 100 // for one whose largest is not documented
)

// filter is a set of the ways in which an operation can narrow its rows.
type filter uint8

const (
	byProduct filter = 1 << iota
	byProductType
	bySubscription
	bySubscriptionOfProduct // only together with a product
	byOwner
	byInstance
	byType
)

// served drops from a request whatever the operation would not send.
func (op *operation) served(r data.Request) data.Request {
	keep := func(f filter, value string) string {
		if op.filters&f == 0 {
			return ""
		}
		return value
	}
	n := data.Narrow{
		Product:      keep(byProduct, r.Product),
		Subscription: keep(bySubscription, r.Subscription),
		Instance:     keep(byInstance, r.Instance),
	}
	if n.Product != "" {
		n.ProductType = keep(byProductType, r.ProductType)
		n.Subscription = keep(bySubscription|bySubscriptionOfProduct, r.Subscription)
	}
	// The service refuses values outside its lists, which rows may still hold.
	if n.Subscription != data.Subscription && n.Subscription != data.PayAsYouGo {
		n.Subscription = ""
	}
	switch r.Type {
	case data.SubscriptionOrder, data.PayAsYouGoBill, data.Refund, data.Adjustment:
		n.Type = keep(byType, r.Type)
	}
	if id, err := strconv.ParseInt(r.Owner, 10, 64); err == nil && id > 0 {
		n.Owner = keep(byOwner, r.Owner)
	}
	if r.Period != data.Monthly {
		n.Day = r.Day
	}
	r.Narrow = n
	definition := r.Set.Definition()
	if definition.Timing.Undated {
		r.Month = 0
	}
	if len(definition.Resources) == 0 {
		r.Resource = ""
	}
	return r
}

// check refuses a request that the operation would answer with other rows.
func (op *operation) check(r data.Request) error {
	definition := r.Set.Definition()
	needsDay := definition.DayByDay && r.Period == data.Daily
	switch {
	case r.Period > op.finest:
		return noShorterPeriod(data.Say("%s has no figures for so short a period.", op.name))
	case needsDay && r.Day == 0, r.Day < 0, r.Day > r.Month.Days():
		return data.Fail(data.BadInput, data.Say("%s needs one day of %s.", op.name, r.Month.String()), data.Phrase{})
	case len(definition.Resources) > 0 && !slices.Contains(definition.Resources, r.Resource):
		return data.Fail(data.BadInput, data.Say("%s needs the resource ri or scu.", op.name), data.Phrase{})
	}
	return nil
}

func noShorterPeriod(cause data.Phrase) *data.Error {
	return data.Fail(data.Unavailable, cause, data.Say("Choose a longer period."))
}

// parameters holds a request in the SDK's terms, where nil is not sent.
type parameters struct {
	cycle, granularity, date           *string
	start, end, period, resource       *string
	product, productType, subscription *string
	instance, lineType, token          *string
	owner                              *int64
	owners, instances                  []*string
	page, size                         *int32
}

// periodOf returns the request's day or month. The end is not part of it.
func periodOf(r data.Request) (start, end time.Time) {
	if r.Day > 0 {
		return r.Month.Day(r.Day), r.Month.Day(r.Day + 1)
	}
	return r.Month.Day(1), (r.Month + 1).Day(1)
}

func parametersOf(r data.Request, at position) parameters {
	start, end := periodOf(r)
	p := parameters{
		cycle: new(r.Month.String()),
		start: new(start.Format(time.DateTime)), end: new(end.Format(time.DateTime)),
		period: new(strings.ToUpper(r.Period.String())), resource: new(strings.ToUpper(string(r.Resource))),
		product: optional(r.Product), productType: optional(r.ProductType), subscription: optional(r.Subscription),
		instance: optional(r.Instance), lineType: optional(r.Type),
		token: optional(at.token), page: new(int32(at.page + 1)), size: new(int32(pageSize)),
	}
	if r.Period == data.Daily {
		p.granularity = new("DAILY")
		p.date = new(r.Month.Date(r.Day))
	}
	if id, err := strconv.ParseInt(r.Owner, 10, 64); err == nil {
		p.owner = &id
		p.owners = []*string{&r.Owner}
	}
	if p.instance != nil {
		p.instances = []*string{p.instance}
	}
	return p
}

func optional(value string) *string {
	if value == "" {
		return nil
	}
	return &value
}
