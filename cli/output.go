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
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views/export"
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
	f.StringVar((*string)(&o.format), "format", "",
		"the `FORMAT`: table, csv, json, markdown or xlsx (default: by --output's ending, or table)")
	f.StringVar(&o.path, "output", "", "write to `FILE`")
	f.BoolVar(&o.force, "force", false, "let --output replace a file")
	f.IntVar(&o.top, "top", 0, "print only the first `N` rows; totals stay whole")
	complete(command, map[string][]string{"format": names(export.Formats())})
}

func errExists(path string) error {
	cause := data.Say("%s exists, and was left as it is.", path)
	return data.Fail(data.Failed, cause, data.Say("Choose another name, or add --force."))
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
		cause := data.Say("A workbook cannot be shown on a terminal.")
		return data.Fail(data.BadInput, cause, data.Say("Name a file with --output."))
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
	if err := out.format.Check(q); err != nil {
		return err
	}
	results, err := a.load(ctx, q)
	if err != nil {
		return err
	}
	return cmp.Or(a.write(results[0], out), exitIfMisread(results[0]))
}

// exitIfMisread fails a command for a budget whose filter is misread, once the others have been shown.
func exitIfMisread(result *report.Result) error {
	for _, loss := range result.Losses {
		if _, isMisread := errors.AsType[*query.SyntaxError](loss); isMisread {
			return exitCode(exitUsage)
		}
	}
	return nil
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
	meter := a.newMeter()
	results, err := session.Load(ctx, meter.showLoad, queries...)
	meter.clear()
	if err != nil {
		return nil, err
	}
	for _, result := range results {
		if err := a.checkFlags(result); err != nil {
			return nil, err
		}
	}
	a.warnOfCaveats(results)
	return results, nil
}

// checkFlags refuses a result that is not what --refresh, --with or --sort asked for.
func (a *app) checkFlags(result *report.Result) error {
	asked := result.Query.Order.Column
	switch {
	case a.options.refresh && result.Status.Err != nil:
		return result.Status.Err
	case result.Query.With != "" && result.Column(result.Query.With) < 0:
		return data.Fail(data.BadInput, data.Say("These rows cannot have the column %s.", result.Query.With),
			data.Say("Both take one month. change takes no filter on amounts or days, and unusual takes --by day."))
	case asked != "" && result.Order().Column != asked:
		var columns []string
		for _, column := range result.Columns {
			columns = append(columns, column.Name)
		}
		return a.placed("sort", asked, errNoChoice(asked, columns))
	}
	return nil
}

// warnOfCaveats says each once, however many results share it.
func (a *app) warnOfCaveats(results []*report.Result) {
	said := map[string]bool{}
	for _, result := range results {
		caveats := a.look.Caveats(result)
		if status := result.Status; status.State() == report.Stale {
			fetched := status.Fetched.In(data.BillingZone).Format("2006-01-02 15:04")
			caveats = append(caveats, a.look.T("These figures were fetched at %s, UTC+8.", fetched))
		}
		for _, caveat := range caveats {
			if !said[caveat] {
				said[caveat] = true
				a.warn(caveat)
			}
		}
	}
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
