package chargeback

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// cause is why money goes by its instances' tags after all.
type cause uint8

const (
	differs cause = iota
	notFinal
	refused
	prepaid
	brokeOff // fails any figure that it could move, so no warning has it
	causeCount
)

// fallbacks is the money of one account that the split bill might have given to others, by cause.
type fallbacks [causeCount]fallback

type fallback struct {
	span    data.Span
	atStake map[string]data.Money
	err     error
}

func (f *fallback) add(month data.Month, row *billRow, product splitProduct) {
	if f.atStake == nil {
		f.span.First = month
		f.atStake = map[string]data.Money{}
	}
	f.span.Last = month
	f.atStake[row.currency] = f.atStake[row.currency].Add(row.charged.Abs())
	if product.cause == refused {
		f.err = product.status.Err
	}
}

// concerned tells, by number, the rows of the bill whose split could move money into or out of the
// filter's rows. Through a category's proportions, that of any product could.
func (m *month) concerned(details query.Selection) []bool {
	terms := ask.TermsOn(m.q.Filter, query.Payer, query.Currency, query.Month)
	if !slices.ContainsFunc(m.Categories.UsedBy(m.q.asked()), (*category.Category).IsProportional) {
		terms = ask.TermsOn(m.q.Filter, ask.OverviewDimensions()...)
	}
	isConcerned := make([]bool, len(m.billRows))
	for _, row := range details.WhereText(data.ProductCode, cost.HasSplitItems).Match(terms).Rows {
		isConcerned[details.Table.Derived(string(billRowNumber)).Code(int(row))] = true
	}
	return isConcerned
}

// isOwnOfSplitItems reports whether a bucket may have another value than its instance.
func isOwnOfSplitItems(d query.Dimension) bool {
	return d != query.Account && cost.IsOwner(d) || d == query.SplitItem || d.CategoryName() != ""
}

// warn only notes where nothing but cents could move, and is silent where not even those could.
func (all *fallbacks) warn(a scope.Account, q Question) {
	severity := notice.Warning
	if !q.tellsBucketsApart() {
		if !isOwnOfSplitItems(q.Among) {
			return
		}
		severity = notice.Note
	}
	for why, f := range all {
		if f.atStake != nil {
			a.Tell(severity, cause(why).describe(f.span.String(), inWords(f.atStake)))
			a.Lose(f.err)
		}
	}
	// The bill closes a day before the split bill, and the shares can change until then.
	a.IsProvisional = a.IsProvisional || all[notFinal].atStake != nil
}

func (c cause) describe(span, amount string) data.Phrase {
	switch c {
	case notFinal:
		return data.Say("The split bill of %s is not final, so %s goes by instances, not by buckets, domains and addresses.",
			span, amount)
	case prepaid:
		return data.Say(
			"The split bill of %s amortizes no orders, so %s goes by instances, not by buckets, domains and addresses.",
			span, amount)
	case refused:
		return data.Say("The split bill of %s cannot be had, so %s goes by instances, not by buckets, domains and addresses.",
			span, amount)
	}
	return data.Say("The split bill of %s does not add up, so %s goes by instances, not by buckets, domains and addresses.",
		span, amount)
}
