package billfile_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
)

const (
	may      = data.Month(2026*12 + 4)
	november = may + 6
)

// files maps names to content.
type files map[string]string

func today() time.Time { return time.Date(2026, time.December, 20, 12, 0, 0, 0, data.BillingZone) }

func (f files) write(t testing.TB) (folder string) {
	t.Helper()
	folder = t.TempDir()
	for name, content := range f {
		path := filepath.Join(folder, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(content), 0o600))
	}
	return folder
}

// try opens each file by its own path, in the order of their names.
func (f files) try(t testing.TB, month data.Month) (*billfile.Source, error) {
	t.Helper()
	folder := f.write(t)
	var paths []string
	for _, name := range slices.Sorted(maps.Keys(f)) {
		paths = append(paths, filepath.Join(folder, name))
	}
	return billfile.Open(t.Context(), paths, billfile.Options{Month: month, Now: today()})
}

func (f files) open(t testing.TB) *billfile.Source {
	t.Helper()
	source, err := f.try(t, 0)
	must(t, err)
	return source
}

func (f files) zipped(t testing.TB) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		member, err := archive.Create(name)
		must(t, err)
		_, err = member.Write([]byte(f[name]))
		must(t, err)
	}
	must(t, archive.Close())
	return packed.String()
}

func tarred(t testing.TB, name, content string) string {
	var packed bytes.Buffer
	archive := tar.NewWriter(&packed)
	must(t, archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
	_, err := archive.Write([]byte(content))
	must(t, err)
	must(t, archive.Close())
	return packed.String()
}

func gzipped(t testing.TB, content string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write([]byte(content))
	must(t, err)
	must(t, writer.Close())
	return packed.String()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fetch(t testing.TB, source *billfile.Source, request data.Request) data.Page {
	t.Helper()
	page, err := source.Fetch(t.Context(), request, "")
	must(t, err)
	return page
}

func ofMay(set data.Dataset) data.Request { return data.Request{Set: set, Month: may} }

func daily(request data.Request) data.Request {
	request.Period = data.Daily
	return request
}

func wantTotal(t testing.TB, source *billfile.Source, request data.Request, rows int, amount string) *data.Table {
	t.Helper()
	page := fetch(t, source, request)
	got := page.Rows.Sum(request.Set.Amount()).String()
	if got != amount || page.Rows.Len() != rows || page.Total != rows || page.Next != "" {
		t.Errorf("%s %s: %d rows of %s, want %d of %s; notices: %v",
			request.Set, request.Month, page.Rows.Len(), got, rows, amount, source.Notices())
	}
	return page.Rows
}

func cell(table *data.Table, f data.Field, row int) string {
	if f.IsNumber() {
		return table.Number(f, row).String()
	}
	return table.Text(f, row)
}

func wantRow(t testing.TB, table *data.Table, row int, want map[data.Field]string) {
	t.Helper()
	for f, text := range want {
		if got := cell(table, f, row); got != text || !table.Has(f) {
			t.Errorf("row %d: %s is %q (present: %t), want %q", row, f, got, table.Has(f), text)
		}
	}
}

func wantError(t testing.TB, err error, kind data.Kind, words ...string) {
	t.Helper()
	if err == nil || data.KindOf(err) != kind || !containsAll(err.Error(), words) {
		t.Errorf("got %v (kind %d), want kind %d with %q", err, data.KindOf(err), kind, words)
	}
}

func wantUnavailable(t testing.TB, source *billfile.Source, request data.Request, words ...string) {
	t.Helper()
	_, err := source.Fetch(t.Context(), request, "")
	wantError(t, err, data.Unavailable, words...)
}

// wantNotice looks for one notice that has the words in this order.
func wantNotice(t testing.TB, source *billfile.Source, words ...string) {
	t.Helper()
	if !slices.ContainsFunc(source.Notices(), func(p data.Phrase) bool { return containsAll(p.String(), words) }) {
		t.Errorf("no notice has %q: %v", words, source.Notices())
	}
}

func containsAll(text string, words []string) bool {
	for _, word := range words {
		var found bool
		_, text, found = strings.Cut(text, word)
		if !found {
			return false
		}
	}
	return true
}

func lines(texts ...string) string { return strings.Join(texts, "\n") + "\n" }
