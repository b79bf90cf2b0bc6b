//go:build unix

package e2e

import (
	"archive/zip"
	"encoding/json"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

var (
	newFileStep = regexp.MustCompile("(?s)Add `(\\S+)`:\n\n```go\n(.*?)```")
	newLineStep = regexp.MustCompile("In `(\\S+)`, after `([^`]+)` add `([^`]+)`")
)

func readInCheckout(t *testing.T, path string) string {
	text, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// followRecipes returns the files as the manual's steps leave them.
func followRecipes(t *testing.T) map[string]string {
	manual := readInCheckout(t, "docs/architecture.md")
	files := map[string]string{}
	for _, step := range newFileStep.FindAllStringSubmatch(manual, -1) {
		files[step[1]] = step[2]
	}
	for _, step := range newLineStep.FindAllStringSubmatch(manual, -1) {
		before, after, found := strings.Cut(readInCheckout(t, step[1]), step[2]+"\n")
		if !found {
			t.Fatalf("no line of %s ends with %s", step[1], step[2])
		}
		files[step[1]] = before + step[2] + "\n" + step[3] + "\n" + after
	}
	if len(files) != 6 {
		t.Fatalf("the three recipes touch %d files, want two each", len(files))
	}
	return files
}

// buildWith builds the program into the machine's home, without touching the checkout.
func (m *machine) buildWith(files map[string]string) {
	replace := map[string]string{}
	for path, text := range files {
		inCheckout, _ := filepath.Abs(filepath.Join(root, path))
		replace[inCheckout] = m.write("overlay/"+path, text)
	}
	overlay, _ := json.Marshal(map[string]any{"Replace": replace})
	program := filepath.Join(m.home, "bin", "alicost")
	build := exec.Command("go", "-C", root, "build", "-overlay", m.write("overlay.json", string(overlay)), "-o", program, ".")
	if out, err := build.CombinedOutput(); err != nil {
		m.t.Fatalf("%v\n%s", err, out)
	}
	m.with("PATH=" + filepath.Dir(program) + ":" + os.Getenv("PATH"))
}

const creditsReply = `{"Success": true, "Data": {"Items": [
	{"ProductCode": "ecs", "Currency": "CNY", "AvailableAmount": 1000.25},
	{"ProductCode": "ecs", "Currency": "CNY", "AvailableAmount": 200},
	{"ProductCode": "oss", "Currency": "CNY", "AvailableAmount": 34.5}]}}`

func (m *machine) serveCredits() {
	simulator := demo.New(demo.Options{QPS: -1})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Acs-Action") == "QueryCredits" {
			_, _ = io.WriteString(w, creditsReply)
			return
		}
		simulator.ServeHTTP(w, r)
	}))
	m.t.Cleanup(server.Close)
	m.withKey().with("ALICOST_ENDPOINT="+server.URL, "ALICOST_QPS=1000")
}

func TestTheRecipesOfTheArchitecture(t *testing.T) {
	skipUnlessAll(t) // it compiles the program anew
	t.Parallel()
	m := newMachine(t)
	m.buildWith(followRecipes(t))
	m.serveCredits()
	m.with("ALICOST_MONTH=" + closedMonth().String())

	m.run(0, "alicost sync --months 1")
	m.run(0, "alicost report credits --offline --format json").totals(data.MustMoney("1234.75"))
	m.run(0, "alicost report credits --filter product=oss --format json").totals(data.MustMoney("34.5"))
	for format, figure := range map[string]string{"table": "1,200.25", "markdown": "1,200.25", "csv": "CNY,1200.25"} {
		m.run(0, "alicost report credits --format "+format).says(figure)
	}
	m.run(0, "alicost report credits --output credits.xlsx")
	if sheet := firstSheet(t, filepath.Join(m.home, "credits.xlsx")); !strings.Contains(sheet, ">1200.25<") {
		t.Errorf("the sheet is %s", sheet)
	}
	m.run(2, "alicost report credits --by region").says("cannot be grouped by region")
	m.run(0, "alicost report --help").says("credit left by product")
	m.run(0, "alicost __complete report cr").says("credits")
	m.run(0, "alicost doctor").says("bssapi:QueryCredits")

	term := m.open("alicost", 120, 24).sees("9 Credits")
	term.press("9").sees("1,234.75", "1,200.25", "34.50")
	term.press("\r").sees("AvailableAmount").press("\x1b").sees("1,234.75")
	term.press("y").sees("alicost report credits")
}

func firstSheet(t *testing.T, path string) string {
	workbook, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer workbook.Close()
	sheet, err := fs.ReadFile(workbook, "xl/worksheets/sheet1.xml")
	if err != nil {
		t.Fatal(err)
	}
	return string(sheet)
}
