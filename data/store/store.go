// Package store is the cache: a folder of Parquet files, one for each account,
// data set and month. A file is either whole and verified, or not read at all.
package store

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/alicost/alicost/data"
)

// Store is one identity's view of a cache folder. It is safe for concurrent
// use, and several processes may share the folder. Trouble with the folder
// never fails a load: it becomes a notice, and the rows stay in memory.
type Store struct {
	dir    string
	who    Identity
	source string

	recording sync.Mutex // orders the writing of records
	stopped   atomic.Bool

	mu         sync.Mutex
	known      record
	accountErr error // why no account could be chosen
	writeErr   error
	notices    []data.Phrase
	noticed    map[string]bool

	saving sync.Map // a *sync.Mutex for each path that has been saved
}

// Open reads what the folder remembers of the identity. It creates nothing.
func Open(dir string, who Identity) *Store {
	s := &Store{dir: dir, who: who, noticed: map[string]bool{}}
	s.identify()
	return s
}

// Result is the whole answer to a request.
type Result struct {
	Rows    *data.Table
	Fetched time.Time
	Account data.Account
}

// folder returns where a request's files go, or "" if it has no place: the
// store is nil, the request is narrowed, or the account is not known yet.
func (s *Store) folder(request data.Request) (string, data.Account) {
	account, _ := s.Account()
	if account.ID == "" || request != request.Whole() {
		return "", account
	}
	folder := filepath.Join(s.dir, s.source, accountFolder(account.ID), datasetFolder(request), monthFolder(request.Month))
	return folder, account
}

// path returns where the answer to a request goes, or "". Beside whole months,
// whole days have a place.
func (s *Store) path(request data.Request) (string, data.Account) {
	folder, account := s.folder(request.Whole())
	switch {
	case folder == "":
		return "", account
	case request == request.Whole():
		return filepath.Join(folder, rowsFile), account
	case request.Narrow == data.Narrow{Day: request.Day} && request.Period == data.Daily:
		return filepath.Join(folder, dayFile(request.Day)), account
	}
	return "", account
}

// Fetched returns when the stored answer to a request was fetched, without
// reading or verifying its rows.
func (s *Store) Fetched(request data.Request) (time.Time, bool) {
	path, _ := s.path(request)
	if path == "" {
		return time.Time{}, false
	}
	h, err := readHeader(path)
	s.noteRead(path, err)
	return h.Fetched, err == nil
}

// Load returns the stored answer to a request. It sets a damaged file aside.
func (s *Store) Load(request data.Request) (Result, bool) {
	path, account := s.path(request)
	if path == "" {
		return Result{}, false
	}
	h, rows, err := readFile(path, subjectOf(request, account))
	s.noteRead(path, err)
	return Result{rows, h.Fetched, data.Account{ID: h.Account, Name: h.AccountName}}, err == nil
}

// Save replaces the stored answer to a request. It leaves alone a file of a
// newer format, and a past month's rows when the new answer has none.
func (s *Store) Save(request data.Request, result Result) {
	path, account := s.path(request)
	if path == "" || result.Account.ID != "" && result.Account.ID != account.ID {
		return
	}
	// Rows that name no account may be saved twice at once, as another reply names it.
	lock, _ := s.saving.LoadOrStore(path, new(sync.Mutex))
	lock.(*sync.Mutex).Lock()
	defer lock.(*sync.Mutex).Unlock()
	folder := filepath.Dir(path)
	isPastMonth := request.Set.HasMonth() && request.Month < data.MonthOf(result.Fetched)
	switch old, err := readHeader(path); {
	case errors.Is(err, errNewer):
		s.noteRead(path, err)
	case err == nil && old.Rows > 0 && result.Rows.Len() == 0 && isPastMonth:
		// The month may have aged out of the service, so the old rows stay.
	default:
		h := header{subject: subjectOf(request, account), AccountName: account.Name, Fetched: result.Fetched}
		if !s.noteWrite(s.writeFile(path, h, request.Set, result.Rows, 0)) {
			return
		}
		if request.Day == 0 && result.Rows.Len() > 0 {
			removeMatches(folder, dayPattern, isFile)
		}
	}
	if request.Day == 0 {
		removeMatches(folder, chunkPattern, isFile)
	}
	removeMatches(folder, tempPattern, isAbandoned)
}

// StopWriting gives up the writes of rows that are under way, and all later ones.
// The files that they would have replaced stay.
func (s *Store) StopWriting() {
	if s != nil {
		s.stopped.Store(true)
	}
}

// Months lists the earlier months in which the account has any rows, earliest first.
func (s *Store) Months(before data.Month) []data.Month {
	account, _ := s.Account()
	if account.ID == "" {
		return nil
	}
	var months []data.Month
	files := glob(s.dir, s.source+"/"+accountFolder(account.ID)+"/"+accountRows)
	for _, file := range slices.Backward(files) {
		entry, ok := entryAt(file)
		if !ok || entry.Month == 0 || entry.Month >= before || slices.Contains(months, entry.Month) {
			continue
		}
		if h, err := readHeader(filepath.Join(s.dir, file)); err == nil && h.Rows > 0 {
			months = append(months, entry.Month)
		}
	}
	slices.Sort(months)
	return months
}

// Notices returns the warnings since the last call. Each is given once.
func (s *Store) Notices() []data.Phrase {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	notices := s.notices
	s.notices = nil
	return notices
}

// Err returns the first failure to write, for a command whose job is to write.
func (s *Store) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.writeErr
}

func (s *Store) notice(topic string, phrase data.Phrase) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.noticed[topic] {
		s.noticed[topic] = true
		s.notices = append(s.notices, phrase)
	}
}

// noteWrite reports whether a write succeeded, and gives notice if not.
func (s *Store) noteWrite(err error) bool {
	if err == nil || errors.Is(err, errWriteStopped) {
		return err == nil
	}
	s.notice("write", data.Say("The cache cannot be written, so rows are kept only until alicost exits: %s.", err.Error()))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.writeErr = cmp.Or(s.writeErr, unwritable(err))
	return false
}

func (s *Store) noteRead(path string, err error) {
	switch {
	case errors.Is(err, errNewer):
		s.notice("newer", data.Say("A newer alicost wrote %s. It is left alone; upgrade to use it.", path))
	case errors.Is(err, errDamaged):
		// If it cannot be moved, it is still never read.
		_ = os.Rename(path, filepath.Join(filepath.Dir(path), damagedFile))
		s.notice(path, data.Say("The cache file %s is damaged and has been set aside.", path))
	case errors.Is(err, fs.ErrPermission):
		s.notice("read", data.Say("The cache cannot be read: %s.", err.Error()))
	}
}
