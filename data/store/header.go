package store

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	format    = 1
	headerKey = "alicost"
	// Every format's header starts with this, so that any release can tell a
	// newer file from a damaged one.
	headerStart = `{"alicost_format":`
	checksumKey = `"crc32c":"`
	blankSum    = "00000000"
	footerLimit = 16 << 20
)

var (
	errDamaged = errors.New("damaged file")
	errNewer   = errors.New("newer format")
)

// header is a JSON value in the Parquet footer's metadata.
type header struct {
	Format int `json:"alicost_format"`
	// Checksum covers the whole file, with its own digits read as blankSum.
	// Parquet's checksums leave out the page headers and the footer.
	Checksum string `json:"crc32c"`
	subject
	AccountName string    `json:"account_name"`
	Fetched     time.Time `json:"fetched"`
	Rows        int       `json:"rows"`

	// Only a chunk of an unfinished load has these.
	Next string          `json:"next,omitempty"`
	Plan json.RawMessage `json:"plan,omitempty"`

	size, checksumAt int64
}

// subject lets a file that was moved to another's place be noticed.
type subject struct {
	Account string `json:"account"`
	Place   string `json:"place"`
}

func subjectOf(request data.Request, account data.Account) subject {
	place := datasetFolder(request) + "/" + monthFolder(request.Month)
	if request.Day > 0 {
		place += "/" + dayFile(request.Day)
	}
	return subject{account.ID, place}
}

func readHeader(path string) (header, error) {
	file, err := os.Open(path)
	if err != nil {
		return header{}, err
	}
	defer file.Close()
	return headerOf(file)
}

// headerOf finds the header by its text, so that no unverified byte reaches the
// Parquet reader, which trusts the lengths it reads.
func headerOf(file *os.File) (header, error) {
	info, err := file.Stat()
	if err != nil {
		return header{}, err
	}
	var tail [8]byte
	end := info.Size() - int64(len(tail))
	if end < 0 {
		return header{}, errDamaged
	}
	if _, err := file.ReadAt(tail[:], end); err != nil {
		return header{}, err
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if string(tail[4:]) != "PAR1" || length > min(end, footerLimit) {
		return header{}, errDamaged
	}
	footer := make([]byte, length)
	if _, err := file.ReadAt(footer, end-length); err != nil {
		return header{}, err
	}
	start := bytes.LastIndex(footer, []byte(headerStart))
	if start < 0 {
		return header{}, errDamaged
	}
	h := header{size: info.Size()}
	err = json.NewDecoder(bytes.NewReader(footer[start:])).Decode(&h)
	sumAt := bytes.Index(footer[start:], []byte(checksumKey))
	switch {
	case h.Format > format:
		return header{size: h.size}, errNewer
	case err != nil, h.Format != format, sumAt < 0, len(h.Checksum) != len(blankSum), h.Rows < 0:
		return header{size: h.size}, errDamaged
	}
	h.checksumAt = end - length + int64(start+sumAt+len(checksumKey))
	return h, nil
}

func (h header) checksumOf(file *os.File) (string, error) {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	rest := h.checksumAt + int64(len(blankSum))
	buffer := make([]byte, min(h.size, 256<<10))
	_, errBefore := io.CopyBuffer(sum, io.NewSectionReader(file, 0, h.checksumAt), buffer)
	_, _ = io.WriteString(sum, blankSum) // a hash takes every write
	_, errAfter := io.CopyBuffer(sum, io.NewSectionReader(file, rest, h.size-rest), buffer)
	return fmt.Sprintf("%08x", sum.Sum32()), errors.Join(errBefore, errAfter)
}

// writeChecksum fills in the checksum of a file that has just been written.
func writeChecksum(file *os.File) error {
	h, err := headerOf(file)
	if err != nil {
		return err
	}
	sum, err := h.checksumOf(file)
	if err == nil {
		_, err = file.WriteAt([]byte(sum), h.checksumAt)
	}
	return err
}
