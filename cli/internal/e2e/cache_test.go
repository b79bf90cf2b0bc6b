package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// labelledCache knows each of its files as "owner/kind".
type labelledCache struct {
	t      *testing.T
	dir    string
	labels map[string]string // by path
}

// label names the files that have appeared since the last call.
func (c labelledCache) label(label string) {
	_ = filepath.WalkDir(c.dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && c.labels[path] == "" {
			c.labels[path] = label
		}
		return nil
	})
}

// fill gives an account an unfinished load and a set-aside file in the closed
// month and, if asked, a whole file in the month before.
func (c labelledCache) fill(who store.Identity, account data.Account, whole bool) {
	var rows data.Builder
	rows.SetNumber(data.PretaxAmount, data.Whole(1))
	rows.EndRow()
	cache := store.Open(c.dir, who)
	cache.SetAccount(account)
	c.label(account.Name + "/record")

	request := data.Request{Set: data.Instances, Month: closedMonth()}
	cache.SaveProgress(request, store.Progress{Rows: rows.Table(), Started: time.Now()})
	setAside := filepath.Join(c.dir, "source="+who.Source(), "account="+account.ID,
		"dataset=instances", "month="+request.Month.String(), "rows.damaged")
	if err := os.WriteFile(setAside, nil, 0o600); err != nil {
		c.t.Fatal(err)
	}
	c.label(account.Name + "/leftover")

	if whole {
		request.Month--
		cache.Save(request, store.Result{Rows: rows.Table(), Fetched: time.Now()})
		c.label(account.Name + "/whole")
	}
}

func newLabelledCache(t *testing.T, m *machine) labelledCache {
	c := labelledCache{t, filepath.Join(m.home, ".cache", "alicost"), map[string]string{}}
	c.fill(store.Identity{Key: "a", Profile: "prod"}, data.Account{ID: "1", Name: "acme"}, true)
	c.fill(store.Identity{Key: "b", Profile: "dev"}, data.Account{ID: "2", Name: "lab"}, false)
	c.fill(store.Identity{Key: "c", Endpoint: "bss.test"}, data.Account{ID: "3", Name: "far"}, false)
	c.fill(store.Identity{Key: "d", Demo: true}, data.Account{ID: "4", Name: "demo"}, true)
	store.Open(c.dir, store.Identity{Key: "e", Endpoint: "other.test"}).SetSite("intl")
	c.label("nobody/record")
	return c
}

func TestClearingDeletesWhatItsFlagsChooseAndNoMore(t *testing.T) {
	t.Parallel()
	month := "--month " + closedMonth().String()
	for flags, deleted := range map[string]string{
		"":                    "/",
		"--demo":              "demo/",
		"--account 1":         "acme/",
		"--account acme":      "acme/",
		"--account lab":       "lab/",
		"--account 9":         "nothing",
		"--profile prod":      "acme/",
		"--profile dev":       "lab/",
		"--endpoint bss.test": "far/",
		"--endpoint no.test":  "nothing",
		month:                 "/leftover",
		month + " --demo":     "demo/leftover",

		"--month " + (closedMonth() - 1).String(): "/whole",
	} {
		m := newMachine(t)
		cache := newLabelledCache(t, m)
		m.run(0, "alicost cache clear "+flags)
		for path, label := range cache.labels {
			want := strings.Contains(label, deleted)
			if _, err := os.Stat(path); (err != nil) != want {
				t.Errorf("cache clear %s: %s (%s) is deleted: %t", flags, label, filepath.Base(path), !want)
			}
		}
		if left, _ := os.ReadDir(cache.dir); flags == "" && len(left) > 0 {
			t.Errorf("a plain clear left %v", left)
		}
	}
}

func TestAnAccountsNameChoosesItsDamagedFiles(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	newLabelledCache(t, m)
	m.write(".cache/alicost/source=aliyun/account=1/dataset=items/month="+closedMonth().String()+"/rows.parquet", "PAR1")
	m.run(0, "alicost cache list --account acme").says("damaged", "\n2 files")
	m.run(0, "alicost cache clear --account acme").says("Deleted 2 files")
}
