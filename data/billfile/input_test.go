package billfile_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
)

func TestAFolderWithOtherFilesInIt(t *testing.T) {
	folder := files{
		"2026/05.zip": files{"bill": clean}.zipped(t), "2026/06.csv": lines(apiHeader, "2026-06,ecs,a,1"),
		"notes.txt": "hello", "package.json": `{"name":"x","Items":[{"a":1}]}`, ".git/config": "x", "~$bill.xlsx": "x",
		"Thumbs.db": "\xd0\xcf\x11\xe0", "memo.docx": files{"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}.zipped(t),
	}.write(t)
	_ = os.Symlink(folder, filepath.Join(folder, "2026", "loop")) // Windows may not allow it
	var done, total int64
	source, err := billfile.Open(t.Context(), []string{folder}, billfile.Options{Now: today(), Progress: func(now, all int64) {
		if now <= done || now > all {
			t.Errorf("progress went from %d to %d of %d", done, now, all)
		}
		done, total = now, all
	}})
	must(t, err)
	wantTotal(t, source, ofMay(data.Overview), 2, "1234.25")
	wantNotice(t, source, "notes.txt", "not a bill")
	wantNotice(t, source, "package.json", "not a bill")
	wantUnavailable(t, source, data.Request{Set: data.Overview, Month: november}, "2026-05..2026-06")
	if notices := source.Notices(); done == 0 || done != total || len(notices) != 5 {
		t.Errorf("read %d of %d, with %v", done, total, notices)
	}

	_, err = billfile.Open(t.Context(), []string{filepath.Join(folder, "absent")}, billfile.Options{})
	wantError(t, err, data.Failed, "Cannot read", "absent")
}

func openStdin(ctx context.Context, stdin io.Reader) (*billfile.Source, error) {
	return billfile.Open(ctx, []string{"-"}, billfile.Options{Stdin: stdin, Month: may, Now: today()})
}

func TestStandardInput(t *testing.T) {
	reply := saved("", instance("a", "1234"), instance("b", "0.25"))
	for _, content := range []string{clean, workbook(t, false), files{"a": clean}.zipped(t), reply} {
		source, err := openStdin(t.Context(), iotest.OneByteReader(strings.NewReader(content)))
		must(t, err)
		wantTotal(t, source, ofMay(data.Instances), 2, "1234.25")
	}
	_, err := openStdin(t.Context(), io.MultiReader(strings.NewReader(clean), iotest.ErrReader(io.ErrUnexpectedEOF)))
	wantError(t, err, data.Failed, "stdin", "cut short")
}

func TestCancellingEndsTheWaitForInput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		silent, writer := io.Pipe()
		defer writer.Close()
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			synctest.Wait()
			cancel()
		}()
		if _, err := openStdin(ctx, silent); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestRowsAcrossBufferEdges(t *testing.T) {
	// The row's length is odd, so that every byte of it meets an edge in time.
	const row, count = "2026-05,\"e\"\"c\",\"云\r\n器\",0.01\r\n", 70_000
	table := wantTotal(t, files{"a": lines(apiHeader) + strings.Repeat(row, count)}.open(t), ofMay(data.Instances), count, "700")
	products, instances := table.Texts(data.ProductCode), table.Texts(data.InstanceID)
	if products.Distinct() != 2 || instances.Distinct() != 2 || products.At(0) != `e"c` {
		t.Error("equal cells were read differently")
	}
}

// endless repeats a byte for ever, so only a limit can end a test that reads it.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte{byte(e)}, len(p))), nil
}

func TestLimits(t *testing.T) {
	forever := func(start string, b byte) io.Reader { return io.MultiReader(strings.NewReader(start), endless(b)) }
	nested := clean
	for range 5 {
		nested = gzipped(t, nested)
	}
	zeros := gzipped(t, strings.Repeat("\x00", 4<<20))
	paddedTar := gzipped(t, tarred(t, "a", "")) + strings.Repeat(zeros, 80)
	var huge bytes.Buffer
	archive := zip.NewWriter(&huge)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "a.csv", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	must(t, errors.Join(err, archive.Close()))
	sheet := func(xml string) io.Reader { return strings.NewReader(files{"xl/workbook.xml": xml}.zipped(t)) }

	for name, test := range map[string]struct {
		stdin io.Reader
		word  string
	}{
		"line":          {forever(clean, 'x'), "stdin:4: the line or value is longer than 4 MiB"},
		"blank lines":   {forever(clean, '\n'), "blank lines"},
		"JSON string":   {forever(`{"Items":[{"Tag":"`, 'x'), "longer than 4 MiB"},
		"JSON space":    {forever(`{"Items":[`, ' '), "longer than 4 MiB"},
		"JSON depth":    {forever(`{"a":`, '['), "more than 64 levels"},
		"depth in row":  {forever(`{"Items":[{"a":`, '['), "depth"},
		"XML depth":     {sheet(strings.Repeat("<a>", 100)), "more than 64 levels"},
		"XML text":      {sheet("<a>" + strings.Repeat("x", 5<<20)), "longer than 4 MiB"},
		"archives":      {strings.NewReader(nested), "more than 4 levels"},
		"declared size": {&huge, "unpacks to more than 256 MiB"},
		"gzip":          {strings.NewReader(paddedTar), "unpacks to more than 256 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := openStdin(t.Context(), test.stdin)
			wantError(t, err, data.Failed, test.word)
		})
	}
}
