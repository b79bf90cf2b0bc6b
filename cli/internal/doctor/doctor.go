// Package doctor finds out what stands between this machine and the bill.
package doctor

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/credentials"
)

// Subject is what the command line has wired together.
type Subject struct {
	// Credentials is nil where none are needed, as in the demo, and where
	// finding them failed with CredentialsErr.
	Credentials    *credentials.Provider
	CredentialsErr error
	// Notices are what the credentials have to say of how they were chosen.
	Notices []data.Phrase
	// Source is nil if the service is not to be asked.
	Source *bss.Source
	// CacheDir is "" if there is no cache.
	CacheDir string
	Terminal Terminal
	Now      time.Time
}

// Status is the outcome of a check.
type Status string

// The outcomes. With a Warning alicost works, but lacks something.
const (
	OK      Status = "ok"
	Warning Status = "warning"
	Failed  Status = "failed"
	Skipped Status = "skipped"
)

// Check is one question and its answer.
type Check struct {
	ID      string // the same in every language; for a permission, the operation
	Name    data.Phrase
	Status  Status
	Finding data.Phrase
	// Fix is empty where there is nothing to do, or Finding says what.
	Fix data.Phrase
	// Reference is what a support ticket needs, where the service refused.
	Reference string
}

// Report holds the checks in the order in which to mend them.
type Report struct {
	Checks []Check
	// Policy is the smallest RAM policy that allows every call, as JSON.
	Policy string
}

// Failed reports whether any check failed.
func (r Report) Failed() bool {
	return slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Status == Failed })
}

// Run makes every check. One that an earlier failure makes pointless is
// skipped, so that each fault is reported once.
func Run(ctx context.Context, subject Subject) Report {
	in := inspect(ctx, subject)
	return Report{
		Checks: slices.Concat(
			[]Check{in.credentials()},
			credentialNotices(subject.Notices),
			[]Check{in.site(), in.clock()},
			in.permissions(),
			[]Check{in.amortizedCost(), in.splitBills(), cache(subject.CacheDir)},
			subject.Terminal.checks(),
		),
		Policy: policy(),
	}
}

func (c Check) ok(finding data.Phrase) Check { return c.with(OK, finding, data.Phrase{}) }

func (c Check) skip(why data.Phrase) Check { return c.with(Skipped, why, data.Phrase{}) }

func (c Check) with(status Status, finding, fix data.Phrase) Check {
	c.Status = status
	c.Finding = finding
	c.Fix = fix
	return c
}

func (c Check) explain(status Status, err error) Check {
	failure, ok := errors.AsType[*data.Error](err)
	if !ok {
		return c.with(status, data.Say("The check did not finish: %s.", err.Error()), data.Say("Run alicost doctor again."))
	}
	c.Reference = failure.Reference()
	// Other commands advise running this one, which is no help here.
	if c.Reference != "" && strings.Contains(failure.Advice.Format, "alicost doctor") {
		return c.with(status, failure.Cause, data.Say("If it lasts, give the line below to Alibaba Cloud support."))
	}
	return c.with(status, failure.Cause, failure.Advice)
}
