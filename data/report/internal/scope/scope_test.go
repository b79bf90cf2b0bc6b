package scope

import (
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
)

var (
	now     = time.Date(2026, 12, 20, 10, 0, 0, 0, data.BillingZone)
	balance = data.Request{Set: data.Balance}
	broken  = data.Fail(data.Transient, data.Say("broken"), data.Phrase{})

	fresh  = answer{Complete: true, Final: true}
	stale  = answer{Complete: true, Stale: true, Fetched: now.Add(-time.Hour)}
	failed = answer{Err: broken}
)

// answer is a reader that gives the same to every request.
type answer data.Snapshot

func (a answer) Read(data.Request, data.Want) data.Snapshot { return data.Snapshot(a) }
func (a answer) Now() time.Time                             { return now }

// scopeOf names its accounts a, b and so on.
func scopeOf(answers ...answer) Scope {
	var profiles []*payers.Profile
	for i, reader := range answers {
		name := string(rune('a' + i))
		profiles = append(profiles, &payers.Profile{Name: name, AccountID: "id-" + name, Reader: reader})
	}
	return New(payers.NewGroup(profiles...), API(), nil)
}

func readAll(s Scope) (read []string) {
	for a := range s.Accounts(ask.Question{}) {
		a.Read(balance)
		a.Warn(data.Say("odd"))
		read = append(read, a.Payer().Name)
	}
	return read
}

func TestAReadInAnyAccountCountsForTheWhole(t *testing.T) {
	s := scopeOf(fresh, stale, fresh)
	readAll(s)
	if !s.Complete() || !s.IsStale || !s.Fetched.Equal(stale.Fetched) {
		t.Errorf("the state is %+v", s.State)
	}
	var warnings []string
	for _, warning := range s.Notices.Texts(notice.Warning) {
		warnings = append(warnings, warning.String())
	}
	if want := []string{"profile a: odd", "profile b: odd", "profile c: odd"}; !slices.Equal(warnings, want) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestLeavingTheLoopKeepsWhatWasRead(t *testing.T) {
	s := scopeOf(stale, fresh)
	for a := range s.Accounts(ask.Question{}) {
		a.Read(balance)
		break
	}
	if !s.IsStale {
		t.Error("the first account's age was lost")
	}
}

func TestSeveralAccountsCannotBeReadAsOne(t *testing.T) {
	s := scopeOf(fresh, fresh)
	s.Only().Read(balance)
	if !s.HasFailed() {
		t.Errorf("the state is %+v", s.State)
	}
}

func TestAChildCountsOnlyAsFarAsItIsPassedOn(t *testing.T) {
	s := scopeOf(failed)
	part := s.Child()
	readAll(part)
	if !s.Complete() || len(s.Notices) > 0 {
		t.Fatalf("the parent has %+v", s.Status)
	}
	s.IncludeOptional(part.Status)
	if !s.Complete() || len(s.Notices.Only(notice.Warning)) != 1 || len(s.Notices.Only(notice.Loss)) != 1 {
		t.Errorf("with an optional part it has %+v", s.Status)
	}
	s.Include(part.Status)
	if !s.HasFailed() {
		t.Errorf("with a needed part it has %+v", s.Status)
	}
}

func TestAFigureIsOfWholeAccountsAndSaysWhichAreMissing(t *testing.T) {
	var read []string
	s := scopeOf(fresh, failed, fresh)
	s.WithoutFailed(func(s Scope) { read = readAll(s) })
	absent := s.Notices.Only(notice.Absence)
	if !slices.Equal(read, []string{"a", "c"}) || len(absent) != 1 || absent[0].Payer.Name != "b" {
		t.Errorf("it is of %v, without %v", read, absent)
	}
	if s.Complete() || !s.IsSettled() || s.Err.Error() != "profile b: broken" {
		t.Errorf("the state is %+v", s.State)
	}

	s = scopeOf(failed, failed)
	s.WithoutFailed(func(s Scope) { readAll(s) })
	if !s.HasFailed() || s.IsPartial || len(s.Notices.Only(notice.Absence)) != 2 {
		t.Errorf("with no account left, the status is %+v", s.Status)
	}
}
