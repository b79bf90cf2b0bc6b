// Package notice holds all that a figure says beside its numbers.
package notice

import (
	"errors"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Severity says what a notice means for the figure, from the mildest on.
type Severity uint8

// The severities.
const (
	Finding  Severity = iota // what the figures mean
	Premise                  // how the question was taken, which is read before the notes
	Note                     // what the figures leave out or assume
	Doubt                    // a note that an alert may be missed, or be none
	Warning                  // why whole figures may be wrong all the same
	Outdated                 // a part is from before a refresh that failed
	Loss                     // a part that the figure can do without is missing
	Absence                  // one of several accounts has failed
)

// Notice is a sentence or, from Outdated on, an error. Its text may then name the part that failed.
type Notice struct {
	Severity Severity
	Text     data.Phrase
	Err      error
	Payer    query.Value // of an Absence
}

// repeats reports that the notice would tell a reader nothing new.
func (n Notice) repeats(earlier Notice) bool {
	switch {
	// Two findings that read the same are about different rows.
	case n.Severity != earlier.Severity || n.Severity == Finding:
		return false
	case n.Severity == Absence:
		return n.Payer == earlier.Payer
	case n.Err != nil:
		return HaveSameCause(n.Err, earlier.Err) && (n.Text.Format == "" || isSame(n.Text, earlier.Text))
	}
	return isSame(n.Text, earlier.Text)
}

func isSame(a, b data.Phrase) bool {
	return a.Format == b.Format && a.Profile == b.Profile && slices.Equal(a.Values, b.Values)
}

// HaveSameCause reports that two errors would be shown as the same sentence.
func HaveSameCause(a, b error) bool { return isSame(causeOf(a), causeOf(b)) }

func causeOf(err error) data.Phrase {
	if failure, isOurs := errors.AsType[*data.Error](err); isOurs {
		return failure.Cause
	}
	return data.Say("%s", err.Error())
}

// List holds notices in the order in which they were given.
type List []Notice

// Add passes over what has been said already.
func (l *List) Add(notices ...Notice) {
	for _, n := range notices {
		if !slices.ContainsFunc(*l, n.repeats) {
			*l = append(*l, n)
		}
	}
}

// Only returns the notices of the given severities.
func (l List) Only(severities ...Severity) List {
	var kept List
	for _, n := range l {
		if slices.Contains(severities, n.Severity) {
			kept = append(kept, n)
		}
	}
	return kept
}

// Texts returns the sentences of the given severities.
func (l List) Texts(severities ...Severity) []data.Phrase {
	var texts []data.Phrase
	for _, n := range l.Only(severities...) {
		texts = append(texts, n.Text)
	}
	return texts
}

// Errors returns the errors of one severity.
func (l List) Errors(severity Severity) []error {
	var errs []error
	for _, n := range l.Only(severity) {
		errs = append(errs, n.Err)
	}
	return errs
}
