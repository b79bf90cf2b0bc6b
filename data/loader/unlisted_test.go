package loader_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/store"
)

var packages = data.Request{Set: data.Packages}

// holding lists packages that expire in ten days. As with the service, only the bill names the account.
type holding []string

func (h holding) Fetch(_ context.Context, request data.Request, _ string) (data.Page, error) {
	var b data.Builder
	if request != packages {
		return data.Page{Rows: b.Table(), Account: data.Account{ID: "1"}}, nil
	}
	for _, id := range h {
		b.SetText(data.InstanceID, id)
		b.SetText(data.ExpiryTime, today.AddDate(0, 0, 10).Format(time.RFC3339))
		b.EndRow()
	}
	return data.Page{Rows: b.Table(), Total: len(h)}, nil
}

func wantPackages(t *testing.T, l *loader.Loader, want string) {
	t.Helper()
	// The list comes first, so a new key fetches it before the cache is open to it.
	settle(t, l, packages)
	settle(t, l, overview)
	rows := settle(t, l, packages).Rows
	l.Close()
	var got []string
	for row := range rows.Len() {
		got = append(got, rows.Text(data.InstanceID, row)+rows.Text(data.Status, row))
	}
	if slices.Sort(got); strings.Join(got, " ") != want {
		t.Errorf("the packages are %q, want %q", got, want)
	}
}

func TestAPackageThatLeavesTheListIsKeptUntilItExpires(t *testing.T) {
	for name, refresh := range refreshWays {
		t.Run(name, func(t *testing.T) {
			onFakeClock(t, func(t *testing.T) {
				dir := t.TempDir()
				for _, step := range []struct {
					listed holding
					want   string
				}{
					{holding{"a", "b"}, "a b"},
					{holding{"a", "a"}, "a a b"}, // pages that overlap do not show that b has left
					{holding{"a"}, "a bUnlisted"},
					{nil, "aUnlisted bUnlisted"},
					{holding{"b"}, "aUnlisted b"},
					{nil, ""},
				} {
					wantPackages(t, refresh(t, step.listed, dir, packages), step.want)
					offline := cacheIn(dir)
					offline.Offline = true
					wantPackages(t, start(t, nil, offline), step.want)
					pass(2 * 24 * time.Hour)
				}
			})
		})
	}
}

func TestANewKeyKeepsWhatTheAccountsCacheRemembers(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		wantPackages(t, start(t, holding{"a"}, cacheIn(dir)), "a")
		pass(24 * time.Hour)
		wantPackages(t, start(t, holding{}, loader.Options{Store: store.Open(dir, store.Identity{Key: "new"})}), "aUnlisted")
		wantPackages(t, start(t, holding{}, cacheIn(dir)), "aUnlisted")
	})
}
