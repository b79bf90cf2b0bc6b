package payers

import (
	"errors"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
)

// Payer is the data.Reader of one account, less the rows that another account of
// its group has too.
type Payer struct {
	*Profile
	// Notes and Warnings say what was left out of the rows read so far, and what may be wrong with that.
	Notes, Warnings []data.Phrase
	// Host names the profile on whose bill some of those rows were, or is "".
	Host string

	group  *Group
	others []*Payer
	// awaited is the reply that is to name the account, or that failed to.
	awaited *data.Snapshot
}

func (p *Payer) identify(month data.Month) {
	if p.AccountID != "" {
		return
	}
	overview := p.read(data.Request{Set: data.Overview, Month: month}, data.Want{})
	if present := data.MonthOf(p.Now()); p.AccountID == "" && !overview.Loading && month != present {
		overview = p.read(data.Request{Set: data.Overview, Month: present}, data.Want{})
	}
	switch {
	case p.AccountID != "":
	case !overview.Complete:
		p.awaited = &overview
	case p.group.Len() > 1:
		p.warn(data.Say("No reply names this account, so it may be counted twice."))
	}
}

// IsIdentified is false while the reply that names the account is awaited, or has
// failed. Until then it has no rows, as they could be another profile's too.
func (p *Payer) IsIdentified() bool { return p.awaited == nil }

// Now implements data.Reader.
func (p *Payer) Now() time.Time { return p.Reader.Now() }

// Held implements held.Reader.
func (p *Payer) Held(request data.Request) held.State { return held.StateOf(p.Reader, request) }

// Renew implements held.Reader.
func (p *Payer) Renew(request data.Request) bool { return held.Renew(p.Reader, request) }

// IsOneOfSeveral reports whether what is said of the account has to name it.
func (p *Payer) IsOneOfSeveral() bool { return p.group.isOfSeveral }

// Read implements data.Reader.
func (p *Payer) Read(request data.Request, want data.Want) data.Snapshot {
	var s data.Snapshot
	switch {
	case !p.IsIdentified():
		s = data.Snapshot{Request: request, Loading: p.awaited.Loading, Err: p.awaited.Err}
	case len(p.others) == 0 || !request.Set.HasMonth():
		s = p.read(request, want)
	case request.Set.Amount() == data.PretaxAmount:
		s = p.readOwnCharges(request, want)
	default:
		s = p.readOwnRows(request, want)
	}
	s.Err = p.Blame(s.Err)
	return s
}

// Blame makes an error name the profile, where there are several.
func (p *Payer) Blame(err error) error {
	if err == nil || !p.IsOneOfSeveral() {
		return err
	}
	return Blame(p.Name, err)
}

// Blame makes an error name a profile.
func Blame(profile string, err error) error {
	failure, isOurs := errors.AsType[*data.Error](err)
	if !isOurs {
		failure = data.Fail(data.Failed, data.Say("%s", err.Error()), data.Phrase{})
	}
	named := *failure
	named.Cause.Profile = profile
	return &named
}

func (p *Payer) note(note data.Phrase) { p.Notes = append(p.Notes, note) }

func (p *Payer) warn(warning data.Phrase) { p.Warnings = append(p.Warnings, warning) }
