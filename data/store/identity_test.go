package store_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

func TestAccountsEndpointsAndTheDemoNeverMix(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd [name]")
	save(openAs(dir, store.Identity{Key: "a", Profile: "prod"}, acme), monthly, 1)
	save(openAs(dir, store.Identity{Key: "b", Profile: "dev"}, data.Account{ID: "1002", Name: "lab"}), monthly, 2)
	save(openAs(dir, store.Identity{Key: "a", Endpoint: "https://bss.test/"}, acme), monthly, 3)
	save(openAs(dir, store.Identity{Key: "a", Demo: true}, acme), monthly, 4)
	save(openAs(dir, store.Identity{Key: "c", Endpoint: "vpc.test"}, data.Account{ID: "1003"}), monthly, 5)
	for who, want := range map[store.Identity]int{
		{Key: "a"}: 1, {Key: "b", Profile: "prod"}: 2, {Key: "a", Endpoint: "bss.test"}: 3, {Key: "a", Demo: true}: 4,
		{Key: "new", Profile: "prod", Account: "1001"}: 0, {Key: "a", Endpoint: "other.test"}: 0,
		{Profile: "prod"}: 1, {Account: "1001"}: 1, {Account: "lab", Profile: "prod"}: 2, {Endpoint: "bss.test"}: 3,
		{Key: "a", Uncertain: true}: 0, {Key: "a", Demo: true, Endpoint: "larger"}: 0,
		{Demo: true}: 4, {Account: "1003"}: 5, {}: 0, {Profile: "typo"}: 0, {Account: "9"}: 0,
	} {
		s := store.Open(dir, who)
		if got, _ := s.Load(monthly); got.Rows.Len() != want {
			t.Errorf("%+v read %d rows, want %d", who, got.Rows.Len(), want)
		}
		_, err := s.Account()
		listsChoices := err != nil && strings.Contains(err.Error(), "1001 acme, 1002 lab")
		if who.Key == "" && want == 0 && !listsChoices {
			t.Errorf("%+v: %v", who, err)
		}
	}
	if _, err := store.Open(t.TempDir(), store.Identity{}).Account(); data.KindOf(err) != data.Unavailable {
		t.Errorf("an empty folder: %v", err)
	}
}

func TestTheSiteIsRemembered(t *testing.T) {
	dir := t.TempDir()
	store.Open(dir, store.Identity{Key: "a", Profile: "prod"}).SetSite("intl")
	for who, want := range map[store.Identity]string{
		{Key: "a"}: "intl", {Key: "rotated", Profile: "prod"}: "intl", {Key: "b"}: "",
	} {
		if got := store.Open(dir, who).Site(); got != want {
			t.Errorf("%+v: %q", who, got)
		}
	}
}

var (
	hourly = data.Request{Set: data.PlanUsage, Month: november + 1, Period: data.Hourly, Resource: data.StorageUnits}
	aged   = data.Request{Set: data.Amortized, Month: november - 11}
)

// fillOnTheDayOfFetching saves six answers, of 0 to 5 rows. The last is narrowed, so it is not kept.
func fillOnTheDayOfFetching(dir string) *store.Store {
	<-time.After(time.Until(fetched))
	s := open(dir)
	overview := data.Request{Set: data.Overview, Month: november - 1}
	narrowed := data.Request{Set: data.Items, Month: november, Narrow: data.Narrow{Product: "ecs"}}
	for i, request := range []data.Request{overview, aged, {Set: data.Balance}, monthly, hourly, narrowed} {
		save(s, request, i)
	}
	return s
}

func TestList(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		s := fillOnTheDayOfFetching(dir)
		if got := s.Months(data.NewMonth(2100, 1)); !slices.Equal(got, []data.Month{november - 11, november, november + 1}) {
			t.Errorf("months %v", got)
		}
		entries := list(t, dir)
		if len(entries) != 5 {
			t.Fatalf("%+v", entries)
		}
		for _, e := range entries {
			want := map[data.Request]int{aged: 1, {Set: data.Balance}: 2, monthly: 3, hourly: 4}[e.Request]
			if e.Rows != want || e.Account != acme || e.Bytes != int64(len(read(t, e.Path))) || !e.Fetched.Equal(fetched) ||
				e.AgedOut != (e.Request == aged) || e.Final != (e.Request != hourly && e.Set != data.Balance) {
				t.Errorf("%+v", e)
			}
		}
	})
}

func TestRemove(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		s := fillOnTheDayOfFetching(dir)
		foreign := []string{filepath.Join(dir, "notes.txt"), filepath.Join(filepath.Dir(monthlyPath(dir)), "mine.parquet"),
			filepath.Join(dir, "source=x/account=y/dataset=sales/month=2026-01/rows.parquet")}
		for _, path := range foreign {
			write(t, path, []byte("mine"))
		}
		s.SaveProgress(hourly, store.Progress{Rows: counting(1)})
		remove(t, dir, slices.DeleteFunc(list(t, dir), func(e store.Entry) bool { return e.AgedOut }))
		entries := list(t, dir)
		if len(entries) != 1 || entries[0].Request != aged {
			t.Fatalf("left %+v", entries)
		}
		for _, path := range foreign {
			if err := os.Remove(path); err != nil {
				t.Error(err)
			}
		}
		if err := store.Remove(dir, entries); err != nil {
			t.Fatal(err)
		}
		if left, _ := os.ReadDir(dir); len(left) != 1 || left[0].Name() != "source=x" {
			t.Errorf("left %v", left)
		}
	})
}
