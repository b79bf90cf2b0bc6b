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
		s.known, s.unknown = s.choose()
	} else if s.known = s.readRecord(s.source, "key", s.who.Key); s.who.Uncertain {
		s.known = record{Site: s.known.Site}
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
		account, source := s.describe(folder), path.Dir(folder)
		if account.Account == "" {
			continue
		}
		accounts[folder] = account
		labels = append(labels, strings.TrimSpace(account.Account+" "+account.Name))
		switch {
		case s.who.Account != "" && s.who.Account != account.Account && s.who.Account != account.Name:
		case s.who.Account == "" && s.who.Profile != "" && s.readRecord(source, "profile", s.who.Profile).Account != account.Account:
		case len(matches) > 0 && path.Dir(matches[0]) == s.source && source != s.source:
		default:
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
	for _, file := range slices.Backward(glob(s.dir, folder+"/dataset=*/month=*/"+rowsFile)) {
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
	return data.Account{ID: s.known.Account, Name: s.known.Name}, s.unknown
}

// SetAccount ties the key and the profile to the account that a reply named. It
// reports whether that opened up rows which were out of reach before.
func (s *Store) SetAccount(account data.Account) (found bool) {
	if s == nil || account.ID == "" {
		return false
	}
	s.remember(func(r *record) {
		found = r.Account != account.ID && len(glob(s.dir, path.Join(s.source, accountFolder(account.ID), "*"))) > 0
		r.Account, r.Name, s.unknown = account.ID, account.Name, nil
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
func (s *Store) SetSite(site string) { s.remember(func(r *record) { r.Site = site }) }

func (s *Store) remember(change func(*record)) {
	s.recording.Lock()
	defer s.recording.Unlock()
	s.mu.Lock()
	change(&s.known)
	known := s.known
	s.mu.Unlock()
	for kind, value := range map[string]string{"key": s.who.Key, "profile": s.who.Profile} {
		old, updated := s.readRecord(s.source, kind, value), known
		if known.Account == "" {
			updated.Account, updated.Name = old.Account, old.Name
		}
		if value != "" && updated != old {
			s.wrote(replace(recordPath(s.dir, s.source, kind, value), func(f *os.File) error { return json.NewEncoder(f).Encode(updated) }))
		}
	}
}
