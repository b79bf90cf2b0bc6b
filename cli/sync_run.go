package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// syncRun fills the cache of each account, side by side. One that fails does not stop the others.
type syncRun struct {
	app      *app
	group    loader.Group
	accounts []*syncedAccount
}

type syncedAccount struct {
	account
	isSecondKey bool            // of an account that an earlier profile syncs
	warned      map[string]bool // by feature or, for the bill's own rows, by cause
}

func (s syncRun) month(ctx context.Context, month data.Month, requests []data.Request) error {
	snapshots, err := s.load(ctx, month, requests)
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for member, synced := range s.accounts {
		if snapshots[member] == nil {
			continue
		}
		synced.Err = s.report(member, month, snapshots[member])
		if named, _ := synced.cache.Account(); synced.Err == nil && named.ID != "" {
			synced.isSecondKey = seen[named.ID]
			seen[named.ID] = true
		}
	}
	return nil
}

// report prints one account's line for a month, or returns why it has none.
func (s syncRun) report(member int, month data.Month, snapshots []data.Snapshot) error {
	if at := slices.IndexFunc(snapshots, stopsSync); at >= 0 {
		return snapshots[at].Err
	}
	rows, kept := 0, 0
	state := report.Final
	for _, snapshot := range snapshots {
		switch {
		case snapshot.Err != nil:
			s.warnOnce(member, snapshot)
		case snapshot.Request.Month == month:
			rows += snapshot.Rows.Len()
			kept++
			if !snapshot.Final {
				state = report.Provisional
			}
		}
	}
	if account, _ := s.accounts[member].cache.Account(); account.ID == "" && rows > 0 {
		cause := data.Say("No reply named the account, so nothing can be cached.")
		return data.Fail(data.Failed, cause, data.Say("Run alicost doctor."))
	}
	look := s.app.look
	line := data.Say("%s: %s rows in %s data sets, %s", month.String(), views.Count(rows), views.Count(kept), look.State(state))
	if len(s.accounts) > 1 {
		line.Profile = s.accounts[member].Profile
	}
	fmt.Fprintln(s.app.stdout, look.Say(line))
	return nil
}

// load returns the snapshots of each account that is still being synced.
func (s syncRun) load(ctx context.Context, month data.Month, requests []data.Request) ([][]data.Snapshot, error) {
	snapshots := make([][]data.Snapshot, len(s.accounts))
	readAll := func(member int, r data.Reader) {
		if synced := s.accounts[member]; synced.Err != nil || synced.isSecondKey {
			return
		}
		snapshots[member] = make([]data.Snapshot, len(requests))
		for i, request := range requests {
			snapshots[member][i] = r.Read(request, data.Want{})
		}
	}
	meter := s.app.newMeter()
	defer meter.clear()
	return snapshots, s.group.SettleEach(ctx, readAll, func(p loader.Progress) {
		meter.announce(p)
		label, fraction := views.Progress(s.app.look, p)
		meter.show(month.String()+" "+label, fraction)
	})
}

// finish waits for the files to be written, and names each account that failed.
func (s syncRun) finish() (err error) {
	for member, synced := range s.accounts {
		failure := synced.Err
		if failure == nil {
			synced.Loader.Close()
			failure = synced.cache.Err()
		}
		if failure == nil {
			continue
		}
		if err != nil {
			s.app.printError(err)
		}
		err = s.group.Blame(member, failure)
	}
	return err
}

// stopsSync holds for a fault in the bill itself, and for a key that may not read it at all.
func stopsSync(s data.Snapshot) bool {
	kind := data.KindOf(s.Err)
	if s.Err == nil || s.Request.Set.IsOptional() {
		return false
	}
	return !kind.IsOutOfReach() || s.Request.Set == data.Overview && kind != data.OutOfRange
}

func (s syncRun) warnOnce(member int, failed data.Snapshot) {
	warned := s.accounts[member].warned
	cause, _, _ := s.app.look.Problem(failed.Err)
	part := cmp.Or(failed.Request.Set.Definition().Feature, cause)
	if !warned[part] && data.KindOf(failed.Err) != data.OutOfRange {
		warned[part] = true
		s.app.warn(s.app.look.Loss(s.group.Blame(member, failed.Err)))
	}
}
