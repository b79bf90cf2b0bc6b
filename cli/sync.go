package cli

import (
	"cmp"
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
	a.warnAll(session.Notices)
	run := syncRun{app: a, loader: session.Loader, cache: cache, warned: map[string]bool{}}
	for _, month := range slices.Backward(span.Months()) {
		if err := run.month(ctx, month, syncRequests(month, span, daily)); err != nil {
			return err
		}
	}
	session.Loader.Close()
	return cache.Err()
}

type syncRun struct {
	app    *app
	loader *loader.Loader
	cache  *store.Store
	warned map[string]bool // by feature or, for the bill's own rows, by cause
}

func (s syncRun) month(ctx context.Context, month data.Month, requests []data.Request) error {
	snapshots, err := s.load(ctx, month, requests)
	if err != nil {
		return err
	}
	if at := slices.IndexFunc(snapshots, stopsSync); at >= 0 {
		return snapshots[at].Err
	}
	rows, kept := 0, 0
	state := report.Final
	for _, snapshot := range snapshots {
		switch {
		case snapshot.Err != nil:
			s.warnOnce(snapshot)
		case snapshot.Request.Month == month:
			rows += snapshot.Rows.Len()
			kept++
			if !snapshot.Final {
				state = report.Provisional
			}
		}
	}
	if account, _ := s.cache.Account(); account.ID == "" && rows > 0 {
		cause := data.Say("No reply named the account, so nothing can be cached.")
		return data.Fail(data.Failed, cause, data.Say("Run alicost doctor."))
	}
	look := s.app.look
	line := look.T("%s: %s rows in %s data sets, %s", month.String(), views.Count(rows), views.Count(kept), look.State(state))
	fmt.Fprintln(s.app.stdout, line)
	return nil
}

func (s syncRun) load(ctx context.Context, month data.Month, requests []data.Request) ([]data.Snapshot, error) {
	snapshots := make([]data.Snapshot, len(requests))
	readAll := func(r data.Reader) {
		for i, request := range requests {
			snapshots[i] = r.Read(request, data.Want{})
		}
	}
	meter := s.app.newMeter()
	defer meter.clear()
	return snapshots, s.loader.Settle(ctx, readAll, func(p loader.Progress) {
		meter.announce(p)
		label, fraction := views.Progress(s.app.look, p)
		meter.show(month.String()+" "+label, fraction)
	})
}

// stopsSync holds for a fault in the bill itself, and for a key that may not read it at all.
func stopsSync(s data.Snapshot) bool {
	kind := data.KindOf(s.Err)
	if s.Err == nil || s.Request.Set.IsOptional() {
		return false
	}
	return !kind.IsOutOfReach() || s.Request.Set == data.Overview && kind != data.OutOfRange
}

func (s syncRun) warnOnce(failed data.Snapshot) {
	cause, _, _ := s.app.look.Problem(failed.Err)
	part := cmp.Or(failed.Request.Set.Definition().Feature, cause)
	if !s.warned[part] && data.KindOf(failed.Err) != data.OutOfRange {
		s.warned[part] = true
		s.app.warn(s.app.look.Loss(failed.Err))
	}
}
