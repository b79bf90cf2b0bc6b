package store

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// Entry describes one file of the cache.
type Entry struct {
	Source  string // aliyun, demo or endpoint, then a digest of the endpoint if there is one
	Account data.Account
	Name    string // the data set with its resource and period, as its folder is called
	data.Request
	Path    string
	Rows    int
	Bytes   int64
	Fetched time.Time
	Final   bool
	AgedOut bool // the API no longer serves the month, so this may be the only copy
	Newer   bool // written by a newer release: only its place is known, and Remove leaves it
	Damaged bool // evident without reading the rows; only its place is known
}

// longestHistory stands in for data sets whose history the API does not state.
const longestHistory = 18

// List describes every account's files, by account, data set and month. A folder
// that does not exist is empty.
func List(dir string) ([]Entry, error) {
	if _, err := os.ReadDir(dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, data.Fail(data.Failed, data.Say("The cache cannot be read: %s.", err.Error()),
			data.Say("Make room or mend its permissions, or choose another folder with --cache-dir."))
	}
	entries := wholeFiles(dir)
	for i := range entries {
		entries[i].inspect()
	}
	return entries, nil
}

// wholeFiles knows of each file only what its path says.
func wholeFiles(dir string) []Entry {
	var entries []Entry
	for _, file := range glob(dir, monthFolders+"/"+rowsFile) {
		if entry, ok := entryAt(file); ok {
			entry.Path = filepath.Join(dir, file)
			entries = append(entries, entry)
		}
	}
	return entries
}

// inspect adds what the file's header says.
func (e *Entry) inspect() {
	h, err := readHeader(e.Path)
	e.Account.Name = h.AccountName
	e.Rows = h.Rows
	e.Bytes = h.size
	e.Fetched = h.Fetched
	e.Final = e.Set.IsFinal(e.Month, h.Fetched)
	history := data.Month(cmp.Or(e.Set.History(), longestHistory))
	e.AgedOut = e.Month != 0 && e.Month <= data.MonthOf(time.Now())-history
	e.Newer = errors.Is(err, errNewer)
	e.Damaged = err != nil && !e.Newer
}

// entryAt reads the path of one of the monthFolders, or of a file in it.
func entryAt(path string) (Entry, bool) {
	folders := strings.Split(path, "/")
	request, ok := requestAt(folders[2], folders[3])
	return Entry{
		Source:  strings.TrimPrefix(folders[0], "source="),
		Account: data.Account{ID: strings.TrimPrefix(folders[1], "account=")},
		Name:    strings.TrimPrefix(folders[2], "dataset="),
		Request: request,
	}, ok
}
