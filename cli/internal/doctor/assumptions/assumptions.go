// Package assumptions tries what alicost assumes of the billing API on one
// account. Its report holds nothing of that account, so it can be made public.
package assumptions

import (
	"context"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

// Options says whom to ask, and how fast.
type Options struct {
	Source *bss.Source
	Now    time.Time
	QPS    float64       // the user's own limit for each operation; 0 for none
	Wait   time.Duration // for one reply; 0 is a minute
}

// Verdict is what the account showed of an assumption.
type Verdict uint8

// The verdicts, in the order in which they outweigh each other.
const (
	CouldNotTell Verdict = iota
	Held
	Failed
)

// Finding is one assumption and its verdict.
type Finding struct {
	ID        string // the same in every language
	Assumed   data.Phrase
	Otherwise data.Phrase // what alicost does where it fails
	Verdict   Verdict
	Detail    data.Phrase // may be empty
}

// Operation is what the replies of one operation had in common.
type Operation struct {
	Name            string
	Requests        int
	Median, Slowest time.Duration
	UnknownFields   []string
}

// Report is all that was found out.
type Report struct {
	Findings   []Finding
	Operations []Operation
}

// Run tries every assumption. It fails only if the service cannot be asked at all.
func Run(ctx context.Context, options Options) (Report, error) {
	p := newProber(ctx, options)
	if err := p.reach(); err != nil {
		return Report{}, Unreachable(err)
	}
	var report Report
	for _, a := range assumptions {
		found := a.try(p)
		report.Findings = append(report.Findings, Finding{a.id, a.assumed, a.otherwise, found.verdict, found.detail})
	}
	report.Operations = p.operations()
	return report, ctx.Err()
}

// Unreachable words why the service cannot be asked, without the names of
// hosts, profiles and keys that err may hold.
func Unreachable(err error) error {
	cause := data.Say("The service cannot be asked, so no assumption was tried.")
	switch data.KindOf(err) {
	case data.NoCredentials, data.BadCredentials:
		cause = data.Say("There is no key that the service accepts, so no assumption was tried.")
	case data.ClockSkew:
		cause = data.Say("The service refuses this machine's time, so no assumption was tried.")
	}
	return data.Fail(data.KindOf(err), cause, data.Say("Run alicost doctor without --assumptions to see what to mend."))
}

// outcome is a verdict, with its reason where there is one to give.
type outcome struct {
	verdict Verdict
	detail  data.Phrase
}

var (
	held     = outcome{verdict: Held}
	failed   = outcome{verdict: Failed}
	noSample = outcome{detail: data.Say("The rows that were read hold no such case.")}
)

func heldIf(isTrue bool) outcome {
	if isTrue {
		return held
	}
	return failed
}

// weightiest returns a failure if there is one, else a success, else the first.
func weightiest(outcomes ...outcome) outcome {
	if len(outcomes) == 0 {
		return noSample
	}
	return slices.MaxFunc(outcomes, func(a, b outcome) int { return int(a.verdict) - int(b.verdict) })
}
