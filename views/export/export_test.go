package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

const (
	longID  = "1234567890123456"
	hostile = "a|b\x1b[2J\u009b\u202e\n"
)

type rows struct{}

func (rows) Now() time.Time { return time.Now() }

func (rows) Read(data.Request, data.Want) data.Snapshot {
	var b data.Builder
	for _, row := range [][3]string{
		{"i-1", "=1+1", "1234567.8900000001"},
		{"i-2", "订单服务", "2"},
		{"i-3", hostile + strings.Repeat("x", 10_000), "-0.5"},
	} {
		b.SetText(data.InstanceID, row[0])
		b.SetText(data.NickName, row[1])
		b.SetText(data.OwnerID, longID)
		b.SetText(data.Currency, "CNY")
		b.SetNumber(data.PretaxAmount, data.MustMoney(row[2]))
		b.EndRow()
	}
	return data.Snapshot{Rows: b.Table(), Complete: true, Final: true}
}

func document(format Format) Document {
	q := report.Query{Kind: report.Instances, Span: data.Only(data.NewMonth(2026, time.November))}
	return Document{Result: report.Run(rows{}, q), Format: format, Look: views.Look{Look: ui.NewLook(ui.Mono, ui.English, false)}}
}

func written(t *testing.T, d Document) string {
	var out strings.Builder
	if err := d.Write(&out); err != nil {
		t.Fatal(err)
	}
	isControl := func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }
	if d.Format != XLSX && strings.ContainsFunc(strings.TrimPrefix(out.String(), "\ufeff"), isControl) {
		t.Errorf("%s would act on a terminal", d.Format)
	}
	return out.String()
}

func TestJSONIsExactAndTotalsIgnoreTop(t *testing.T) {
	var got struct {
		Report, Month, State string
		Totals, Rows         []map[string]string
	}
	d := document(JSON)
	err := json.Unmarshal([]byte(written(t, d)), &got)
	if err != nil || !strings.HasPrefix(got.Rows[2]["instance_name"], hostile) {
		t.Fatal("the name did not survive", err)
	}
	d.Top = 1
	got.Rows = nil
	text := written(t, d)
	err = json.Unmarshal([]byte(text), &got)
	if err != nil || len(got.Rows) != 1 {
		t.Fatal(text, err)
	}
	if got.Report != "instances" || got.Month != "2026-11" || got.State != "final" {
		t.Error("the heading is wrong:", text)
	}
	first := got.Rows[0]
	if first["amount"] != "1234567.8900000001" || first["account"] != longID || got.Totals[0]["amount"] != "1234569.3900000001" {
		t.Error("the figures are wrong:", text)
	}
	d.Look.Language = ui.Chinese
	if written(t, d) != text {
		t.Error("JSON changes with the language")
	}
}

func TestCSVKeepsTextAsText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	if err := document(CSV).Save(path, false); err != nil {
		t.Fatal(err)
	}
	file, _ := os.ReadFile(path)
	for text, id := range map[string]string{written(t, document(CSV)): longID, string(file): longID + "\t"} {
		text, hasMark := strings.CutPrefix(text, "\ufeff")
		records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		if err != nil || !hasMark || len(records) != 4 {
			t.Fatalf("%.400q %v", text, err)
		}
		if records[1][1] != "'=1+1" || records[2][1] != "订单服务" || records[1][4] != id || records[3][7] != "-0.5" {
			t.Errorf("%.400q", text)
		}
	}
}

func TestTablesKeepTheirShape(t *testing.T) {
	lines := strings.Split(written(t, document(Table)), "\n")[2:7]
	for _, line := range lines {
		if ui.Width(line) != ui.Width(lines[0]) {
			t.Errorf("uneven:\n%s", strings.Join(lines, "\n"))
		}
	}
	lines = strings.Split(written(t, document(Markdown)), "\n")[2:8]
	for _, line := range lines {
		if strings.Count(strings.ReplaceAll(line, `\|`, ""), "|") != strings.Count(lines[0], "|") {
			t.Errorf("a cell is split: %.200s", line)
		}
	}
}

func TestWorkbook(t *testing.T) {
	book, err := excelize.OpenReader(bytes.NewReader([]byte(written(t, document(XLSX)))))
	if err != nil {
		t.Fatal(err)
	}
	for cell, want := range map[string]struct {
		value  string
		isText bool
	}{
		"B2": {"=1+1", true},
		"B3": {"订单服务", true},
		"E2": {longID, true},
		"H2": {"1234567.8900000001", false},
		"H4": {"-0.5", false},
	} {
		value, _ := book.GetCellValue("instances", cell, excelize.Options{RawCellValue: true})
		kind, _ := book.GetCellType("instances", cell)
		formula, _ := book.GetCellFormula("instances", cell)
		isText := kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString
		if value != want.value || isText != want.isText || formula != "" {
			t.Errorf("%s is %q of type %v", cell, value, kind)
		}
	}
}

func TestAFileIsNeverOverwrittenUnasked(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.json")
	_ = os.WriteFile(path, []byte("mine"), 0o600)
	err := document(JSON).Save(path, false)
	if kept, _ := os.ReadFile(path); !errors.Is(err, ErrExists) || string(kept) != "mine" {
		t.Errorf("%v, %s", err, kept)
	}
	err = document(JSON).Save(path, true)
	if replaced, _ := os.ReadFile(path); err != nil || !json.Valid(replaced) {
		t.Errorf("%v, %.100s", err, replaced)
	}
}

func TestCommandQuotesForTheShell(t *testing.T) {
	q := document(CSV).Result.Query
	q.Filter = query.Filter{query.Exactly(query.Tag("team"), "o'brien $(x)")}
	q.Basis = report.List
	want := `alicost report instances --demo --month 2026-11 --by instance --filter 'tag:team=="o'\''brien $(x)"' --basis list`
	if got := Command(q, []string{"--demo"}); got != want {
		t.Errorf("got %s", got)
	}
}
