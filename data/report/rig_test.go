package report

import (
	"context"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/query"
)

var (
	today    = time.Date(2026, 12, 20, 10, 0, 0, 0, data.BillingZone)
	december = data.MonthOf(today)
	november = december - 1
)

// company is the simulator behind the real source and loader.
type company struct {
	*demo.Server
	loader *loader.Loader
}

func newCompany(t testing.TB, options demo.Options) company {
	options.QPS = -1
	if options.Now == nil {
		options.Now = func() time.Time { return today }
	}
	server := demo.New(options)
	source, err := bss.New(bss.Config{Keys: demo.Key(), Endpoint: "http://127.0.0.1:1", Transport: server.Transport()})
	if err != nil {
		t.Fatal(err)
	}
	c := company{server, loader.New(source, loader.Options{QPS: 1e6, Now: options.Now})}
	t.Cleanup(c.loader.Close)
	return c
}

func (c company) settle(pass func(data.Reader)) { _ = c.loader.Settle(context.Background(), pass, nil) }

type failer interface {
	Helper()
	Fatalf(string, ...any)
}

func (c company) run(t failer, q Query) (result *Result) {
	t.Helper()
	c.settle(func(r data.Reader) { result = Run(r, q) })
	if !result.Status.Complete() {
		t.Fatalf("%v: %v", q, result.Status.Err)
	}
	return result
}

type row map[data.Field]string

// written is a Reader of rows written out in a test. All else is empty.
type written struct {
	now  time.Time
	rows func(data.Request) []row
}

func rowsOf(set data.Dataset, rows ...row) written {
	return written{today, func(r data.Request) []row {
		if r.Set != set || r.Month != november {
			return nil
		}
		return rows
	}}
}

func (w written) Now() time.Time { return w.now }

func (w written) Read(request data.Request, _ data.Want) data.Snapshot {
	var b data.Builder
	for _, r := range w.rows(request) {
		for f, text := range r {
			if f.IsNumber() {
				b.SetNumber(f, data.MustMoney(text))
			} else {
				b.SetText(f, text)
			}
		}
		b.EndRow()
	}
	return data.Snapshot{Request: request, Rows: b.Table(), Complete: true, Final: request.Set.IsFinal(request.Month, w.now)}
}

func total(r *Result, column string) data.Money {
	if len(r.Totals) == 0 {
		return data.Money{}
	}
	return r.Sum(r.Totals[0], column).Number
}

// byKey returns a column by the rows' first cell.
func byKey(r *Result, column string) map[string]data.Money {
	sums := map[string]data.Money{}
	for i := range r.Len() {
		key := r.Cell(i, 0).Key
		sums[key] = sums[key].Add(r.Get(i, column).Number)
	}
	return sums
}

func filter(text string) query.Filter {
	f, err := query.ParseFilter(text)
	if err != nil {
		panic(err)
	}
	return f
}

func by(dimensions ...query.Dimension) []query.Dimension { return dimensions }

func same(t failer, what string, got, want data.Money) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}
