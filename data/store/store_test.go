package store_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

var (
	november = data.NewMonth(2026, time.November)
	monthly  = data.Request{Set: data.Instances, Month: november}
	fetched  = (november + 1).Day(20)
	acme     = data.Account{ID: "1001", Name: "acme"}
)

func openAs(dir string, who store.Identity, account data.Account) *store.Store {
	s := store.Open(dir, who)
	s.SetAccount(account)
	return s
}

func open(dir string) *store.Store { return openAs(dir, store.Identity{Key: "key"}, acme) }

// counting holds the amounts 1 to n.
func counting(n int) *data.Table {
	var b data.Builder
	for i := 1; i <= n; i++ {
		b.SetText(data.InstanceID, "i-"+strconv.Itoa(i))
		b.SetNumber(data.PretaxAmount, data.Whole(int64(i)))
		b.EndRow()
	}
	return b.Table()
}

func isCounting(rows *data.Table, n int) bool {
	return rows.Len() == n && rows.Sum(data.PretaxAmount) == data.Whole(int64(n*(n+1)/2))
}

func save(s *store.Store, request data.Request, n int) {
	s.Save(request, store.Result{Rows: counting(n), Fetched: fetched})
}

func monthlyPath(dir string) string {
	return filepath.Join(dir, "source=aliyun/account=1001/dataset=instances/month=2026-11/rows.parquet")
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	contents, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func write(t *testing.T, path string, contents []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, contents, 0o600); err != nil {
		t.Fatal(err)
	}
}

func wantNotice(t *testing.T, s *store.Store, words string) {
	t.Helper()
	if notices := s.Notices(); len(notices) != 1 || !strings.Contains(notices[0].String(), words) {
		t.Fatalf("notices %v, want one with %q", notices, words)
	}
}

func TestEveryCellComesBack(t *testing.T) {
	s := open(t.TempDir())
	text := rapid.OneOf(rapid.SampledFrom([]string{"", "华东1（杭州）", `{"alicost_format":9}`}), rapid.String())
	amount := rapid.Custom(func(t *rapid.T) data.Money {
		units := data.FromUnits(rapid.Int64().Draw(t, "units"))
		return units.Times(rapid.SampledFrom([]int64{0, 1, 1, 1_000_000}).Draw(t, "factor"))
	})
	rapid.Check(t, func(t *rapid.T) {
		var b data.Builder
		for range rapid.IntRange(1, 12).Draw(t, "runs") {
			tag := text.Draw(t, "tag")
			tax := amount.Draw(t, "tax")
			for range rapid.SampledFrom([]int{1, 1, 1, 300}).Draw(t, "length") {
				b.SetText(data.Tag, tag)
				b.SetText(data.Zone, "")
				b.SetText(data.InstanceID, strconv.Itoa(b.Len()))
				b.SetNumber(data.PretaxAmount, tax.Neg())
				b.SetNumber(data.Tax, tax)
				b.EndRow()
			}
		}
		want := b.Table()
		s.Save(monthly, store.Result{Rows: want, Fetched: fetched})
		got, ok := s.Load(monthly)
		if !ok || got.Rows.Len() != want.Len() || !slices.Equal(got.Rows.Fields(), want.Fields()) ||
			!got.Fetched.Equal(fetched) || got.Account != acme {
			t.Fatalf("%+v, %v", got, s.Notices())
		}
		for _, f := range want.Fields() {
			for row := range want.Len() {
				if got.Rows.Text(f, row) != want.Text(f, row) || got.Rows.Number(f, row) != want.Number(f, row) {
					t.Fatalf("%s differs in row %d", f, row)
				}
			}
		}
	})
}

func TestNoRowsAndManyPagesComeBack(t *testing.T) {
	for _, n := range []int{0, 70_000} {
		s := open(t.TempDir())
		save(s, monthly, n)
		got, ok := s.Load(monthly)
		if !ok || !isCounting(got.Rows, n) || n > 0 && got.Rows.Text(data.InstanceID, n-1) != "i-70000" {
			t.Errorf("%d of %d rows, %v", got.Rows.Len(), n, s.Notices())
		}
	}
}

// The fixture was written by the first release, and must never be regenerated.
func TestFormatOneStillOpens(t *testing.T) {
	dir := t.TempDir()
	write(t, monthlyPath(dir), read(t, "testdata/format-1.parquet"))
	got, ok := store.Open(dir, store.Identity{}).Load(monthly)
	if !ok || got.Account != acme || !got.Fetched.Equal(fetched) || got.Rows.Len() != 3 {
		t.Fatalf("%+v", got)
	}
	for row, want := range [][3]string{
		{"i-1", "华东1（杭州）", "1234567.89"},
		{"", "华东1（杭州）", "-0.3955929096"},
		{"a;b", "", "999999999999999.9999999999"},
	} {
		cells := [3]string{
			got.Rows.Text(data.InstanceID, row),
			got.Rows.Text(data.Region, row),
			got.Rows.Number(data.PretaxAmount, row).String(),
		}
		if cells != want {
			t.Errorf("row %d is %q", row, cells)
		}
	}
}

