package cli

import (
	"bufio"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/data/store"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

func (a *app) cacheCommand() *cobra.Command {
	var yes bool
	list := &cobra.Command{
		Use:   "list",
		Short: "List what the cache holds",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return a.listCache() },
	}
	clearing := &cobra.Command{
		Use:   "clear",
		Short: "Delete from the cache",
		Long:  "Delete from the cache. Months that the API no longer serves cannot be fetched again, so those need a yes.",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return a.clearCache(yes) },
	}
	clearing.Flags().BoolVar(&yes, "yes", false, "also delete months that the API no longer serves, without asking")
	command := &cobra.Command{
		Use:   "cache list|clear",
		Short: "List or clear the cache",
		Long: "List or clear the cache. " +
			"--month, --account, --profile, --endpoint and --demo narrow what is listed or cleared.",
		Example: "  alicost cache list\n  alicost cache clear --month 2026-03\n  alicost cache clear --demo",
		RunE: func(_ *cobra.Command, args []string) error {
			return errNoChoice(strings.Join(args, " "), []string{"list", "clear"})
		},
	}
	command.AddCommand(list, clearing)
	return command
}

func (a *app) listCache() error {
	entries, _, err := a.chosenCacheFiles()
	if err != nil {
		return err
	}
	look := a.look
	rows := [][]string{{
		look.T("Source"), look.T("Account"), look.T("Data set"), look.T("Month"),
		look.T("Rows"), look.T("Bytes"), look.T("Fetched"), look.T("State"),
	}}
	const rowsColumn, bytesColumn = 4, 5
	bytes := 0
	for _, e := range entries {
		bytes += int(e.Bytes)
		rows = append(rows, a.entryCells(e))
	}
	if len(entries) > 0 {
		a.printAligned(rows, rowsColumn, bytesColumn)
	}
	fmt.Fprintln(a.stdout, look.T("%s files, %s bytes, in %s", views.Count(len(entries)), views.Count(bytes), a.cacheDir()))
	return nil
}

func (a *app) entryCells(e store.Entry) []string {
	var month, fetched string
	if e.Month != 0 {
		month = e.Month.String()
	}
	if !e.Fetched.IsZero() {
		fetched = e.Fetched.In(data.BillingZone).Format("2006-01-02 15:04")
	}
	return []string{
		e.Source, ui.Clean(e.Account.ID), e.Name, month,
		views.Count(e.Rows), views.Count(int(e.Bytes)), fetched, a.entryState(e),
	}
}

func (a *app) entryState(e store.Entry) string {
	switch {
	case e.Damaged:
		return a.look.T("damaged")
	case e.Newer:
		return a.look.T("from a newer release")
	case e.AgedOut:
		return a.look.T("only copy")
	case e.Final:
		return a.look.State(report.Final)
	}
	return a.look.State(report.Provisional)
}

func (a *app) printAligned(rows [][]string, rightAligned ...int) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], ui.Width(cell))
		}
	}
	for _, row := range rows {
		for i, cell := range row {
			if slices.Contains(rightAligned, i) {
				row[i] = ui.Right(cell, widths[i])
			} else {
				row[i] = ui.Left(cell, widths[i])
			}
		}
		fmt.Fprintln(a.stdout, strings.TrimRight(strings.Join(row, "  "), " "))
	}
}

func (a *app) clearCache(yes bool) error {
	entries, leftovers, err := a.chosenCacheFiles()
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Newer })
	if months := agedOutMonths(entries); len(months) > 0 {
		a.warn(a.look.T("The API no longer serves %s. The cache may hold the only copy.", strings.Join(months, ", ")))
		if !yes && !a.confirm(a.look.T("Delete those too? [y/N]")) {
			return data.Fail(data.Failed, data.Say("Nothing was deleted."),
				data.Say("Add --yes to delete them all, or --month to choose."))
		}
	}
	if err := store.RemoveOnly(a.cacheDir(), slices.Concat(entries, leftovers)); err != nil {
		return err
	}
	fmt.Fprintln(a.stdout, a.look.T("Deleted %s files.", views.Count(len(entries))))
	return nil
}

// agedOutMonths returns the months that cannot be fetched again, in order.
func agedOutMonths(entries []store.Entry) []string {
	var months []string
	for _, e := range entries {
		if e.AgedOut && !isDemoEntry(e) {
			months = append(months, e.Month.String())
		}
	}
	slices.Sort(months)
	return slices.Compact(months)
}

// confirm is false off a terminal.
func (a *app) confirm(question string) bool {
	if !isTerminal(os.Stdin) {
		return false
	}
	// The program's own handler would leave ctrl+c waiting for the line's end.
	signal.Reset(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	fmt.Fprint(a.stderr, question+" ")
	answer, _ := bufio.NewReader(os.Stdin).ReadString('\n')
	answer = strings.ToLower(strings.TrimSpace(answer))
	return answer == "y" || answer == "yes"
}
