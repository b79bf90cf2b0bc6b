package config_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/alicost/alicost/cli/internal/config"
	"github.com/alicost/alicost/data"
)

const everything = `# comment
profile = "prod"
ca_file = 'C:\ca.pem'
qps = 2.5
ascii = true
account = 1234567890123456
default-view = "changes"

[keys]
quit = "x"
group_by = ["b", "ctrl+b"]
copy = []

[[budget]]
name = "全部"
amount = 123_456_789_012_345.0000000001

[[budget]]
name = "data"
filter = 'tag:team="data platform"'
amount = "1234567.89"
currency = "usd"

[[view]]
name = "gpu"
view = "instances"
month = "last"
filter = "spec~gn"
basis = "list"
by = "region,spec"
`

func load(t *testing.T, text string) (config.File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return config.Load(path, true)
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEverythingIsReadWithItsLine(t *testing.T) {
	notepad := "\uFEFF" + strings.ReplaceAll(everything, "\n", "\r\n")
	for name, text := range map[string]string{"plain": everything, "notepad": notepad} {
		t.Run(name, func(t *testing.T) {
			file, err := load(t, text)
			if err != nil {
				t.Fatal(err)
			}
			same(t, file.Defaults, map[string]string{
				"profile": "prod", "ca-file": `C:\ca.pem`, "qps": "2.5", "ascii": "true",
				"account": "1234567890123456", "view": "changes",
			})
			same(t, file.Keys, map[string][]string{"quit": {"x"}, "group_by": {"b", "ctrl+b"}, "copy": {}})
			same(t, file.Budgets, []config.Budget{
				{Name: "全部", Amount: data.Whole(123456789012345).Add(data.FromUnits(1))},
				{Name: "data", Filter: `tag:team="data platform"`, Amount: data.FromUnits(12345678900000000), Currency: "USD"},
			})
			same(t, file.Views, []config.View{
				{Name: "gpu", View: "instances", Month: "last", Filter: "spec~gn", Basis: "list", By: "region,spec"},
			})
			for path, want := range map[string]int{
				"profile": 2, "ca-file": 3, "view": 7, "keys quit": 10, "keys group_by": 11,
				"budget 0 filter": 14, "budget 1 filter": 20, "view 0 by": 30, "site": 0,
			} {
				if got := file.Line(strings.Fields(path)...); got != want {
					t.Errorf("Line(%s) = %d, want %d", path, got, want)
				}
			}
		})
	}
}

func TestInlineAndDottedForms(t *testing.T) {
	const budgets = "budget = [\n {name = 'a', amount = 0x10}, # sixteen\n {name = 'b', amount = 1.5e3},\n]\n"
	file, err := load(t, "view = 'bill'\nkeys.quit = 'x'\n"+budgets)
	if err != nil {
		t.Fatal(err)
	}
	same(t, file.Defaults, map[string]string{"view": "bill"})
	same(t, file.Keys, map[string][]string{"quit": {"x"}})
	same(t, file.Budgets, []config.Budget{{Name: "a", Amount: data.Whole(16)}, {Name: "b", Amount: data.Whole(1500)}})
	same(t, file.Line("budget", "1"), 5)
}

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string][]string{
		"\nprofil = 'a'":                       {":2:", "profil ", "is profile."},
		"CacheDir = 'a'":                       {":1:", "is cache-dir."},
		"[[budgets]]\nname = 'a'":              {":1:", "is budget."},
		"[[budget]]\nname = 'a'\namont = 1":    {":3:", "is amount."},
		"[[view]]\nname = 'a'\nlang = 'zh'":    {":3:", "Move it above"},
		"[[view]]\nname = 'a'\n[view.x]":       {":3:", "x is unknown"},
		"access_key_secret = 'hunter2'":        {":1:", "aliyun configure"},
		"ascii = 'yes'":                        {":1:", "ascii = true"},
		"qps = 'fast'":                         {":1:", "qps = 5"},
		"site = ['china']":                     {":1:", `site = "..."`},
		"month = 2026-11-01":                   {":1:", `month = "..."`},
		"keys = 'vi'":                          {":1:", "[keys]"},
		"[keys]\nquit = ['q', 1]":              {":2:", "quit = ["},
		"[keys]\nquit = ''":                    {":2:", "quit = ["},
		"[budget]\nname = 'a'":                 {":1:", "[[budget]]"},
		"budget = [1]":                         {":1:", "[[budget]]"},
		"\n[[budget]]\nname = 'a'":             {":2:", "no amount"},
		"[[view]]\nname = ''":                  {":1:", "no name"},
		"[[budget]]\nname='a'\namount = inf":   {":3:", "amount = 5"},
		"[[budget]]\nname='a'\namount = '1,5'": {":3:", "amount = 5"},
		"[[budget]]\nname='a'\namount = -1":    {":3:", "negative"},
		"ca-file = 'a'\nca_file = 'b'":         {":2:", "twice"},
		"view = 'bill'\n[[view]]\nname = 'a'":  {":1:", "default-view"},
		"site = 'a'\nsite = 'b'":               {":2:", "not valid TOML"},
		"[keys]\nquit = 'a'\nquit = 'b'":       {":3:", "not valid TOML"},
		"\n\nsite = china":                     {":3:", "not valid TOML"},

		"[[view]]\nname = 'a'\n[[view]]\nname = 'a'":                     {":3:", "twice"},
		"[[budget]]\nname='a'\namount=1\n[[budget]]\nname='a'\namount=2": {":4:", "twice"},
	} {
		_, err := load(t, text)
		if data.KindOf(err) != data.BadInput {
			t.Errorf("%q: got %v, want bad input", text, err)
			continue
		}
		if got := err.Error(); !strings.Contains(got, "config.toml"+want[0]) || strings.Contains(got, "hunter2") {
			t.Errorf("%q: %q should name line %s and show no value", text, got, want[0])
		}
		for _, part := range want[1:] {
			if !strings.Contains(err.Error(), part) {
				t.Errorf("%q: %q lacks %q", text, err, part)
			}
		}
	}
}