func TestNoFlippedByteAndNoTruncationGoesUnnoticed(t *testing.T) {
	dir := t.TempDir()
	s := open(dir)
	path := monthlyPath(dir)
	save(s, monthly, 3)
	whole := read(t, path)
	for at := range whole {
		flipped := bytes.Clone(whole)
		flipped[at] ^= 1 << (at % 8)
		for _, contents := range [][]byte{flipped, whole[:at]} {
			write(t, path, contents)
			if got, ok := s.Load(monthly); ok {
				t.Fatalf("damage at byte %d of %d read as %d rows", at, len(contents), got.Rows.Len())
			}
		}
	}
}

func TestADamagedOrMisplacedFileIsSetAside(t *testing.T) {
	dir := t.TempDir()
	save(open(dir), monthly, 3)
	november := read(t, monthlyPath(dir))
	path := strings.Replace(monthlyPath(dir), "2026-11", "2026-10", 1)
	october := data.Request{Set: data.Instances, Month: monthly.Month - 1}
	for _, contents := range [][]byte{[]byte("PAR1"), november} {
		s := open(dir)
		write(t, path, contents)
		if _, ok := s.Load(october); ok || !bytes.Equal(read(t, filepath.Join(filepath.Dir(path), "rows.damaged")), contents) {
			t.Error("not set aside")
		}
		wantNotice(t, s, path)
	}
}

func TestANewerFormatIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	s := open(dir)
	path := monthlyPath(dir)
	save(s, monthly, 3)
	newer := bytes.Replace(read(t, path), []byte(`"alicost_format":1`), []byte(`"alicost_format":2`), 1)
	write(t, path, newer)
	_, ok := s.Load(monthly)
	save(s, monthly, 4)
	entries, _ := store.List(dir)
	if err := store.Remove(dir, entries); err != nil || ok || !entries[0].Newer || !bytes.Equal(read(t, path), newer) {
		t.Errorf("read %t, listed %+v, %v", ok, entries, err)
	}
	wantNotice(t, s, "newer alicost")
}

func TestAPastMonthIsNeverOverwrittenWithNothing(t *testing.T) {
	s := open(t.TempDir())
	save(s, monthly, 3)
	save(s, monthly, 0)
	if got, _ := s.Load(monthly); !isCounting(got.Rows, 3) {
		t.Errorf("%d rows", got.Rows.Len())
	}
}

func TestFilesAreForTheUserAloneAndHoldNoKey(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no modes")
	}
	dir := filepath.Join(t.TempDir(), "new", "cache")
	s := openAs(dir, store.Identity{Key: "fingerprint", Profile: "prod"}, data.Account{ID: "../../x"})
	save(s, monthly, 3)
	s.SaveProgress(monthly, store.Progress{Rows: counting(1)})
	files := 0
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		info, err := entry.Info()
		want := fs.ModeDir | 0o700
		if !entry.IsDir() {
			files++
			want = 0o600
			if strings.Contains(path+string(read(t, path)), "fingerprint") {
				t.Errorf("%s holds the key", path)
			}
		}
		if info.Mode() != want {
			t.Errorf("%s is %s", path, info.Mode())
		}
		return err
	})
	if err != nil || files != 4 {
		t.Errorf("%d files inside the folder, %v", files, err)
	}
}

func TestAFolderThatCannotBeWrittenIsOneNotice(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	write(t, file, nil)
	s := open(filepath.Join(file, "cache"))
	save(s, monthly, 3)
	wantNotice(t, s, "cannot be written")
	if s.Err() == nil || store.Probe(filepath.Join(file, "cache")) == nil || store.Probe(t.TempDir()) != nil {
		t.Error("the probe or Err is wrong")
	}
}

func TestWritersSideBySideNeverShowAReaderPartOfAFile(t *testing.T) {
	dir := t.TempDir()
	save(open(dir), monthly, 100)
	var processes sync.WaitGroup
	for _, n := range []int{100, 2000} {
		processes.Go(func() {
			s := open(dir)
			for range 15 {
				save(s, monthly, n)
				if got, _ := s.Load(monthly); !isCounting(got.Rows, 100) && !isCounting(got.Rows, 2000) {
					t.Errorf("%d rows, %v", got.Rows.Len(), s.Notices())
				}
			}
		})
	}
	processes.Wait()
}

func TestProgressIsUsableUpToAnyChunk(t *testing.T) {
	dir := t.TempDir()
	s := open(dir)
	step := func(mark store.Mark, rows int) store.Mark {
		plan := []byte(strconv.Itoa(rows))
		return s.SaveProgress(monthly, store.Progress{Rows: counting(rows), Started: fetched, Plan: plan, Mark: mark})
	}
	want := func(rows int) {
		t.Helper()
		p, _ := s.LoadProgress(monthly, &data.Builder{}, fetched.Equal)
		if _, whole := s.Load(monthly); whole || !isCounting(p.Rows, rows) || string(p.Plan) != strconv.Itoa(rows) {
			t.Fatalf("%d rows with plan %s, want %d", p.Rows.Len(), p.Plan, rows)
		}
	}
	fork := step(store.Mark{}, 10)
	mine := step(fork, 20)
	want(20)
	theirs := step(fork, 15) // another process, from the same chunk
	step(mine, 30)
	want(15)
	step(theirs, 25)
	want(25)
	chunks, _ := filepath.Glob(filepath.Join(filepath.Dir(monthlyPath(dir)), "*.part"))
	for _, chunk := range chunks {
		if !strings.Contains(chunk, "first") {
			write(t, chunk, read(t, chunk)[1:])
		}
	}
	want(10)
}
