package scope

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/report/internal/category"
)

// Scope is what one run knows. Copies share their Status.
type Scope struct {
	*Status
	Source     *Source
	Categories category.Set
	// PaysBy is the user's word on how international accounts pay, or "".
	PaysBy string

	reader       data.Reader
	isBackground bool
}

// New starts a run.
func New(reader data.Reader, source *Source, categories category.Set) Scope {
	return Scope{Status: &Status{}, Source: source, Categories: categories, reader: reader}
}

// Child returns the scope with a status of its own.
func (s Scope) Child() Scope {
	s.Status = &Status{}
	return s
}

// InBackground returns the scope with reads that give way to the others.
func (s Scope) InBackground() Scope {
	s.isBackground = true
	return s
}

// IsBackground reports that the figure only stands beside another.
func (s Scope) IsBackground() bool { return s.isBackground }

// Now returns the present. How far rows reach is in their own Extent.
func (s Scope) Now() time.Time { return s.reader.Now() }

// Held says whether every account has a request's rows at hand.
func (s Scope) Held(request data.Request) held.State { return held.StateOf(s.reader, request) }

// Account is the scope of one root account.
type Account struct{ Scope }

// Child returns the account with a status of its own.
func (a Account) Child() Account { return Account{a.Scope.Child()} }

// InBackground returns the account with reads that give way to the others.
func (a Account) InBackground() Account { return Account{a.Scope.InBackground()} }

// Read subscribes to a request, and makes the figure depend on its rows.
func (a Account) Read(request data.Request) data.Snapshot {
	read := a.Peek(request)
	a.Include(StatusOf(read))
	return read
}

// Peek subscribes to rows whose state is for the caller to weigh: those that only
// check a figure, choose the way to it, or give an estimate beside it.
func (a Account) Peek(request data.Request) data.Snapshot { return a.PeekAtFirst(0, request) }

// PeekAtFirst is Peek for no more than so many rows, or all for 0.
func (a Account) PeekAtFirst(rows int, request data.Request) data.Snapshot {
	read := a.reader.Read(request, data.Want{Rows: rows, Background: a.isBackground})
	read.Request = request
	// Only here does the clock stand in for the rows' age, for a Reader that does not say it.
	if read.Extent == (data.Extent{}) {
		read.Extent = request.Set.ExtentAt(cmp.Or(read.Fetched, a.Now()))
	}
	return read
}

// PeekAtOverview is Peek for a month's bill.
func (a Account) PeekAtOverview(month data.Month) data.Snapshot {
	return a.Peek(data.Request{Set: data.Overview, Month: month})
}

// Renew has rows that were read fetched again, and reports whether they will be.
func (a Account) Renew(request data.Request) bool { return held.Renew(a.reader, request) }
