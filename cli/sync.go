package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/data/store"
	"github.com/alicost/alicost/views"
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

// monthRequests lists what the views read of one month.
func monthRequests(month data.Month, daily bool) []data.Request {
	var requests []data.Request
	add := func(set data.Dataset, period data.Period, resource data.Resource) {
		requests = append(requests, data.Request{Set: set, Month: month, Period: period, Resource: resource})
	}
	for _, set := range []data.Dataset{data.Overview, data.Settlements, data.Instances, data.Items, data.SplitItems, data.Amortized,
		data.AmortizedBill, data.SavingsTotal, data.SavingsCoverage} {
		add(set, data.Monthly, "")
	}
	add(data.AccountBill, data.Daily, "")
	for _, period := range []data.Period{data.Monthly, data.Daily, data.Hourly} {
		add(data.PlanUsage, period, data.ReservedInstances)
		add(data.PlanUsage, period, data.StorageUnits)
		add(data.SavingsUsage, period, "")
	}
	for _, resource := range []data.Resource{data.ReservedInstances, data.StorageUnits} {
		add(data.Coverage, data.Monthly, resource)
		add(data.CoverageTotal, data.Monthly, resource)
	}
	if daily {
		add(data.Items, data.Daily, "")
	}
	return requests
}

// isBill tells the bill itself from what an account may not have at all.
func isBill(set data.Dataset) bool {
	return slices.Contains([]data.Dataset{data.Overview, data.Settlements, data.Instances, data.Items}, set)
}

func (a *app) sync(ctx context.Context, span data.Span, daily bool) error {
	if a.options.offline || len(a.options.files) > 0 {
		return data.Fail(data.BadInput, data.Say("sync needs the service."), data.Say("Leave out --offline and --file."))
	}
	session, cache, err := a.openSession(ctx, a.options)
	if err != nil {
		return err
	}
	if cache == nil {
		return errNoCacheDir()
	}
	if err := store.Probe(a.cacheDir()); err != nil {
		return err
	}
	warned := map[string]bool{}
	for _, month := range slices.Backward(span.Months()) {
		requests := monthRequests(month, daily)
		if month == span.Last {
			// The bill's trend and the balance are on the first screen.
			requests = append(requests, data.Request{Set: data.Balance})
			for back := range data.Month(report.TrendMonths) {
				if month-back < span.First {
					requests = append(requests, data.Request{Set: data.Overview, Month: month - back})
				}
			}
		}
		if err := a.syncMonth(ctx, session.Loader, cache, month, requests, warned); err != nil {
			return err
		}
	}
	session.Loader.Close()
	return cache.Err()
}

func (a *app) syncMonth(ctx context.Context, from *loader.Loader, cache *store.Store, month data.Month, requests []data.Request, warned map[string]bool) error {
	snapshots, meter := make([]data.Snapshot, len(requests)), a.newMeter()
	err := from.Settle(ctx, func(r data.Reader) {
		for i, request := range requests {
			snapshots[i] = r.Read(request, data.Want{})
		}
	}, func(p loader.Progress) {
		label, fraction := views.Progress(a.look, p)
		meter.show(month.String()+" "+label, fraction)
	})
	if meter.clear(); err != nil {
		return err
	}
	rows, kept, state := 0, 0, report.Final
	for _, s := range snapshots {
		switch kind := data.KindOf(s.Err); {
		case s.Err == nil && s.Request.Month == month:
			if rows, kept = rows+s.Rows.Len(), kept+1; !s.Final {
				state = report.Provisional
			}
		case s.Err == nil, kind == data.OutOfRange:
		case s.Request.Set == data.Overview && kind == data.Denied,
			!kind.IsOutOfReach() && (isBill(s.Request.Set) || !data.IsRefusal(s.Err)):
			return s.Err
		case !warned[a.look.Sentence(s.Err)]:
			warned[a.look.Sentence(s.Err)] = true
			a.warnOfLoss(s.Err)
		}
	}
	if account, _ := cache.Account(); account.ID == "" && rows > 0 {
		return data.Fail(data.Failed, data.Say("No reply named the account, so nothing can be cached."), data.Say("Run alicost doctor."))
	}
	fmt.Fprintln(a.stdout, a.look.T("%s: %s rows in %s data sets, %s", month.String(), views.Count(rows), views.Count(kept), a.look.State(state)))
	return nil
}
