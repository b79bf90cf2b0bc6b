package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/cli/internal/focus"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/export"
)

const exportGCPercent = 25

func (a *app) exportCommand() *cobra.Command {
	var out outputFlags
	command := &cobra.Command{
		Use:   "export --output FILE",
		Short: "Write a whole month in the columns of FOCUS 1.2, as CSV or Parquet",
		Long: `Write a month's rows in the columns of FOCUS 1.2, the FinOps Foundation's format for cost and usage.
BilledCost adds up to the bill and EffectiveCost to the amortized cost. Rounding and unsettled usage
are rows of their own. docs/focus.md lists where the file departs from the specification.`,
		Example: `  alicost export --month last --output bill.parquet
  alicost export --file bill.xlsx --output focus.csv`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.export(command.Context(), out) },
	}
	command.Flags().StringVar(&out.path, "output", "", "write to `FILE`, which ends in .csv or .parquet")
	command.Flags().BoolVar(&out.force, "force", false, "let --output replace a file")
	return command
}

func (a *app) export(ctx context.Context, out outputFlags) error {
	format, known := focus.FormatOf(out.path)
	if !known {
		return data.Fail(data.BadInput, data.Say("export needs a file whose name ends in .csv or .parquet."),
			data.Say("Name a file with --output."))
	}
	if err := a.checkExportIsWhole(); err != nil {
		return err
	}
	if err := out.resolve(a); err != nil {
		return err
	}
	// The heap is mostly tables without pointers, so collecting often costs little,
	// and keeps it from doubling.
	usualPercent := debug.SetGCPercent(exportGCPercent)
	defer debug.SetGCPercent(usualPercent)
	statements, status, err := a.loadStatements(ctx)
	if err != nil {
		return err
	}
	rows := 0
	err = export.SaveFile(out.path, out.force, func(file io.Writer) (err error) {
		rows, err = focus.Write(ctx, file, format, statements...)
		return err
	})
	if errors.Is(err, export.ErrExists) {
		return errExists(out.path)
	}
	if err != nil {
		return err
	}
	state := a.look.State(status.State())
	fmt.Fprintln(a.stdout, a.look.T("%s: %s rows written, %s", statements[0].Month.String(), views.Count(rows), state))
	return nil
}

// checkExportIsWhole refuses what would keep the file from adding up to one month's bill.
func (a *app) checkExportIsWhole() error {
	refuse := func(flag string, advice data.Phrase) error {
		cause := data.Say("export writes one whole month, with every cost basis.")
		return a.placed(flag, "", data.Fail(data.BadInput, cause, advice))
	}
	switch start := a.settings.start; {
	case start.Span.IsRange():
		return refuse("month", data.Say("Run it once for each month."))
	case len(start.Filter) > 0:
		return refuse("filter", data.Say("Leave it out, or override a default with %s.", "--filter="))
	case start.Basis != "" && start.Basis != report.Payable:
		return refuse("basis", data.Say("Leave it out, or override a default with %s.", "--basis=payable"))
	case a.options.hideZero:
		return refuse("hide-zero", data.Say("Leave it out, or override a default with %s.", "--hide-zero=false"))
	}
	return nil
}

// loadStatements returns each account's complete statement, and gives their warnings.
func (a *app) loadStatements(ctx context.Context) (statements []*report.Statement, status report.Status, err error) {
	session, _, err := a.openSession(ctx, a.options)
	if err != nil {
		return nil, status, err
	}
	a.warnAll(session.Notices)
	var notes []data.Phrase
	read := func(r data.Reader) {
		span := a.settings.start.Span
		if span.Last == 0 {
			span, status = session.DefaultSpan(r)
			if !status.Complete() {
				return
			}
		}
		statements, status, notes = report.ReadStatements(r, span.Last, session.Files)
	}
	meter := a.newMeter()
	err = session.Settle(ctx, read, meter.showLoad)
	meter.clear()
	result := &report.Result{Status: status}
	if err := cmp.Or(err, result.Refusal(), a.checkFlags(result), focus.Refusal(statements...)); err != nil {
		return nil, status, err
	}
	a.warnAll(notes)
	a.warnOfCaveats([]*report.Result{result})
	for _, statement := range statements {
		if statement.Unamortized != nil {
			a.warn(a.look.Loss(statement.Unamortized) + " " + a.look.T("EffectiveCost is therefore the same as BilledCost."))
		}
	}
	return statements, status, nil
}
