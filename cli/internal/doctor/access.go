package doctor

import (
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	// The service refuses requests dated further from its own clock than this.
	clockLimit = 15 * time.Minute
	// clockDrift is well past the error of measuring by a reply's Date header.
	clockDrift = 2 * time.Minute
)

func (in inspection) credentials() Check {
	check := Check{ID: "credentials", Name: data.Say("Credentials")}
	switch {
	case in.keyErr != nil:
		return check.explain(Failed, in.keyErr)
	case isKind(in.firstErr(), data.NoCredentials, data.BadCredentials):
		return check.explain(Failed, in.firstErr())
	case in.Credentials == nil:
		return check.skip(data.Say("None are needed."))
	}
	label := in.Credentials.Label()
	mode := in.Credentials.Mode()
	if !in.isAccepted() {
		return check.skip(data.Say("Found %s (%s), but the service has not confirmed it.", label, mode))
	}
	for _, c := range in.calls {
		if c.account.ID != "" {
			account := strings.TrimSpace(c.account.ID + " " + c.account.Name)
			return check.ok(data.Say("The service accepts %s (%s) for account %s.", label, mode, account))
		}
	}
	return check.ok(data.Say("The service accepts %s (%s).", label, mode))
}

func credentialNotices(notices []data.Phrase) []Check {
	var checks []Check
	for _, notice := range notices {
		checks = append(checks, Check{ID: "credentials-notice", Name: data.Say("Credentials"), Status: Warning, Finding: notice})
	}
	return checks
}

func (in inspection) site() Check {
	check := Check{ID: "site", Name: data.Say("Site")}
	switch {
	case in.isAccepted():
		return check.ok(data.Say("%s answers for this account (site %s).", in.Source.Host(), string(in.Source.Site())))
	case in.firstErr() == nil, isKind(in.firstErr(), data.NoCredentials, data.BadCredentials, data.ClockSkew):
		return in.skipped(check)
	}
	return check.explain(Failed, in.firstErr())
}

func (in inspection) clock() Check {
	check := Check{ID: "clock", Name: data.Say("Clock")}
	if len(in.calls) == 0 {
		return in.skipped(check)
	}
	offset, known := in.Source.ClockOffset()
	refused := isKind(in.firstErr(), data.ClockSkew)
	finding := data.Say("This machine is %s behind the service.", offset.String())
	if offset < 0 {
		finding = data.Say("This machine is %s ahead of the service.", offset.Abs().String())
	}
	fix := data.Say("Set the clock right, for example with: timedatectl set-ntp true")
	switch {
	case refused && offset.Abs() >= clockLimit:
		return check.with(Failed, finding, fix)
	case refused:
		return check.explain(Failed, in.firstErr())
	case offset.Abs() >= clockDrift:
		return check.with(Warning, finding, fix)
	case known:
		return check.ok(data.Say("This machine agrees with the service."))
	case in.isAccepted():
		return check.ok(data.Say("The service accepts this machine's time."))
	}
	return in.skipped(check)
}

func (in inspection) skipped(check Check) Check {
	if in.Source == nil && in.keyErr == nil {
		return check.skip(data.Say("The service was not asked."))
	}
	return check.skip(data.Say("Not checked, because of a failure above."))
}
