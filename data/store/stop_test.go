package store_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

func TestAStoppedWriteLeavesTheOldFileAndNoTrace(t *testing.T) {
	dir := t.TempDir()
	s := store.Open(dir, store.Identity{Key: "key"})
	s.SetAccount(data.Account{ID: "1"})
	request := data.Request{Set: data.Instances, Month: 2026 * 12}
	s.Save(request, store.Result{Rows: counting(3), Fetched: time.Now()})
	s.StopWriting()
	s.Save(request, store.Result{Rows: counting(5000), Fetched: time.Now()})

	kept, found := s.Load(request)
	files, _ := filepath.Glob(filepath.Join(dir, "*/*/*/*/*"))
	if !found || kept.Rows.Len() != 3 || len(files) != 1 || s.Err() != nil || len(s.Notices()) > 0 {
		t.Errorf("%d rows in %v, with the error %v", kept.Rows.Len(), files, s.Err())
	}
}
