package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views/export"
)

func (a *app) checkCommand() *cobra.Command {
	var out outputFlags
	command := &cobra.Command{
		Use:   "check",
		Short: "Check that the month adds up and that no budget is exceeded",
		Long: `Set the bill against its settlement lines and its instance rows, product by product, and each
order's total against its amortized parts. Rounding and unsettled usage are named, and are no failure.

Exits with 3 if any money is unexplained, or a configured budget is exceeded.`,
		Example: `  alicost check --month last
  alicost check --format json > check.json || mail -s 'Check the bill' finops@example.com < check.json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.check(command.Context(), out) },
	}
	out.declare(command)
	return command
}

func (a *app) check(ctx context.Context, out outputFlags) error {
	queries := []report.Query{a.baseQuery(report.Check)}
	if len(a.settings.budgets) > 0 {
		budgets := a.baseQuery(report.Budgets)
		budgets.Filter = nil
		queries = append(queries, budgets)
	}
	if err := out.resolve(a); err != nil {
		return err
	}
	results, err := a.load(ctx, queries...)
	if err != nil {
		return err
	}
	sums := results[0]
	alert := results[0].Alert
	printsTable := out.format == export.Table && out.path == ""
	for _, budgets := range results[1:] {
		alert = alert || budgets.Alert
		// A file holds one table, so there the budgets are sentences.
		if !printsTable {
			sums.Alert = alert
			sums.Findings = append(sums.Findings, budgets.Findings...)
			sums.Spendings = budgets.Spendings
			sums.Notes = slices.Concat(sums.Notes, budgets.Notes, budgets.Status.Warnings())
			sums.Losses = append(sums.Losses, budgets.Losses...)
		}
	}
	err = a.write(sums, out)
	if err == nil && printsTable && len(results) > 1 {
		fmt.Fprintln(a.stdout)
		err = a.write(results[1], out)
	}
	if err == nil && alert {
		return exitCode(exitAlert)
	}
	return cmp.Or(err, exitIfMisread(results[len(results)-1]))
}
