package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/change"
)

// Validate refuses a query that Run could honour only in part. A screen shows
// a note instead; a script must not get a figure for another question.
func (q Query) Validate() error {
	if q.Across != "" {
		return q.validateSpread()
	}
	d := q.Kind.definition()
	if err := q.Categories.Check(q.By, q.Filter); err != nil {
		return err
	}
	_, notes := q.honoured()
	switch {
	case d.build == nil:
		return errNoReport(q.Kind)
	case len(notes) > 0:
		return ask.LeaveOut(notes[0])
	case q.Day < 0 || q.Day > 31 || q.Span.Last != 0 && q.Day > q.Span.Last.Days():
		return errNoSuchDay(strconv.Itoa(q.Day))
	case q.Day > 0 && q.against() != (change.Period{}):
		return errExclusive("--day", "--against")
	case q.Day > 0 && !q.Dates.IsZero():
		return errExclusive("--day", "--dates")
	case q.Day > 0 && q.Span.IsRange():
		return ask.LeaveOut(data.Say("These figures take one month, not the range %s.", q.Span.String()))
	case q.Bar != "" && (d.hasBar == nil || !d.hasBar(q)):
		return data.Fail(data.BadInput, data.Say("This report has no bar %s.", q.Bar),
			data.Say("The price report names the bars of bill, and the waterfall report those of amortization."))
	}
	return q.checkGrouping()
}

func errExclusive(one, other string) error {
	return data.Fail(data.BadInput, data.Say("%s and %s exclude each other.", one, other), data.Say("Leave one of them out."))
}

func errNoReport(kind Kind) error {
	cause := data.Say("There is no report %s.", strconv.Quote(string(kind)))
	return data.Fail(data.BadInput, cause, data.Say("See alicost --help."))
}

// honoured returns the query less what its report cannot apply, with its
// defaults filled in, and a note for each loss.
func (q Query) honoured() (Query, []data.Phrase) {
	d := q.Kind.definition()
	q, notes := q.honouredPeriod()
	if q.Basis == Amortized && q.TakesBasis() && (d.basis == billedBasis || q.needsDays()) {
		notes = append(notes, data.Say("Amortized cost has no days and no settlement lines."))
		q.Basis = Payable
	}
	if q.Basis == "" {
		q.Basis = Payable
	}
	isHonoured := func(t query.Term) bool { return q.takes(t) && !q.Ignored.Has(t) }
	kept := q.Filter.Without(func(t query.Term) bool { return !isHonoured(t) })
	q.Ignored = q.Filter.Without(isHonoured)
	switch {
	case slices.ContainsFunc(q.Ignored, q.takes):
		notes = append(notes, data.Say("These figures are not filtered by %s.", q.Ignored.String()))
	case len(q.Ignored) > 0:
		notes = append(notes, data.Say("These figures cannot be filtered by %s.", q.Ignored.String()))
	}
	if len(q.Ignored) > 0 {
		q.Filter = kept
	}
	if len(q.By) == 0 {
		q.By = slices.Clone(q.grouping())
	}
	return q, notes
}

func (q Query) takes(t query.Term) bool {
	switch d := q.Kind.definition(); {
	case t.IsAmount():
		return d.takesAmounts
	case t.IsWord():
		return d.takesWords
	}
	return slices.Contains(q.Dimensions(), t.Dimension.Family())
}

func (q Query) checkGrouping() error {
	if len(q.By) > 0 && !q.CanGroup() {
		return ask.LeaveOut(data.Say("These figures cannot be grouped."))
	}
	possible := q.Dimensions()
	at := slices.IndexFunc(q.By, func(d query.Dimension) bool { return !slices.Contains(possible, d.Family()) })
	if at < 0 {
		return nil
	}
	var names []string
	for _, d := range possible {
		names = append(names, strings.Replace(string(d), string(query.AnyTag), "tag:KEY", 1))
	}
	cause := data.Say("These figures cannot be grouped by %s.", string(q.By[at]))
	if q.readsAmortized() {
		cause = data.Say("Amortized cost cannot be grouped by %s.", string(q.By[at]))
	}
	return data.Fail(data.BadInput, cause, data.Say("Use one of %s.", strings.Join(names, ", ")))
}
