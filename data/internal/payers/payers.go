package payers

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
)

// Profile is one way to a root account.
type Profile struct {
	Name   string // "" for files, whose rows name their own payers
	Reader data.Reader
	// AccountID is "" until a reply or the cache has named the account.
	AccountID string
}

// Group is the data.Reader of one pass over some profiles.
type Group struct {
	profiles    []*Profile
	isOfSeveral bool
	// bills holds what each account's overview says of a month's owners.
	bills map[billKey]*bill
}

// NewGroup takes at least one profile.
func NewGroup(profiles ...*Profile) *Group {
	return &Group{profiles: profiles, isOfSeveral: len(profiles) > 1, bills: map[billKey]*bill{}}
}

// Now implements data.Reader.
func (g *Group) Now() time.Time { return g.profiles[0].Reader.Now() }

// Read implements data.Reader. It refuses for several profiles, as the rows of
// one must never pass for those of all.
func (g *Group) Read(request data.Request, want data.Want) data.Snapshot {
	if len(g.profiles) == 1 {
		return g.profiles[0].read(request, want)
	}
	err := data.Fail(data.Failed, data.Say("These figures take one account."), data.Say("Choose one with --profile."))
	return data.Snapshot{Request: request, Err: err}
}

// Held implements held.Reader.
func (g *Group) Held(request data.Request) held.State {
	state := held.Yes
	for _, p := range g.profiles {
		state = min(state, held.StateOf(p.Reader, request))
	}
	return state
}

// Renew implements held.Reader.
func (g *Group) Renew(request data.Request) bool {
	return len(g.profiles) == 1 && held.Renew(g.profiles[0].Reader, request)
}

// Len returns the number of profiles.
func (g *Group) Len() int { return len(g.profiles) }

// IsOfSeveral reports whether several profiles were asked for, even if Without has left one.
func (g *Group) IsOfSeveral() bool { return g.isOfSeveral }

// Without returns the group less the named profiles, of which some must remain.
func (g *Group) Without(names []string) *Group {
	isNamed := func(p *Profile) bool { return slices.Contains(names, p.Name) }
	rest := NewGroup(slices.DeleteFunc(slices.Clone(g.profiles), isNamed)...)
	rest.isOfSeveral = g.isOfSeveral
	return rest
}

// Payers returns a reader for each account, and a note for each further key of one.
// The first profile stands for an account, unless a later one is asked for by name.
// An account that is not known yet is looked for in the month's overview.
func (g *Group) Payers(month data.Month, isAskedFor func(*Profile) bool) (all []*Payer, notes []data.Phrase) {
	for _, profile := range g.profiles {
		p := &Payer{Profile: profile, group: g}
		p.identify(cmp.Or(month, data.MonthOf(g.Now())))
		at := slices.IndexFunc(all, func(other *Payer) bool { return other.AccountID == p.AccountID })
		if at < 0 || p.AccountID == "" {
			all = append(all, p)
			continue
		}
		notes = append(notes, data.Say("The profiles %s and %s are one account, which counts once.", all[at].Name, p.Name))
		if isAskedFor(profile) && !isAskedFor(all[at].Profile) {
			all[at] = p
		}
	}
	for _, p := range all {
		p.others = slices.DeleteFunc(slices.Clone(all), func(other *Payer) bool { return other == p })
	}
	return all, notes
}

// read adds the payer's columns to the rows.
func (p *Profile) read(request data.Request, want data.Want) data.Snapshot {
	s := p.Reader.Read(request, want)
	p.AccountID = cmp.Or(p.AccountID, s.Account.ID)
	if s.Rows != nil && p.Name != "" {
		s.Rows = s.Rows.WithText(data.PayerID, constant(cmp.Or(p.AccountID, p.Name)))
		s.Rows = s.Rows.WithText(data.PayerProfile, constant(p.Name))
	}
	return s
}

// constant returns a column that has the text in any number of rows.
func constant(text string) *data.TextColumn {
	return data.NewTextColumn([]byte(text), []uint32{uint32(len(text))}, []uint32{1})
}
