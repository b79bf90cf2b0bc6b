// Package config reads alicost's configuration file. It checks names and
// types; what a value means is for its user to check, with Line to point at it.
package config

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/alicost/alicost/data"
)

// File is what a configuration file says.
type File struct {
	// Defaults holds flag text under the flag's name.
	Defaults map[string]string
	// Keys holds, for each rebound action, its keys. An empty list unbinds it.
	Keys map[string][]string
	// Columns holds, for headers of bill files, the names of their fields.
	Columns    map[string]string
	Budgets    []Budget
	Views      []View
	Categories []Category

	lines map[string]int
}

// Budget is a limit on a month's cost of the rows that match Filter.
type Budget struct {
	Name, Filter string
	Amount       data.Money
	Currency     string // in capitals, or "" if not given
}

// View is a saved place in the explorer.
type View struct{ Name, View, Month, Dates, Filter, Basis, By string }

// DefaultPath returns where the file is looked for, or "" if there is no home.
func DefaultPath(getenv func(string) string, home string) string {
	folder := getenv("XDG_CONFIG_HOME")
	// The XDG specification has a relative path ignored.
	if !filepath.IsAbs(folder) {
		if home == "" {
			return ""
		}
		folder = filepath.Join(home, ".config")
	}
	return filepath.Join(folder, "alicost", "config.toml")
}

// Load reads the file. Unless the user named it, it need not exist.
func Load(path string, explicit bool) (File, error) {
	text, err := os.ReadFile(path)
	if absent := errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR); absent && !explicit {
		err = nil
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return File{}, data.Fail(data.BadInput,
			data.Say("%s cannot be read: %s.", path, failure.Err.Error()),
			data.Say("Check the path and its permissions."))
	}
	text, err = asUTF8(path, text)
	if err != nil {
		return File{}, err
	}
	root, err := parse(path, text)
	if err != nil {
		return File{}, err
	}
	r := reader{path: path, file: File{Defaults: map[string]string{}, Keys: map[string][]string{}, lines: map[string]int{}}}
	r.top(root)
	if r.err != nil {
		return File{}, r.err
	}
	root.recordLines(r.file.lines, nil)
	return r.file, nil
}

// Line returns the line of a key, such as ("site"), ("keys", "quit") or
// ("budget", "0", "filter"). For a key that is not in the file it returns the
// line of the table that lacks it, or 0.
func (f File) Line(path ...string) int {
	for ; len(path) > 0; path = path[:len(path)-1] {
		if line, ok := f.lines[lineKey(path)]; ok {
			return line
		}
	}
	return 0
}

func lineKey(path []string) string { return canonical(strings.Join(path, "\x00")) }

func canonical(key string) string { return strings.ReplaceAll(key, "_", "-") }
