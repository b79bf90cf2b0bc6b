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

func (v visit) credentials() Check {
	check := Check{ID: "credentials", Name: data.Say("Credentials")}
	switch {
	case v.keyErr != nil:
		return check.explain(Failed, v.keyErr)
	case isKind(v.firstErr(), data.NoCredentials, data.BadCredentials):
		return check.explain(Failed, v.firstErr())
	case v.Credentials == nil:
		return check.skip(data.Say("None are needed."))
	case !v.admitted():
		return check.skip(data.Say("Found %s (%s), but the service has not confirmed it.", v.Credentials.Label(), v.Credentials.Mode()))
	}
	for _, c := range v.calls {
		if c.account.ID != "" {
			account := strings.TrimSpace(c.account.ID + " " + c.account.Name)
			return check.ok(data.Say("The service accepts %s (%s) for account %s.", v.Credentials.Label(), v.Credentials.Mode(), account))
		}
	}
	return check.ok(data.Say("The service accepts %s (%s).", v.Credentials.Label(), v.Credentials.Mode()))
}

func (v visit) site() Check {
	check := Check{ID: "site", Name: data.Say("Site")}
	switch {
	case v.admitted():
		return check.ok(data.Say("%s answers for this account (site %s).", v.Source.Host(), string(v.Source.Site())))
	case v.firstErr() == nil, isKind(v.firstErr(), data.NoCredentials, data.BadCredentials, data.ClockSkew):
		return v.skipped(check)
	}
	return check.explain(Failed, v.firstErr())
}

func (v visit) clock() Check {
	check := Check{ID: "clock", Name: data.Say("Clock")}
	if len(v.calls) == 0 {
		return v.skipped(check)
	}
	offset, known := v.Source.ClockOffset()
	refused := isKind(v.firstErr(), data.ClockSkew)
	finding := data.Say("This machine is %s behind the service.", offset.String())
	if offset < 0 {
		finding = data.Say("This machine is %s ahead of the service.", offset.Abs().String())
	}
	fix := data.Say("Set the clock right, for example with: timedatectl set-ntp true")
	switch {
	case refused && offset.Abs() >= clockLimit:
		return check.with(Failed, finding, fix)
	case refused:
		return check.explain(Failed, v.firstErr())
	case offset.Abs() >= clockDrift:
		return check.with(Warning, finding, fix)
	case known:
		return check.ok(data.Say("This machine agrees with the service."))
	case v.admitted():
		return check.ok(data.Say("The service accepts this machine's time."))
	}
	return v.skipped(check)
}

func (v visit) skipped(check Check) Check {
	if v.Source == nil && v.keyErr == nil {
		return check.skip(data.Say("The service was not asked."))
	}
	return check.skip(data.Say("Not checked, because of a failure above."))
}
