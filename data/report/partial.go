package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
	"github.com/alicost/alicost/data/query"
)

// absence is one of several accounts whose rows a figure could not get.
type absence struct {
	payer query.Value
	cause error
}

func (s Status) absent() []absence {
	if s.absences == nil {
		return nil
	}
	return slices.Clip(*s.absences)
}

func (s *Status) lack(absences []absence) {
	for _, a := range absences {
		if !slices.ContainsFunc(s.absent(), func(known absence) bool { return known.payer == a.payer }) {
			s.absences = new(append(s.absent(), a))
		}
	}
}

// lacksPayers reports a figure of the accounts that have not failed.
func (s Status) lacksPayers() bool { return s.isPartial }

func (s Status) lacksMoreThanPayers() bool { return s.isRestIncomplete || s.incomplete && !s.isPartial }

// withoutFailedPayers computes a result again without the accounts that failed, so
// that it holds all of each account or nothing. It is then never complete.
func withoutFailedPayers(r data.Reader, compute func(data.Reader) *Result) *Result {
	first := compute(r)
	group, isGroup := r.(*payers.Group)
	if !isGroup || first.Status.absent() == nil || first.Status.isPartial {
		return first
	}
	result := first
	var absent []absence
	for result.Status.absent() != nil {
		absent = append(absent, result.Status.absent()...)
		var names []string
		for _, a := range absent {
			names = append(names, a.payer.Name)
		}
		if len(names) == group.Len() {
			return first
		}
		result = compute(group.Without(names))
	}
	result.markPartial(absent)
	return result
}

func (r *Result) markPartial(absent []absence) {
	r.Status.lack(absent)
	r.Status.isPartial = true
	r.Status.isRestIncomplete = r.Status.incomplete
	if r.Status.Complete() || r.Status.Err == nil {
		r.Status.Err = absent[0].cause
	}
	r.Status.incomplete = true
	// Sentences are read as being about the whole, and more cost may yet exceed a budget.
	if !r.Alert {
		r.Findings = nil
	}
	for i := range r.Spendings {
		if s := &r.Spendings[i]; s.Verdict.Severity != Alarming {
			s.Verdict = cannotTell()
		}
	}
}

// Missing lists those of several accounts that have failed, and are left out.
// Each is its ID, or else its profile, with the profile as its name.
func (r *Result) Missing() []query.Value {
	var all []query.Value
	for _, a := range r.Status.absent() {
		all = append(all, a.payer)
	}
	return all
}

// WhyMissing has the error of each account of Missing.
func (r *Result) WhyMissing() []error {
	var all []error
	for _, a := range r.Status.absent() {
		all = append(all, a.cause)
	}
	return all
}

// LacksOnlyMissing reports that all rows are in but those of the missing accounts.
// Such figures may be shown, as long as each total is marked as partial.
func (r *Result) LacksOnlyMissing() bool { return r.Status.isPartial && !r.Status.isRestIncomplete }
