package store_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

func list(t *testing.T, dir string) []store.Entry {
	t.Helper()
	entries, err := store.List(dir)
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func remove(t *testing.T, dir string, entries ...[]store.Entry) {
	t.Helper()
	if err := store.RemoveOnly(dir, slices.Concat(entries...)); err != nil {
		t.Fatal(err)
	}
}

func writeOld(t *testing.T, path string) {
	t.Helper()
	write(t, path, nil)
	if err := os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour)); err != nil {
		t.Fatal(err)
	}
}

func TestRemoveDeletesOnlyTheEntriesItIsGiven(t *testing.T) {
	dir := t.TempDir()
	s := open(dir)
	save(s, monthly, 3)
	s.SaveProgress(monthly, store.Progress{Rows: counting(1)})
	s.SaveProgress(data.Request{Set: data.Items, Month: november}, store.Progress{Rows: counting(1)})
	folder := filepath.Dir(monthlyPath(dir))
	write(t, filepath.Join(folder, "rows.damaged"), nil)
	for _, place := range []string{folder, filepath.Join(dir, "source=aliyun"), dir} {
		writeOld(t, filepath.Join(place, ".alicost-1.tmp"))
	}
	if err := os.Mkdir(filepath.Join(folder, "..", "month=2026-01"), 0o700); err != nil {
		t.Fatal(err)
	}
	// Two unfinished loads, one file set aside, three abandoned, an empty folder and the key's record.
	leftovers := store.Leftovers(dir)
	if len(leftovers) != 8 {
		t.Fatalf("%+v", leftovers)
	}

	remove(t, dir)
	remove(t, dir, list(t, dir))
	if len(list(t, dir)) != 0 {
		t.Error("the whole file is still there")
	}
	for i := range leftovers {
		if got := store.Leftovers(dir); !slices.Equal(got, leftovers[i:]) {
			t.Fatalf("after %d leftovers were removed: %+v", i, got)
		}
		remove(t, dir, leftovers[i:i+1])
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestRemoveSparesFilesThatAreNotItsOwnOrAreBeingWritten(t *testing.T) {
	dir := t.TempDir()
	save(open(dir), monthly, 3)
	var spared []store.Entry
	for _, path := range []string{
		filepath.Join(dir, "notes.txt"),
		filepath.Join(filepath.Dir(monthlyPath(dir)), ".alicost-1.tmp"),
		filepath.Join(dir, "source=x/account=y/dataset=sales/month=2026-01/rows.damaged"),
	} {
		write(t, path, nil)
		spared = append(spared, store.Entry{Path: path})
	}
	remove(t, dir, list(t, dir), store.Leftovers(dir), spared)
	for _, entry := range spared {
		if _, err := os.Stat(entry.Path); err != nil {
			t.Error(err)
		}
	}
}

func TestARecordStaysWhileItsAccountHasRows(t *testing.T) {
	dir := t.TempDir()
	save(open(dir), monthly, 3)
	newer := bytes.Replace(read(t, monthlyPath(dir)), []byte(`"alicost_format":1`), []byte(`"alicost_format":2`), 1)
	write(t, monthlyPath(dir), newer)
	remove(t, dir, list(t, dir), store.Leftovers(dir))
	if got, _ := store.Open(dir, store.Identity{Key: "key"}).Account(); got != acme {
		t.Errorf("the key now belongs to %+v", got)
	}
}

func TestAProfileNamesItsAccountWithoutAnyRows(t *testing.T) {
	dir := t.TempDir()
	for who, id := range map[store.Identity]string{
		{Key: "a", Profile: "prod"}:                      "1",
		{Key: "a", Profile: "prod", Endpoint: "a.test"}:  "2",
		{Key: "b", Profile: "inner", Endpoint: "a.test"}: "3",
		{Key: "c", Profile: "twice", Endpoint: "a.test"}: "4",
		{Key: "c", Profile: "twice", Endpoint: "b.test"}: "5",
	} {
		openAs(dir, who, data.Account{ID: id})
	}
	for who, want := range map[store.Identity]string{
		{Profile: "prod"}:                      "1",
		{Profile: "prod", Endpoint: "a.test"}:  "2",
		{Profile: "inner"}:                     "3",
		{Profile: "inner", Endpoint: "b.test"}: "",
		{Profile: "twice"}:                     "",
		{Profile: "typo"}:                      "",
	} {
		if got := store.ProfileAccount(dir, who); got != want {
			t.Errorf("%+v: account %q, want %q", who, got, want)
		}
	}
}
