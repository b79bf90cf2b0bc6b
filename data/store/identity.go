package store

import (
	"cmp"
	"encoding/json"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// Identity is what is known of the caller before any request.
type Identity struct {
	Demo     bool
	Endpoint string // "" for the standard hosts
	Key      string // a stable fingerprint of the credentials, no secret; "" offline
	Profile  string // a label; offline, it must be one that has filled the cache
	Account  string // an ID or name, which chooses the account offline
	// Uncertain says that the same Key may stand for another account next time,
	// as when a command hands out the keys. No rows are then read until a reply
	// has named the account.
	Uncertain bool
}

// record is what was last learned under a key or a profile label.
type record struct {
	Account string `json:"account,omitempty"`
	Name    string `json:"name,omitempty"`
	Site    string `json:"site,omitempty"`
}

func recordPath(dir, source, kind, value string) string {
	return filepath.Join(dir, source, strings.Replace(recordPattern, "*", kind+"-"+digest(value), 1))
}

func (s *Store) readRecord(source, kind, value string) record {
	return readRecordAt(recordPath(s.dir, source, kind, value))
}

// readRecordAt takes a missing or damaged record as empty: the next reply mends it.
func readRecordAt(file string) record {
	var r record
	text, err := os.ReadFile(file)
	if err != nil || json.Unmarshal(text, &r) != nil {
		return record{}
	}
	return r
}

// ProfileAccount returns the ID of the account that the identity's profile last
// reached, whether or not any of its rows are stored. It is "" if the cache
// knows of none, or of several.
func ProfileAccount(dir string, who Identity) string {
	accountIn := func(source string) string {
		return readRecordAt(recordPath(dir, source, "profile", who.Profile)).Account
	}
	if id := accountIn(who.source()); id != "" || who.source() != standardSource {
		return id
	}
	var ids []string
	for _, source := range glob(dir, endpointSources) {
		if id := accountIn(source); id != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	if len(ids) != 1 {
		return ""
	}
	return ids[0]
}

func (s *Store) identify() {
	s.source = s.who.source()
	profile := s.readRecord(s.source, "profile", s.who.Profile)
	if s.who.Key == "" {
		s.known, s.accountErr = s.choose()
	} else {
		s.known = s.readRecord(s.source, "key", s.who.Key)
		if s.who.Uncertain {
			s.known = record{Site: s.known.Site}
		}
	}
	// A site is only a first guess, so the profile's last key may supply it.
	s.known.Site = cmp.Or(s.known.Site, profile.Site)
}

// choose finds the account to browse when there is no key to say.
func (s *Store) choose() (record, error) {
	var labels []string
	var matches []string // account folders
	accounts := map[string]record{}
	for _, folder := range s.candidates() {
		account := s.describe(folder)
		if account.Account == "" {
			continue
		}
		accounts[folder] = account
		labels = append(labels, strings.TrimSpace(account.Account+" "+account.Name))
		source := path.Dir(folder)
		matchedInOwnSource := len(matches) > 0 && path.Dir(matches[0]) == s.source
		if s.isAskedFor(source, account) && (source == s.source || !matchedInOwnSource) {
			matches = append(matches, folder)
		}
	}
	switch {
	case len(matches) == 1:
		s.source = path.Dir(matches[0])
		return accounts[matches[0]], nil
	case len(labels) == 0:
		return record{}, data.Fail(data.Unavailable, data.Say("The cache in %s is empty.", s.dir),
			data.Say("Fill it with alicost sync, or name a copied one with --cache-dir."))
	}
	return record{}, data.Fail(data.Unavailable, data.Say("The cache holds these accounts: %s.", strings.Join(labels, ", ")),
		data.Say("Choose one with --account ID."))
}

// isAskedFor reports whether the identity's account, or else its profile, allows this one.
func (s *Store) isAskedFor(source string, account record) bool {
	switch {
	case s.who.Account != "":
		return s.who.Account == account.Account || s.who.Account == account.Name
	case s.who.Profile != "":
		return s.readRecord(source, "profile", s.who.Profile).Account == account.Account
	}
	return true
}

// candidates lists account folders, those of the caller's own source first. A
// folder filled through a VPC endpoint opens elsewhere without naming it.
func (s *Store) candidates() []string {
	folders := glob(s.dir, s.source+"/account=*")
	if s.source == standardSource {
		folders = append(folders, glob(s.dir, endpointSources+"/account=*")...)
	}
	return folders
}

func (s *Store) describe(folder string) record {
	for _, file := range slices.Backward(glob(s.dir, folder+"/"+accountRows)) {
		h, err := readHeader(filepath.Join(s.dir, file))
		if err == nil && accountFolder(h.Account) == path.Base(folder) {
			return record{Account: h.Account, Name: h.AccountName}
		}
	}
	return record{}
}

// Account returns the account whose rows the store serves. With a key, it is
// empty until a reply has named it. Without, the error lists the choices.
func (s *Store) Account() (data.Account, error) {
	if s == nil {
		return data.Account{}, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return data.Account{ID: s.known.Account, Name: s.known.Name}, s.accountErr
}

// SetAccount ties the key and the profile to the account that a reply named. It
// reports whether that opened up rows which were out of reach before.
func (s *Store) SetAccount(account data.Account) (found bool) {
	if s == nil || account.ID == "" {
		return false
	}
	s.updateRecords(func(r *record) {
		contents := path.Join(s.source, accountFolder(account.ID), "*")
		found = r.Account != account.ID && len(glob(s.dir, contents)) > 0
		r.Account = account.ID
		r.Name = account.Name
		s.accountErr = nil
	})
	return found
}

// Site returns the site that SetSite was last given for this key, or "".
func (s *Store) Site() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.known.Site
}

// SetSite remembers the account's site.
func (s *Store) SetSite(site string) { s.updateRecords(func(r *record) { r.Site = site }) }

func (s *Store) updateRecords(change func(*record)) {
	s.recording.Lock()
	defer s.recording.Unlock()
	s.mu.Lock()
	change(&s.known)
	known := s.known
	s.mu.Unlock()
	s.writeRecord("key", s.who.Key, known)
	s.writeRecord("profile", s.who.Profile, known)
}

// writeRecord keeps the account that is on disk until a reply has named one.
func (s *Store) writeRecord(kind, value string, updated record) {
	if value == "" {
		return
	}
	old := s.readRecord(s.source, kind, value)
	if updated.Account == "" {
		updated.Account = old.Account
		updated.Name = old.Name
	}
	if updated == old {
		return
	}
	encode := func(file *os.File) error { return json.NewEncoder(file).Encode(updated) }
	s.noteWrite(replace(recordPath(s.dir, s.source, kind, value), encode))
}
