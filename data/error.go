package data

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/alicost/alicost/data/internal/silence"
)

// Phrase is a sentence for people, kept apart from its values so that it can
// be translated.
type Phrase struct {
	Format string
	Values []string
	// Profile says which of several accounts the sentence is about.
	Profile string
}

// Say makes a Phrase. The format must be a string literal whose verbs are %s
// or %[n]s: it is the key under which the translation is found.
func Say(format string, values ...string) Phrase { return Phrase{Format: format, Values: values} }

// String returns the phrase in English.
func (p Phrase) String() string { return p.In(p.Format) }

// In fills another language's format with the phrase's values.
func (p Phrase) In(format string) string {
	values := make([]any, len(p.Values))
	for i, value := range p.Values {
		values[i] = value
	}
	text := fmt.Sprintf(format, values...)
	if p.Profile != "" {
		return "profile " + p.Profile + ": " + text
	}
	return text
}

// Kind sorts errors by what can be done about them.
type Kind uint8

// The kinds of error.
const (
	Failed         Kind = iota // none of the others
	BadInput                   // the user's own words are wrong; exit code 2
	NoCredentials              // none are configured
	BadCredentials             // wrong, disabled or expired
	ClockSkew
	WrongSite
	Denied      // the key may not call the operation
	NotEnabled  // the account has not switched the feature on
	OutOfRange  // the month is outside the service's history
	Unavailable // the files, or the cache when offline, do not hold these rows
	Throttled   // worth retrying, more slowly
	Transient   // worth retrying
	Incomplete  // the rows received are not provably all the rows
)

// IsOutOfReach reports that the rows are not to be had by this key or source,
// as opposed to a fault. A figure that can do without them goes on, and says so.
func (k Kind) IsOutOfReach() bool {
	return k == Denied || k == NotEnabled || k == OutOfRange || k == Unavailable
}

// Error names a cause and the next step.
type Error struct {
	Kind   Kind
	Cause  Phrase
	Advice Phrase

	// What the service said, where it was involved.
	Operation  string
	Code       string
	RequestID  string
	RetryAfter time.Duration

	silenceMark //nolint:unused // package silence reaches it through an interface
}

type silenceMark = silence.Mark //nolint:unused // it keeps the embedded field unexported

// Fail makes an Error.
func Fail(kind Kind, cause, advice Phrase) *Error {
	return &Error{Kind: kind, Cause: cause, Advice: advice}
}

// Reference returns what a support ticket needs, or "".
func (e *Error) Reference() string {
	var parts []string
	for _, part := range []string{e.Operation, e.Code} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	if e.RequestID != "" {
		parts = append(parts, "RequestId "+e.RequestID)
	}
	return strings.Join(parts, ", ")
}

func (e *Error) Error() string {
	text := strings.TrimSpace(e.Cause.String() + " " + e.Advice.String())
	if reference := e.Reference(); reference != "" {
		text += " (" + reference + ")"
	}
	return text
}

// IsRefusal reports that the service answered with an error code that retrying
// will not mend, and that is about neither the key nor the clock.
func IsRefusal(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Code != "" && (e.Kind == Failed || e.Kind == WrongSite)
}

// KindOf returns the kind of err, which is Failed for a foreign error.
func KindOf(err error) Kind {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Kind
	}
	return Failed
}
