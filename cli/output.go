package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views/export"
	"github.com/alicost/alicost/views/shell"
)

// outputFlags says where a result goes, as typed.
type outputFlags struct {
	format export.Format
	path   string
	top    int
	force  bool
}

func (o *outputFlags) declare(command *cobra.Command) {
	f := command.Flags()
	f.StringVar((*string)(&o.format), "format", "", "the `FORMAT`: table, csv, json, markdown or xlsx (default: by --output's ending, or table)")
	f.StringVar(&o.path, "output", "", "write to `FILE`")
	f.BoolVar(&o.force, "force", false, "let --output replace a file")
	f.IntVar(&o.top, "top", 0, "print only the first `N` rows; totals stay whole")
	complete(command, map[string][]string{"format": names(export.Formats())})
}

func errExists(path string) error {
	return data.Fail(data.Failed, data.Say("%s exists, and was left as it is.", path), data.Say("Choose another name, or add --force."))
}

// resolve settles the format, and finds what is wrong with the flags before
// anything is loaded.
func (o *outputFlags) resolve(a *app) error {
	format, err := oneOf(string(o.format), export.Formats()...)
	if err != nil {
		return a.placed("format", string(o.format), err)
	}
	for _, known := range export.Formats() {
		if format == "" && strings.EqualFold(filepath.Ext(o.path), known.Extension()) {
			format = known
		}
	}
	o.format = cmp.Or(format, export.Table)
	switch info, statErr := os.Stat(o.path); {
	case o.top < 0:
		return a.outOfRange("top", "1, 10, 100")
	case format == export.XLSX && o.path == "" && isTerminal(os.Stdout):
		return data.Fail(data.BadInput, data.Say("A workbook cannot be shown on a terminal."), data.Say("Name a file with --output."))
	case statErr == nil && info.Mode().IsRegular() && !o.force:
		return errExists(o.path)
	}
	return nil
}

// printTo loads and prints one report.
func (a *app) printTo(ctx context.Context, q report.Query, out outputFlags) error {
	if err := out.resolve(a); err != nil {
		return err
	}
	results, err := a.load(ctx, q)
	if err != nil {
		return err
	}
	return a.write(results[0], out)
}

// load returns the complete results of queries, or an error.
func (a *app) load(ctx context.Context, queries ...report.Query) ([]*report.Result, error) {
	for _, q := range queries {
		if err := q.Validate(); err != nil {
			return nil, err
		}
	}
	session, _, err := a.openSession(ctx, a.options)
	if err != nil {
		return nil, err
	}
	a.warnAll(session.Notices)
	results, meter := make([]*report.Result, len(queries)), a.newMeter()
	err = session.Loader.Settle(ctx, func(r data.Reader) {
		for i, q := range queries {
			results[i] = run(r, session, q)
		}
	}, meter.showLoad)
	meter.clear()
	for _, result := range results {
		if err == nil {
			err = a.accept(result)
		}
	}
	return results, err
}

func run(r data.Reader, session *shell.Session, q report.Query) *report.Result {
	q.Files, q.Budgets = session.Files, session.Budgets
	if q.Span.Last == 0 {
		var status report.Status
		if q.Span, status = session.DefaultSpan(r); !status.Complete() {
			return &report.Result{Status: status}
		}
	}
	return report.Run(r, q)
}

// accept refuses a result that is not whole, and warns of what it lacks.
func (a *app) accept(result *report.Result) error {
	status, asked := result.Status, result.Query.Order.Column
	switch {
	case !status.Complete() || status.Err != nil && a.options.refresh:
		return cmp.Or(status.Err, errors.New("the rows are incomplete"))
	case asked != "" && result.Order().Column != asked:
		var columns []string
		for _, column := range result.Columns {
			columns = append(columns, column.Name)
		}
		return a.placed("sort", asked, errNoChoice(asked, columns))
	case status.Err != nil:
		a.warn(a.look.T("The refresh failed, so these figures are from earlier.") + " " + a.look.Sentence(status.Err))
	}
	if status.State() == report.Stale {
		a.warn(a.look.T("These figures were fetched at %s, UTC+8.", status.Fetched.In(data.BillingZone).Format("2006-01-02 15:04")))
	}
	for _, loss := range result.Losses {
		// Neither a fault nor a kind of plan left out of a total may pass for a
		// result that merely lacks a part.
		if kind := data.KindOf(loss); !kind.IsOutOfReach() || result.Query.Kind == report.Reserved && kind != data.Unavailable {
			return loss
		}
		a.warnOfLoss(loss)
	}
	return nil
}

func (a *app) write(result *report.Result, out outputFlags) error {
	// CSV has no place for sentences.
	if out.format == export.CSV {
		a.warnAll(result.Notes)
	}
	if result.Alert && (out.format == export.CSV || out.path != "") {
		a.warnAll(result.Findings)
	}
	document := export.Document{Result: result, Format: out.format, Look: a.look, Top: out.top, Demo: a.options.demo}
	if out.path == "" || out.path == "-" {
		return document.Write(a.stdout)
	}
	err := document.Save(out.path, out.force)
	if errors.Is(err, export.ErrExists) {
		return errExists(out.path)
	}
	return err
}
