package cli

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/cli/internal/doctor"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
)

// configuredFilter is a filter of the configuration, in a report that applies it as its owner does.
type configuredFilter struct {
	owner data.Phrase
	query report.Query
}

func (a *app) configuredFilters() (all []configuredFilter) {
	add := func(owner data.Phrase, q report.Query) {
		if len(q.Filter) > 0 {
			all = append(all, configuredFilter{owner, q})
		}
	}
	add(data.Say("Default filter"), reportOf(a.settings.start.View, a.baseQuery("")))
	for _, b := range a.settings.budgets {
		add(data.Say("Budget %s", b.Name), report.Query{Kind: report.Bill, Filter: b.Filter})
	}
	for _, view := range a.settings.saved {
		q := report.Query{Span: view.Span, Dates: view.Dates, Filter: view.Filter, Basis: view.Basis}
		add(data.Say("View %s", view.Name), reportOf(view.View, q))
	}
	for _, category := range a.config.Categories {
		for i, rule := range category.Rules {
			filter, _ := query.ParseFilter(rule.Filter) // it has been read before
			add(data.Say("Rule %s of %s", strconv.Itoa(i+1), category.Name), report.Query{Kind: report.Bill, Filter: filter})
		}
	}
	return all
}

// reportOf takes the bill for Changes, which has the same rows at a fraction of the requests.
func reportOf(view keymap.Action, q report.Query) report.Query {
	q.Kind = report.Kind(view)
	if view == "" || view == keymap.Changes {
		q.Kind = report.Bill
	}
	return q
}

// tryFilters has a check for each filter with a problem, or one for them all.
func (a *app) tryFilters(ctx context.Context) (checks []doctor.Check) {
	filters := a.configuredFilters()
	if len(filters) == 0 {
		return nil
	}
	whole := doctor.Check{ID: "filters", Name: data.Say("Filters")}
	session, _, err := a.openSession(ctx, a.options)
	if err != nil {
		return []doctor.Check{untried(whole, err)}
	}
	meter := a.newMeter()
	defer meter.clear()
	for _, f := range filters {
		own := doctor.Check{ID: "filter", Name: f.owner}
		results, err := session.Load(ctx, meter.showLoad, overTwoMonths(session, f.query))
		switch kind := data.KindOf(err); {
		case err == nil:
			checks = append(checks, filterChecks(own, results[0])...)
		case kind == data.BadInput || kind.IsOutOfReach():
			checks = append(checks, untried(own, err))
		default:
			return append(checks, untried(whole, err))
		}
	}
	if checks == nil {
		whole.Status = doctor.OK
		whole.Finding = data.Say("Each one in the configuration finds rows, %s in all.", strconv.Itoa(len(filters)))
		return []doctor.Check{whole}
	}
	return checks
}

// overTwoMonths keeps the first days of a month from making a right filter look wrong.
func overTwoMonths(session *views.Session, q report.Query) report.Query {
	if q.Span.Last == 0 && q.Kind != report.Expiring && !session.Files && !session.Offline {
		current := data.MonthOf(time.Now())
		q.Span = data.Span{First: current - 1, Last: current}
	}
	return q
}

func filterChecks(check doctor.Check, result *report.Result) (checks []doctor.Check) {
	findings := result.Status.Warnings()
	switch ignored := result.Query.Ignored; {
	case len(ignored) > 0:
		findings = append(findings, data.Say("These figures cannot be filtered by %s.", ignored.String()))
	case len(findings) == 0 && result.Len() == 0 && result.Query.Kind != report.Expiring:
		findings = slices.Concat([]data.Phrase{result.EmptyText()}, result.Notes)
	}
	for _, finding := range findings {
		check.Status = doctor.Warning
		check.Finding = finding
		checks = append(checks, check)
	}
	return checks
}

// untried fails a filter that is refused, and skips one whose rows cannot be read.
func untried(check doctor.Check, err error) doctor.Check {
	check.Status = doctor.Skipped
	check.Finding = data.Say("%s", err.Error())
	if failure, isOurs := errors.AsType[*data.Error](err); isOurs {
		check.Finding, check.Fix = failure.Cause, failure.Advice
	}
	if data.KindOf(err) == data.BadInput {
		check.Status = doctor.Failed
	}
	return check
}
