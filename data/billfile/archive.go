package billfile

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// stream is the content of a file, or of a member of an archive.
type stream struct {
	name   string
	reader io.Reader
	random *io.SectionReader // nil unless the content is a file on disk
	depth  int               // archives around it
}

// read tells the container by its first bytes, as OSS names files without extensions.
func (r *reading) read(file stream) error {
	if file.depth > maxArchiveDepth {
		return tooDeep(file.name, maxArchiveDepth)
	}
	buffered := bufio.NewReaderSize(file.reader, 64<<10)
	file.reader = buffered
	const tarMagicAt = 257
	head, err := peek(buffered, 512)
	switch {
	case err != nil:
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		err = r.readGzip(file)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		err = withRandomAccess(file, r.readZip)
	case bytes.HasPrefix(head, []byte("PAR1")), bytes.HasPrefix(head, []byte("PARE")):
		err = withRandomAccess(file, r.readParquet)
	case len(head) == 512 && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) && head[tarMagicAt-1] == 0:
		err = r.readTar(file)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")) && mayBeWorkbook(file.name):
		err = data.Fail(data.Failed, data.Say("%s is an old .xls workbook, or has a password.", file.name),
			data.Say("Save it as XLSX or CSV, without a password."))
	default:
		err = r.readText(file, buffered)
	}
	return unreadable(file.name, err)
}

// mayBeWorkbook rules out Thumbs.db and Word files, which begin as .xls does.
func mayBeWorkbook(name string) bool {
	return slices.Contains([]string{"", ".xls", ".xlsx"}, strings.ToLower(filepath.Ext(name)))
}

// peek returns the next n bytes, or as many as there are.
func peek(reader *bufio.Reader, n int) ([]byte, error) {
	head, err := reader.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

func (r *reading) readGzip(file stream) error {
	content, err := gzip.NewReader(file.reader)
	if err != nil {
		return err
	}
	return r.read(stream{name: file.name, reader: &unpacking{r, file.name, content}, depth: file.depth + 1})
}

func (r *reading) readTar(file stream) error {
	archive := tar.NewReader(file.reader)
	for {
		member, err := archive.Next()
		if errors.Is(err, io.EOF) {
			// The checksum of a gzip around the archive comes last.
			_, err = io.Copy(io.Discard, file.reader)
			return err
		}
		if err == nil && member.Typeflag == tar.TypeReg {
			err = r.readMember(file, member.Name, archive)
		}
		if err != nil {
			return err
		}
	}
}

// withRandomAccess serves formats whose index is at their end, and that cannot be read as they arrive.
func withRandomAccess(file stream, read func(stream) error) error {
	if file.random != nil {
		return read(file)
	}
	spool, err := os.CreateTemp("", "alicost-*")
	if err != nil {
		return err
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	size, err := io.Copy(spool, file.reader)
	if err != nil {
		return err
	}
	file.random = io.NewSectionReader(spool, 0, size)
	return read(file)
}

func (r *reading) readZip(file stream) error {
	archive, err := zip.NewReader(file.random, file.random.Size())
	if err != nil {
		return err
	}
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	holds := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(member *zip.File) bool { return member.Name == name })
	}
	isWorkbook := holds("xl/workbook.xml")
	if isOfficeFile := holds("[Content_Types].xml"); isOfficeFile && !isWorkbook {
		return errNotABill
	}
	limit := r.meter.allowance()
	if isWorkbook {
		limit = min(limit, r.meter.unpacked+maxWorkbook)
	}
	// The zip reader holds each member to the size that it declares.
	room := uint64(max(limit-r.meter.unpacked, 0))
	for _, member := range archive.File {
		if member.UncompressedSize64 > room {
			return tooLarge(file.name, limit-r.meter.unpacked)
		}
		room -= member.UncompressedSize64
	}
	if isWorkbook {
		return r.readWorkbook(file, archive)
	}
	for _, member := range archive.File {
		if err := r.readZipMember(file, member); err != nil {
			return err
		}
	}
	return nil
}

func (r *reading) readZipMember(archive stream, member *zip.File) error {
	if member.FileInfo().IsDir() {
		return nil
	}
	if encrypted := member.Flags&1 != 0; encrypted {
		return data.Fail(data.Failed, data.Say("%s has a password.", archive.name), data.Say("Unpack it, and give the folder."))
	}
	content, err := member.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	return r.readMember(archive, member.Name, &unpacking{r, archive.name, content})
}

func (r *reading) readMember(archive stream, name string, content io.Reader) error {
	if !utf8.ValidString(name) {
		// Chinese Windows packs names in its code page. Decoding replaces what it cannot read.
		name, _ = simplifiedchinese.GB18030.NewDecoder().String(name)
	}
	name = strings.ReplaceAll(name, `\`, "/")
	if isClutter(name) {
		return nil
	}
	return r.readIfBill(stream{name: archive.name + "/" + name, reader: content, depth: archive.depth + 1})
}

// unpacking stops an archive that unpacks to more than its allowance.
type unpacking struct {
	*reading
	name   string
	reader io.Reader
}

func (u *unpacking) Read(p []byte) (int, error) {
	n, err := u.reader.Read(p)
	if err := u.countUnpacked(u.name, int64(n)); err != nil {
		return 0, err
	}
	return n, err
}

func (r *reading) countUnpacked(file string, size int64) error {
	r.meter.unpacked += size
	if r.meter.unpacked > r.meter.allowance() {
		return tooLarge(file, r.meter.allowance())
	}
	return r.ctx.Err()
}
