package cli

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/data/store"
)

func (a *app) syncCommand() *cobra.Command {
	var months int
	var daily bool
	command := &cobra.Command{
		Use:   "sync",
		Short: "Fill the cache, for speed, for --offline, and to keep months that the API drops",
		Long: `Fetch what the views show for the latest months, or for --month. What is cached and final is not
fetched again, and an interrupted run resumes. Off a terminal it prints one line a month.`,
		Example: `  alicost sync --months 18
  alicost sync --month last --daily`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			span := a.settings.start.Span
			if months < 1 || months > 120 {
				return a.outOfRange("months", "1..120")
			}
			if span.Last == 0 {
				span.Last = data.MonthOf(time.Now())
			}
			if span.First == 0 || command.Flags().Changed("months") {
				span.First = span.Last - data.Month(months) + 1
			}
			return a.sync(command.Context(), span, daily)
		},
	}
	command.Flags().IntVar(&months, "months", 3, "fetch the latest `N` months")
	command.Flags().BoolVar(&daily, "daily", false, "also fetch billing items day by day, which is 30 times the rows")
	return command
}

// syncRequests lists what the views read of one month. The latest month also
// takes what has no month, and the bill's trend.
func syncRequests(month data.Month, span data.Span, daily bool) []data.Request {
	var requests []data.Request
	for _, set := range data.Datasets() {
		switch {
		case set.HasMonth():
			requests = append(requests, requestsOf(set, month, daily)...)
		case month == span.Last:
			requests = append(requests, requestsOf(set, 0, daily)...)
		}
	}
	for earlier := span.Last - report.TrendMonths + 1; month == span.Last && earlier < span.First; earlier++ {
		requests = append(requests, data.Request{Set: data.Overview, Month: earlier})
	}
	return requests
}

func requestsOf(set data.Dataset, month data.Month, daily bool) []data.Request {
	definition := set.Definition()
	periods := definition.Synced
	resources := definition.Resources
	if daily {
		periods = slices.Concat(periods, definition.SyncedDaily)
	}
	if len(resources) == 0 {
		resources = []data.Resource{""}
	}
	var requests []data.Request
	for _, period := range periods {
		for _, resource := range resources {
			requests = append(requests, data.Request{Set: set, Month: month, Period: period, Resource: resource})
		}
	}
	return requests
}

func (a *app) sync(ctx context.Context, span data.Span, daily bool) error {
	if a.options.offline || len(a.options.files) > 0 {
		return data.Fail(data.BadInput, data.Say("sync needs the service."), data.Say("Leave out --offline and --file."))
	}
	session, accounts, err := a.openSession(ctx, a.options)
	if err != nil {
		return err
	}
	if a.cacheDir() == "" {
		return errNoCacheDir()
	}
	if err := store.Probe(a.cacheDir()); err != nil {
		return err
	}
	a.warnAll(session.Notices)
	run := syncRun{app: a, group: session.Group}
	for _, opened := range accounts {
		run.accounts = append(run.accounts, &syncedAccount{account: opened, warned: map[string]bool{}})
	}
	for _, month := range slices.Backward(span.Months()) {
		if err := run.month(ctx, month, syncRequests(month, span, daily)); err != nil {
			return err
		}
	}
	return run.finish()
}
