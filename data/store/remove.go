package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Leftovers describes what the cache holds besides the entries of List:
// unfinished loads, single days, files that were set aside or abandoned, empty folders, and
// the records that tie keys and profiles to accounts. Each has its Path, and as
// much of its source, account, data set and month as applies to it.
func Leftovers(dir string) []Entry {
	return slices.Concat(monthLeftovers(dir), abandonedOutsideMonths(dir), records(dir))
}

func monthLeftovers(dir string) []Entry {
	var entries []Entry
	for _, month := range glob(dir, monthFolders) {
		entry, ok := entryAt(month)
		if !ok {
			continue
		}
		folder := filepath.Join(dir, month)
		paths := slices.Concat(
			matching(folder, damagedFile, isFile),
			matching(folder, chunkPattern, isFile),
			matching(folder, dayPattern, isFile),
			matching(folder, tempPattern, isAbandoned),
		)
		if isEmptyFolder(folder) {
			paths = []string{folder}
		}
		for _, leftover := range paths {
			entry.Path = leftover
			entries = append(entries, entry)
		}
	}
	return entries
}

// abandonedOutsideMonths finds what a process left that was killed while it
// probed the folder or wrote a record.
func abandonedOutsideMonths(dir string) []Entry {
	var entries []Entry
	for _, source := range append(glob(dir, sourceFolders), "") {
		for _, file := range matching(filepath.Join(dir, source), tempPattern, isAbandoned) {
			entries = append(entries, Entry{Source: strings.TrimPrefix(source, "source="), Path: file})
		}
	}
	return entries
}

func records(dir string) []Entry {
	var entries []Entry
	for _, source := range glob(dir, sourceFolders) {
		for _, file := range matching(filepath.Join(dir, source), recordPattern, isFile) {
			entry := Entry{Source: strings.TrimPrefix(source, "source="), Path: file}
			if known := readRecordAt(file); known.Account != "" {
				entry.Account.ID = strings.TrimPrefix(accountFolder(known.Account), "account=")
				entry.Account.Name = known.Name
			}
			entries = append(entries, entry)
		}
	}
	return entries
}

// Remove deletes the given entries of List, and every account's leftovers.
func Remove(dir string, entries []Entry) error {
	return RemoveOnly(dir, slices.Concat(entries, Leftovers(dir)))
}

// RemoveOnly deletes the given entries of List and Leftovers, and the folders that
// this empties. It passes over a path that is not the cache's own, a file of a
// newer format, and the record of an account that still has rows.
func RemoveOnly(dir string, entries []Entry) error {
	chosen := map[string]bool{}
	for _, entry := range entries {
		chosen[entry.Path] = !entry.Newer
	}
	for _, entry := range slices.Concat(wholeFiles(dir), monthLeftovers(dir), abandonedOutsideMonths(dir)) {
		if !chosen[entry.Path] {
			continue
		}
		if err := removeAndPrune(dir, entry.Path); err != nil {
			return err
		}
	}
	for _, entry := range records(dir) {
		if !chosen[entry.Path] || accountHasRows(dir, entry) {
			continue
		}
		if err := removeAndPrune(dir, entry.Path); err != nil {
			return err
		}
	}
	return nil
}

func accountHasRows(dir string, entry Entry) bool {
	folder := filepath.Join(dir, "source="+entry.Source, "account="+entry.Account.ID)
	return len(glob(folder, accountRows)) > 0
}

// removeAndPrune also removes the folders below dir that held nothing else.
func removeAndPrune(dir, file string) error {
	if err := os.Remove(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return unwritable(err)
	}
	for folder := filepath.Dir(file); folder != filepath.Clean(dir); folder = filepath.Dir(folder) {
		if !isEmptyFolder(folder) || os.Remove(folder) != nil {
			break
		}
	}
	return nil
}
