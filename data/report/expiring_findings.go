package report

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// explain says what the rows mean, and all that they lack.
func (s *inventory) explain(result *Result, things []*thing) {
	list := result.Expiries()
	for _, m := range s.missing {
		result.Losses = append(result.Losses, m)
	}
	result.Findings = slices.Clone(list.Gaps)
	result.lose(s.losses...)
	result.emptyText = s.emptyText(result.Query)
	if !result.Status.Complete() {
		return
	}
	if list.Lapsing > 0 {
		result.Findings = append(result.Findings, data.Say("Lapsing within %s days unless somebody acts: %s of %s.",
			strconv.Itoa(s.within), strconv.Itoa(list.Lapsing), strconv.Itoa(len(things))))
	}
	for _, runway := range list.Runways {
		result.Findings = append(result.Findings, runway.Sentence())
	}
	if slices.ContainsFunc(things, func(t *thing) bool { return t.outlook == runsOutEarly }) {
		result.Findings = append(result.Findings, data.Say("A package's run-out date assumes its average use so far."))
	}
	s.noteEstimates(result, things)
	s.noteLapsed(result, things)
	s.warnOfUnbilled(result)
	s.warnOfMissed(result)
}

func (s *inventory) emptyText(q Query) data.Phrase {
	days := strconv.Itoa(s.within)
	switch {
	case len(s.missing) > 0:
		return data.Say("The lists that could be read have no row for the next %s days, but some are missing.", days)
	case len(q.Filter) > 0:
		return data.Say("Nothing that matches expires within %s days.", days)
	}
	return data.Say("Nothing expires within %s days.", days)
}

func (s *inventory) noteEstimates(result *Result, things []*thing) {
	if slices.ContainsFunc(things, func(t *thing) bool { return t.Estimate.Known }) {
		result.Notes = append(result.Notes, data.Say("Estimates repeat the last order."))
	}
	if count := result.Expiries().Unestimated; count > 0 {
		note := data.Say("Not estimated, so in no total: %s.", strconv.Itoa(count))
		result.Notes = append(result.Notes, note)
	}
	if s.lacksFunds && slices.ContainsFunc(things, (*thing).willCharge) {
		result.Notes = append(result.Notes, data.Say("Without the balance, automatic renewals are not checked against it."))
	}
}

func (s *inventory) noteLapsed(result *Result, things []*thing) {
	passed := 0
	for _, t := range things {
		if t.Expires.After(t.fetched) && !t.Expires.After(s.now) {
			passed++
		}
	}
	if passed > 0 {
		result.Notes = append(result.Notes, mayBeRenewed(strconv.Itoa(passed)))
	}
	var gone []string
	for _, t := range s.gone {
		if t.Kind == SubscriptionExpiry || t.DaysLeft >= -mentionDays && t.DaysLeft <= s.within {
			gone = append(gone, t.Title())
		}
	}
	// They have no rows in the bill for a filter to go by.
	if len(gone) > 0 && len(result.Query.Filter) == 0 {
		result.Notes = append(result.Notes, data.Say("Ended and not listed: %s.", fewOf(gone)))
	}
}

// warnOfUnbilled keeps a thing that the bill lacks from passing for one without tags.
func (s *inventory) warnOfUnbilled(result *Result) {
	var unbilled []string
	for _, t := range s.things {
		if !t.isBilled() && t.Kind != CouponExpiry {
			unbilled = append(unbilled, t.Title())
		}
	}
	if len(unbilled) > 0 && result.Query.needsBill() {
		result.Notes = append(result.Notes, notBilled(fewOf(unbilled)))
	}
}

// warnOfMissed names what a filter on products or names has left out without
// knowing them. The lists have no names of instances, and codes of their own.
func (s *inventory) warnOfMissed(result *Result) {
	goesByBill := func(t query.Term) bool {
		return t.IsWord() || t.Dimension == query.Product || t.MayName(query.Instance)
	}
	if !slices.ContainsFunc(result.Query.Filter, goesByBill) {
		return
	}
	var missed []string
	for _, t := range s.things {
		if isSelected := t.own.table != nil; !isSelected && !t.isBilled() && t.Kind != CouponExpiry {
			missed = append(missed, t.Title())
		}
	}
	switch note := mayBeMissed(fewOf(missed)); {
	case len(missed) == 0:
	case s.billErr != nil:
		result.Status.warn(note)
	default:
		result.Notes = append(result.Notes, note)
	}
}

func mayBeMissed(names string) data.Phrase {
	return data.Say("Not found in the bill, so the filter may have missed: %s.", names)
}

func mayBeRenewed(count string) data.Phrase {
	return data.Say("Dates that have passed since the list was fetched: %s. Those may have been renewed.", count)
}

func notBilled(names string) data.Phrase {
	return data.Say("Not found in the bill, so without tags, cost unit or estimate: %s.", names)
}
