package viewtest

import (
	"reflect"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
)

// Screen returns the page's view, without colour.
func (d *Driver) Screen() string { return ansi.Strip(d.Page.View().Content) }

// Sees requires one line that holds all the texts.
func (d *Driver) Sees(texts ...string) *Driver {
	d.T.Helper()
	for line := range strings.SplitSeq(d.Screen(), "\n") {
		if !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(line, text) }) {
			return d
		}
	}
	d.T.Fatalf("no line holds %q:\n%s", texts, d.Screen())
	return d
}

// Lacks requires that none of the texts is on screen.
func (d *Driver) Lacks(texts ...string) *Driver {
	d.T.Helper()
	screen := d.Screen()
	for _, text := range texts {
		if strings.Contains(screen, text) {
			d.T.Fatalf("%q is on screen:\n%s", text, screen)
		}
	}
	return d
}

// IsAt requires the page's breadcrumb and report.
func (d *Driver) IsAt(crumb string, kind report.Kind) *Driver {
	d.T.Helper()
	if got := d.Page.Place().Crumb; got != crumb || d.Result.Query.Kind != kind {
		d.T.Fatalf("the page is %q of %s, want %q of %s", got, d.Result.Query.Kind, crumb, kind)
	}
	return d
}

// Refuses requires that an action gives the reason, is not in the footer, and
// does nothing when it is sent all the same.
func (d *Driver) Refuses(name keymap.Action, reason string) *Driver {
	d.T.Helper()
	if got := d.offer(name).Reason.String(); got != reason {
		d.T.Fatalf("the reason of %s is %q, want %q", name, got, reason)
	}
	if slices.Contains(d.Page.Actions(), name) {
		d.T.Fatalf("the footer offers %s", name)
	}
	*d.Host = Host{look: d.look, keys: d.keys, width: d.width, height: d.height}
	host, asked, screen := *d.Host, d.Page.Query(d.Scope), d.Screen()
	d.send(name)
	if !reflect.DeepEqual(host, *d.Host) || !reflect.DeepEqual(asked, d.Page.Query(d.Scope)) || screen != d.Screen() {
		d.T.Fatalf("%s acted although it is unavailable", name)
	}
	return d
}

// Fits requires that the page stays within windows of 80×24 and 200×50, and shows
// its cursor and a line with the texts in both. The shell would cut off the rest.
func (d *Driver) Fits(texts ...string) *Driver {
	d.T.Helper()
	width, height := d.width, d.height+shellLines
	for _, window := range [][2]int{{80, 24}, {200, 50}} {
		screen := d.Resize(window[0], window[1]).Sees("▸").Sees(texts...).Screen()
		lines := strings.Split(screen, "\n")
		isTooWide := func(line string) bool { return ansi.StringWidth(line) > d.width }
		if len(lines) > d.height || slices.ContainsFunc(lines, isTooWide) {
			d.T.Fatalf("the page's %d lines do not fit %d×%d:\n%s", len(lines), d.width, d.height, screen)
		}
	}
	return d.Resize(width, height)
}

// FailsFrom makes an operation fail for good, from one of its next calls on.
func (d *Driver) FailsFrom(operation string, call int) *Driver {
	fault := demo.ScriptedFault{Operation: operation, Call: call, Fault: demo.ServerError, Persistent: true}
	d.Server.SetFaults(demo.Faults{Script: []demo.ScriptedFault{fault}})
	return d
}

// FailsWithout loads a page that must end in the given state, partial or failed,
// and say how to go on. None of the texts may show at any time.
func (d *Driver) FailsWithout(want report.State, texts ...string) *Driver {
	d.T.Helper()
	d.Sees("Loading…").Lacks(texts...)
	d.load(func() { d.Lacks(texts...) })
	if got := d.Result.Status.State(); got != want {
		d.T.Fatalf("the load is %s, want %s:\n%s", got, want, d.Screen())
	}
	return d.Sees("Press r to try again.")
}

// IsUnchangedByLooking runs the actions on two new pages in a short window. Extra
// calls of View and Query on one of them must agree, and leave it like the other.
func (d *Driver) IsUnchangedByLooking(newPage func() views.Page, names ...keymap.Action) {
	d.T.Helper()
	d.Resize(80, 15)
	watched, unwatched := d.start(newPage()), d.start(newPage())
	watched.lookRepeatedly()
	watched.Load()
	unwatched.Load()
	for _, name := range names {
		watched.lookRepeatedly()
		got, want := watched.Do(name).Page.Place(), unwatched.Do(name).Page.Place()
		if got != want || !reflect.DeepEqual(watched.Result.Query, unwatched.Result.Query) {
			d.T.Fatalf("after %s, the page that was looked at is at %+v of %+v, and the other at %+v of %+v",
				name, got, watched.Result.Query, want, unwatched.Result.Query)
		}
	}
	watched.lookRepeatedly()
	if got, want := watched.Screen(), unwatched.Screen(); got != want {
		d.T.Fatalf("the page that was looked at shows:\n%s\nand the other:\n%s", got, want)
	}
}

func (d *Driver) lookRepeatedly() {
	d.T.Helper()
	screen, asked := d.Page.View().Content, d.Page.Query(d.Scope)
	// Another size and scope bring out anything that the calls keep.
	d.height += 30
	d.Page.View()
	d.height -= 30
	d.Page.Query(views.Scope{Span: data.Only(November() - 3), Basis: report.List})
	if again := d.Page.View().Content; again != screen {
		d.T.Fatalf("View gave:\n%s\nand then:\n%s", screen, again)
	}
	if again := d.Page.Query(d.Scope); !reflect.DeepEqual(again, asked) {
		d.T.Fatalf("Query gave %+v, and then %+v", asked, again)
	}
}
