package viewtest

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

func today() time.Time { return time.Date(2026, 12, 20, 10, 0, 0, 0, data.BillingZone) }

// November is the month that pages start in. It is the simulator's last closed one.
func November() data.Month { return data.MonthOf(today()) - 1 }

// shellLines is the least that the shell keeps of a window for itself.
const shellLines = 4

// NewPage is the constructor of a view.
type NewPage func(views.Host, []query.Dimension) views.Page

// Driver does for one page what the shell would.
type Driver struct {
	*Host
	T      *testing.T
	Server *demo.Server
	Ledger demo.Ledger
	Scope  views.Scope
	Page   views.Page
	// Result is the main result of the page's latest answer.
	Result *report.Result

	loader *loader.Loader
}

// Run starts a page in a window of 120×40, on a fake clock. Nothing has loaded yet.
func Run(t *testing.T, options demo.Options, newPage NewPage, steps func(d *Driver)) {
	synctest.Test(t, func(t *testing.T) {
		options.Now = today
		server := demo.New(options)
		source, err := bss.New(bss.Config{Keys: demo.Key(), Endpoint: "http://127.0.0.1:1", Transport: server.Transport()})
		if err != nil {
			t.Fatal(err)
		}
		d := &Driver{
			Host: newHost(), T: t, Server: server, Ledger: server.Ledger(),
			Scope:  views.Scope{Span: data.Only(November())},
			loader: loader.New(source, loader.Options{Now: today}),
		}
		defer d.loader.Close()
		d.width, d.height = 120, 40-shellLines
		steps(d.start(newPage(d.Host, nil)))
	})
}

// start returns a driver for another page, with the same host, rows and scope.
func (d *Driver) start(page views.Page) *Driver {
	next := *d
	next.Page = page
	next.Result = nil
	next.run(page.Init())
	next.send(tea.WindowSizeMsg{Width: d.width, Height: d.height})
	return &next
}

func (d *Driver) send(msg tea.Msg) {
	next, command := d.Page.Update(msg)
	page, isPage := next.(views.Page)
	if !isPage {
		d.T.Fatalf("Update returned a %T, which is no page", next)
	}
	d.Page = page
	d.run(command)
}

func (d *Driver) run(command tea.Cmd) {
	if command == nil {
		return
	}
	switch msg := command().(type) {
	case nil:
	case tea.BatchMsg:
		for _, part := range msg {
			d.run(part)
		}
	default:
		d.send(msg)
	}
}

// Load answers the page's query until nothing that it reads is loading.
func (d *Driver) Load() *Driver {
	d.load(func() {})
	return d
}

func (d *Driver) load(afterAnswer func()) {
	watch := d.loader.Watch()
	defer watch.Close()
	for {
		compute := d.Page.Ask(d.Page.Query(d.Scope))
		var answer views.Answer
		watch.Run(func(r data.Reader) { answer = compute(r) })
		d.Result = answer.Main()
		d.send(answer)
		afterAnswer()
		// Once all else is at rest, the progress and the signal agree.
		synctest.Wait()
		if watch.Progress().Loading {
			<-watch.Changed()
			continue
		}
		select {
		case <-watch.Changed():
		default:
			return
		}
	}
}

// Resize gives the page what a window of that size has room for.
func (d *Driver) Resize(width, height int) *Driver { return d.Reshape(width, height).Load() }

// Reshape is Resize without a new answer.
func (d *Driver) Reshape(width, height int) *Driver {
	d.width, d.height = width, height-shellLines
	d.send(tea.WindowSizeMsg{Width: d.width, Height: d.height})
	return d
}

// Filter sets the shared filter.
func (d *Driver) Filter(text string) *Driver {
	d.T.Helper()
	filter, err := query.ParseFilter(text)
	if err != nil {
		d.T.Fatal(err)
	}
	d.Scope.Filter = filter
	return d.Load()
}

func (d *Driver) offer(name keymap.Action) action.Offer {
	d.T.Helper()
	offer, found := d.Page.(action.Offerer).Offers().Find(name)
	if !found {
		d.T.Fatalf("the page has no action %s", name)
	}
	return offer
}

// Do runs actions, each of which must be available, and loads after each.
func (d *Driver) Do(names ...keymap.Action) *Driver {
	d.T.Helper()
	for _, name := range names {
		if offer := d.offer(name); !offer.IsAvailable() {
			d.T.Fatalf("%s is unavailable: %s", name, offer.Reason)
		}
		d.send(name)
		d.Load()
	}
	return d
}

// Opens runs an action that must open one page, and returns that page, loaded.
func (d *Driver) Opens(name keymap.Action) *Driver {
	d.T.Helper()
	d.Opened = nil
	return d.Do(name).Follow()
}

// Follow returns the one page that was opened since the last was followed, loaded.
func (d *Driver) Follow() *Driver {
	d.T.Helper()
	if len(d.Opened) != 1 {
		d.T.Fatalf("%d pages were opened, want 1", len(d.Opened))
	}
	page := d.Opened[0]
	d.Opened = nil
	return d.start(page).Load()
}

// Choose takes a line of the latest picker.
func (d *Driver) Choose(name string) *Driver {
	d.T.Helper()
	at := slices.IndexFunc(d.Choices, func(c views.Choice) bool { return c.Name == name })
	if at < 0 {
		d.T.Fatalf("the picker %q lacks %s: %v", d.Title, name, d.Choices)
	}
	d.Choices[at].Choose()
	return d.Load()
}

// Select moves the cursor of a list down to the row with the given ID.
func (d *Driver) Select(id string) *Driver {
	d.T.Helper()
	for range d.Page.Place().Rows {
		if d.Page.Place().SelectedID == id {
			return d
		}
		d.send(keymap.Down)
	}
	d.T.Fatalf("no row from the cursor on is %s:\n%s", id, d.Screen())
	return d
}
