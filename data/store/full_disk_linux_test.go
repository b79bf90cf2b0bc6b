package store_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// A limit on the size of files fails a write halfway, as a full disk does.
func TestAFullDiskKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	s := open(dir)
	save(s, monthly, 3)
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 64 << 10, Max: limit.Max}); err != nil {
		t.Fatal(err)
	}
	save(s, monthly, 20_000)
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	wantNotice(t, s, "cannot be written")
	got, _ := s.Load(monthly)
	if files, _ := os.ReadDir(filepath.Dir(monthlyPath(dir))); !isCounting(got.Rows, 3) || len(files) != 1 {
		t.Errorf("%d rows, files %v", got.Rows.Len(), files)
	}
}
