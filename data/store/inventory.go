package store

import (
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
	var entries []Entry
	for _, file := range glob(dir, monthFolders+"/"+rowsFile) {
		request, ok := requestOf(file)
		if !ok {
			continue
		}
		folders, path := strings.Split(file, "/"), filepath.Join(dir, file)
		h, err := readHeader(path)
		history := request.Set.History()
		if history == 0 {
			history = longestHistory
		}
		entry := Entry{
			Source:  strings.TrimPrefix(folders[0], "source="),
			Account: data.Account{ID: strings.TrimPrefix(folders[1], "account="), Name: h.AccountName},
			Name:    strings.TrimPrefix(folders[2], "dataset="),
			Request: request, Path: path, Rows: h.Rows, Bytes: h.size, Fetched: h.Fetched,
			Final:   request.Set.IsFinal(request.Month, h.Fetched),
			AgedOut: request.Month != 0 && request.Month <= data.MonthOf(time.Now())-data.Month(history),
			Newer:   errors.Is(err, errNewer),
		}
		entry.Damaged = err != nil && !entry.Newer
		entries = append(entries, entry)
	}
	return entries, nil
}

// requestOf takes the path of a file in one of the monthFolders.
func requestOf(file string) (data.Request, bool) {
	folders := strings.Split(file, "/")
	return requestAt(folders[2], folders[3])
}

// Remove deletes the given entries of List, and what unfinished loads and damage
// have left behind. It deletes only files that it names itself, and folders only
// once they are empty.
func Remove(dir string, entries []Entry) error {
	doomed := map[string]bool{}
	for _, entry := range entries {
		doomed[entry.Path] = !entry.Newer
	}
	for _, month := range glob(dir, monthFolders) {
		if _, ok := requestOf(month); !ok {
			continue
		}
		folder := filepath.Join(dir, month)
		if path := filepath.Join(folder, rowsFile); doomed[path] {
			if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return unwritable(err)
			}
		}
		for _, leftover := range []string{damagedFile, chunkPattern} {
			removeMatches(folder, leftover, isFile)
		}
		removeMatches(folder, tempPattern, isAbandoned)
		removeIfEmpty(folder, filepath.Dir(folder), filepath.Dir(filepath.Dir(folder)))
	}
	for _, source := range glob(dir, "source=*") {
		if folder := filepath.Join(dir, source); len(glob(folder, "account=*")) == 0 {
			removeMatches(folder, recordPattern, isFile)
			removeIfEmpty(folder)
		}
	}
	return nil
}

func removeIfEmpty(folders ...string) {
	for _, folder := range folders {
		if info, err := os.Lstat(folder); err == nil && info.IsDir() {
			_ = os.Remove(folder) // it fails unless the folder is empty
		}
	}
}
