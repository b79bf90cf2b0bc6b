package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// way is a view, and the keys that lead from there to a page.
type way struct {
	view report.Kind
	keys string
	// opensARow says that where the keys lead depends on the rows.
	opensARow bool
}

// waysTo has the ways to each report's pages. The first leads to its plainest.
var waysTo = map[report.Kind][]way{
	report.Bill:         {{view: report.Bill}, {view: report.Bill, keys: "d"}, {view: report.Bill, keys: "z"}},
	report.Settlements:  {{view: report.Bill, keys: "t"}},
	report.Instances:    {{view: report.Instances}, {view: report.Instances, keys: "S"}},
	report.Amortization: {{view: report.Amortization, keys: "b =product"}},
	report.Reserved:     {{view: report.Reserved}, {view: report.Reserved, keys: "p"}},
	report.Changes:      {{view: report.Changes}, {view: report.Changes, keys: "!", opensARow: true}},
	report.Price:        {{view: report.Bill, keys: "w"}},
	report.Waterfall: {
		{view: report.Amortization}, {view: report.Amortization, keys: "p"}, {view: report.Amortization, keys: "M =list"},
	},
	report.Ahead:       {{view: report.Amortization, keys: "a"}},
	report.Coverage:    {{view: report.Reserved, keys: "u"}},
	report.Budgets:     {{view: report.Bill, keys: "B"}},
	report.Comparisons: {{view: report.Bill, keys: "v"}},
	report.Check:       {{view: report.Bill, keys: "v enter", opensARow: true}},
	report.Chargeback: {
		{view: report.Bill, keys: "C"}, {view: report.Bill, keys: "C b =tag:team"},
		{view: report.Bill, keys: "C u", opensARow: true},
	},
	report.Expiring: {{view: report.Expiring}, {view: report.Expiring, keys: "W =365"}},
}

// pageless lists the reports that only a command prints.
var pageless = []report.Kind{report.Unusual}

// route leads to a page of a report, and perhaps on to a pivot of that.
type route struct {
	way
	kind    report.Kind
	isPivot bool
}

// routes has every way to every report, and a pivot of each report that can be grouped.
var routes = func() (all []route) {
	for _, kind := range report.Kinds() {
		for i, way := range waysTo[kind] {
			all = append(all, route{way: way, kind: kind})
			if i == 0 && (report.Query{Kind: kind}).CanGroup() {
				all = append(all, route{way: way, kind: kind, isPivot: true})
			}
		}
	}
	return all
}()

func TestEveryReportHasARouteThatLeadsToIt(t *testing.T) {
	for _, kind := range report.Kinds() {
		if len(waysTo[kind]) == 0 && !slices.Contains(pageless, kind) {
			t.Errorf("no way leads to %s: add one to waysTo", kind)
		}
	}
	on(t, 20, demo.Options{}, func(w *world) {
		for _, r := range routes {
			if r.isPivot {
				continue // follow itself sees that a pivot opens
			}
			w.follow(trip{route: r, question: plainQuestion(r.view)}, func(e *explorer) {
				if !strings.HasPrefix(e.command(), "report "+string(r.kind)+" ") {
					t.Errorf("want %s after %s", r.kind, e)
				}
			})
		}
	})
}

// trip is a route with all that is drawn for it.
type trip struct {
	route
	question question // of the view
	// rows and across are the dimensions of a pivot.
	rows, across string
}

// trip draws one along the seed's route.
func (d dice) trip(seed int) trip {
	r := routes[seed%len(routes)]
	return d.tripFrom(r, d.question(r.view))
}

func (d dice) tripFrom(r route, q question) trip {
	q.options = "" // the explorer has keys for those
	if r.view == report.Amortization && r.kind != r.view {
		q.by = "" // or the view would be a list, which lacks the waterfall's keys
	}
	drawn := trip{route: r, question: q}
	for page := (question{kind: r.kind, span: q.span, basis: q.basis}); r.isPivot; {
		page.by = d.dimension(page)
		drawn.rows, drawn.across = page.by, d.dimension(page)
		spread := page.query()
		spread.Across = query.Dimension(drawn.across)
		if spread.CheckAcross() == nil {
			break
		}
	}
	return drawn
}

// withoutOpening stops at the view where the keys would open a row, which two services need not share.
func (t trip) withoutOpening() trip {
	if t.opensARow {
		t.keys = ""
	}
	return t
}

// follow opens the explorer on the trip's question, and presses its keys.
func (w *world) follow(t trip, steps func(e *explorer)) {
	q := t.question
	w.configure(fmt.Sprintf("%s\n[[view]]\nname = 'drawn'\nview = '%s'\nby = '%s'\n", budgets, q.kind, q.by))
	w.explore("--view drawn "+q.shared(), func(e *explorer) {
		e.history = fmt.Sprintf("%s by %q in %s", q.kind, q.by, e.history)
		e.press(t.keys)
		if t.isPivot {
			e.press("b =" + t.rows + " P =" + t.across)
			if !strings.Contains(e.heading(), "Across") {
				w.Fatalf("want a pivot after %s", e)
			}
		}
		steps(e)
	})
}
