package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// These tests run whole commands in this process, on a fake clock, against the
// simulator. They see only what a user would: output, exit codes and screens.

func TestMain(m *testing.M) {
	all := os.Getenv(allCases)
	os.Clearenv()
	for name, value := range map[string]string{
		allCases:                              all,
		"ALIBABA_CLOUD_ACCESS_KEY_ID":         demo.Key().ID,
		"ALIBABA_CLOUD_ACCESS_KEY_SECRET":     demo.Key().Secret,
		"ALIBABA_CLOUD_ECS_METADATA_DISABLED": "true",
		"ALICOST_ENDPOINT":                    "http://127.0.0.1:1",
		"ALICOST_QPS":                         "1000",
		"LANG":                                "C.UTF-8",
	} {
		_ = os.Setenv(name, value)
	}
	debug.SetGCPercent(400) // thousands of short runs spend much of their time collecting
	os.Exit(m.Run())
}

const (
	december = data.Month(2026*12 + 11)
	november = december - 1
)

// world is one machine, and the service that it calls.
type world struct {
	*testing.T
	server *demo.Server
	home   string
	// services takes the place of server, where there are several profiles.
	services services
}

// on runs the steps at ten in the morning of a day in December 2026.
func on(t *testing.T, day int, service demo.Options, steps func(w *world)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(december.Day(day).Add(10 * time.Hour)))
		steps(newWorld(t, service))
	})
}

func newWorld(t *testing.T, service demo.Options) *world {
	service.QPS = cmp.Or(service.QPS, -1)
	return &world{T: t, server: demo.New(service), home: newHome(t)}
}

// newHome is in memory where it can be, as a tenth of these tests' time would go to making the cache's
// folders. The run of all cases may need more room than there is.
func newHome(t *testing.T) string {
	if rounds() > 0 {
		return t.TempDir()
	}
	home, err := os.MkdirTemp("/dev/shm", "alicost-test-")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	return home
}

func (w *world) configure(text string) {
	folder := filepath.Join(w.home, ".config", "alicost")
	if err := os.MkdirAll(folder, 0o700); err != nil {
		w.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(folder, "config.toml"), []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
}

type outcome struct {
	t              *testing.T
	line           string
	code           int
	stdout, stderr string
}

func (o outcome) String() string {
	return fmt.Sprintf("alicost %s: exit %d\n%.3000s%s", o.line, o.code, o.stdout, o.stderr)
}

// run takes the words after alicost, quoted as for a shell.
func (w *world) run(line string) outcome { return w.runWith(line, func(*app, *cobra.Command) {}) }

func (w *world) runWith(line string, adjust func(*app, *cobra.Command)) outcome {
	var stdout, stderr strings.Builder
	a := &app{stdout: &stdout, stderr: &stderr, home: w.home, transport: w.transport(), log: slog.New(slog.DiscardHandler)}
	a.look = views.Look{Look: ui.NewLook(ui.Mono, ui.English, false)}
	root := a.rootCommand()
	root.SetArgs(shellWords(line))
	adjust(a, root)
	code := func() int {
		defer a.close()
		return a.conclude(root.ExecuteContext(w.Context()))
	}()
	// cobra keeps completion functions for good, and with them each app and its simulator.
	*a = app{}
	return outcome{w.T, line, code, stdout.String(), stderr.String()}
}

// shellWords understands single quotes, and a backslash outside them.
func shellWords(line string) []string {
	words := []string{}
	var word strings.Builder
	var quoted, escaped, begun bool
	for _, r := range line + " " {
		switch {
		case r == '\'' && !escaped:
			quoted = !quoted
			begun = true
		case r == '\\' && !quoted && !escaped:
			escaped = true
		case r != ' ' || quoted || escaped:
			word.WriteRune(r)
			escaped = false
			begun = true
		case begun:
			words = append(words, word.String())
			word.Reset()
			begun = false
		}
	}
	return words
}

func (o outcome) exits(code int) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Fatalf("want exit %d of %s", code, o)
	}
	return o
}

func (o outcome) says(texts ...string) outcome {
	o.t.Helper()
	for _, text := range texts {
		if !strings.Contains(o.stdout+o.stderr, text) {
			o.t.Errorf("want %q of %s", text, o)
		}
	}
	return o
}

func (o outcome) lacks(text string) outcome {
	o.t.Helper()
	if strings.Contains(o.stdout+o.stderr, text) {
		o.t.Errorf("want no %q of %s", text, o)
	}
	return o
}

// record is a row or a total. A null reads as "".
type record map[string]string

// money is 0 for what is absent, as is the total of no rows.
func (r record) money(name string) data.Money { return data.MustMoney(cmp.Or(r[name], "0")) }

func (r record) String() string {
	fields := make([]string, 0, len(r))
	for name, value := range r {
		fields = append(fields, name+":"+value)
	}
	slices.Sort(fields)
	return "{" + strings.Join(fields, " ") + "}"
}

type document struct {
	Report, Month, State   string
	Basis, Measure, Filter string
	Dates, Compared        string
	CompleteThrough        string `json:"complete_through"`
	ComparedWith           string `json:"compared_with"`
	Notes                  []string
	Totals, Causes, Rows   []record
}

func parse(t *testing.T, text string) (d document) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &d); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return d
}

func (o outcome) json() document {
	o.t.Helper()
	return parse(o.t, o.stdout)
}

func (w *world) report(line string) document {
	w.Helper()
	return w.run("report " + line + " --format json").exits(0).json()
}

// row returns the first row with the value, or nil.
func (d document) row(name, value string) record { return first(d.Rows, name, value) }

func (d document) totalIn(currency string) record { return first(d.Totals, "currency", currency) }

func first(records []record, name, value string) record {
	if at := slices.IndexFunc(records, func(r record) bool { return r[name] == value }); at >= 0 {
		return records[at]
	}
	return nil
}

// figures has a line for each total, cause and row.
func (d document) figures() []string {
	var lines []string
	for _, r := range slices.Concat(d.Totals, d.Causes, d.Rows) {
		lines = append(lines, r.String())
	}
	return lines
}

// firstDifference is "" for equal lists.
func firstDifference(got, want []string) string {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Sprintf("line %d is\n%s, want\n%s", i, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		return fmt.Sprintf("%d lines, want %d", len(got), len(want))
	}
	return ""
}