func TestOnlyANamedFileMustExist(t *testing.T) {
	folder := t.TempDir()
	missing := filepath.Join(folder, "none.toml")
	for _, path := range []string{missing, ""} {
		if file, err := config.Load(path, false); err != nil || len(file.Defaults) != 0 {
			t.Errorf("default %q: got %v, %v", path, file, err)
		}
	}
	if _, err := config.Load(missing, true); data.KindOf(err) != data.BadInput || !strings.Contains(err.Error(), missing) {
		t.Errorf("named: got %v", err)
	}
	if _, err := config.Load(folder, false); data.KindOf(err) != data.BadInput {
		t.Errorf("a folder: got %v", err)
	}
}

func TestAsWindowsSavesIt(t *testing.T) {
	const text = "filter = 'region=杭州'\r\n[columns]\r\n'计费对象（新）' = 'InstanceID'\r\n"
	encoded := func(as encoding.Encoding, text string) string {
		text, err := as.NewEncoder().String(text)
		same(t, err, nil)
		return text
	}
	for _, as := range []encoding.Encoding{
		unicode.UTF8BOM, simplifiedchinese.GBK,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		file, err := load(t, encoded(as, text))
		same(t, err, nil)
		same(t, file.Defaults["filter"], "region=杭州")
		same(t, file.Columns, map[string]string{"计费对象（新）": "InstanceID"})
		same(t, file.Line("columns", "计费对象（新）"), 3)
	}
	appended := encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "qps = 1")
	for _, second := range []string{"filter = 'r\xe9gion'", appended} {
		_, err := load(t, "ascii = true\n"+second)
		if data.KindOf(err) != data.BadInput || !strings.Contains(err.Error(), ":2: this is not text in UTF-8") {
			t.Errorf("%q: got %v", second, err)
		}
	}
}

func TestDefaultPath(t *testing.T) {
	home, xdg := t.TempDir(), t.TempDir()
	env := func(value string) func(string) string {
		return func(name string) string { return map[string]string{"XDG_CONFIG_HOME": value}[name] }
	}
	same(t, config.DefaultPath(env(xdg), home), filepath.Join(xdg, "alicost", "config.toml"))
	same(t, config.DefaultPath(env("relative"), home), filepath.Join(home, ".config", "alicost", "config.toml"))
	same(t, config.DefaultPath(env(""), ""), "")
}

func FuzzLoad(f *testing.F) {
	f.Add(everything)
	f.Add("budget = [{name = 'a', amount = 1}, []]\n[[budget.x]]\n[keys.a.b]")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := load(t, text); err != nil && data.KindOf(err) != data.BadInput {
			t.Errorf("got %v, want bad input", err)
		}
	})
}
