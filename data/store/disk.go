package store

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/alicost/alicost/data"
)

// replace puts a file in place all at once, or not at all. What it creates is
// for the user alone.
func replace(path string, write func(*os.File) error) error {
	temp, err := createTemp(filepath.Dir(path))
	if err != nil {
		return err
	}
	err = writeAndClose(temp, write)
	if err == nil {
		err = os.Rename(temp.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // else it goes once it is abandoned
	}
	return err
}

func writeAndClose(file *os.File, write func(*os.File) error) error {
	err := write(file)
	if err == nil {
		err = file.Sync()
	}
	return cmp.Or(err, file.Close())
}

func createTemp(folder string) (*os.File, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	return os.CreateTemp(folder, tempPattern)
}

// Probe reports whether the cache folder can be written. It creates the folder.
func Probe(dir string) error {
	temp, err := createTemp(dir)
	if err == nil {
		_, err = temp.WriteString("probe")
		err = errors.Join(err, temp.Close(), os.Remove(temp.Name()))
	}
	if err != nil {
		return unwritable(err)
	}
	return nil
}

func unwritable(err error) error {
	return data.Fail(data.Failed, data.Say("The cache cannot be written: %s.", err.Error()),
		data.Say("Make room or mend its permissions, or choose another folder with --cache-dir."))
}

// glob returns slash-separated paths below dir, whose own name may hold any
// character.
func glob(dir, pattern string) []string {
	matches, _ := fs.Glob(os.DirFS(dir), pattern) // it fails only on a bad pattern
	return matches
}

// matching returns the full paths of a folder's files that fit the pattern and pass the test.
func matching(folder, pattern string, test func(path string) bool) []string {
	var paths []string
	for _, name := range glob(folder, pattern) {
		if path := filepath.Join(folder, name); test(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// removeMatches tidies up. What it cannot remove does no harm.
func removeMatches(folder, pattern string, test func(path string) bool) {
	for _, path := range matching(folder, pattern, test) {
		_ = os.Remove(path)
	}
}

// isAbandoned tells a killed process's file from one that is being written.
func isAbandoned(path string) bool {
	info, err := os.Stat(path)
	return err == nil && time.Since(info.ModTime()) > 10*time.Minute
}

func isFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular()
}

// isEmptyFolder is false for a link, which is the user's.
func isEmptyFolder(path string) bool {
	if info, err := os.Lstat(path); err != nil || !info.IsDir() {
		return false
	}
	files, err := os.ReadDir(path)
	return err == nil && len(files) == 0
}
