package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func TestProductsByMonthInAWorkbook(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := filepath.Join(w.home, "products.xlsx")
		w.run("report bill --across month --month 2026-10..2026-11 --output " + path).exits(0)
		book, err := excelize.OpenFile(path)
		if err != nil {
			w.Fatal(err)
		}
		defer book.Close()
		rows, rowsErr := book.GetRows("bill")
		panes, panesErr := book.GetPanes("bill")
		if err := cmp.Or(rowsErr, panesErr); err != nil {
			w.Fatal(err)
		}
		before, after := w.server.Ledger().Bill(november-1).Payable, w.server.Ledger().Bill(november).Payable
		got := slices.Concat(rows[0], rows[len(rows)-1])
		want := []string{
			"Product", "Name", "Currency", "2026-10", "2026-11", "Total",
			"Total", "", "CNY", before.Grouped(2), after.Grouped(2), before.Add(after).Grouped(2),
		}
		if !slices.Equal(got, want) || !panes.Freeze || panes.YSplit != 1 || panes.XSplit != 3 {
			w.Errorf("the first and last rows are %q, want %q; the panes are %+v", got, want, panes)
		}
	})
}

const taggedBill = `账期,账单日期,产品Code,实例ID,实例标签,应付金额,币种
2026-11,2026-11-01,ecs,i-1,key:team value:amount,200,CNY
2026-11,2026-11-02,ecs,i-2,key:team value:=web,30,CNY
2026-11,2026-11-30,oss,b,,4,CNY
`

func TestValuesHeadTheColumnsOfEveryFormatButJSON(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		line := "report bill --across tag:team --file " + writeBill(t, taggedBill)
		w.run(line+" --format csv").exits(0).
			says("currency,tag:team=amount,'=web,(untagged),amount\n", "CNY,200,30,0,230\n", "CNY,0,0,4,4\n")
		w.run(line + " --format markdown").exits(0).says("| Total | CNY | 200.00 | 30.00 | 4.00 | 234.00 |")
		w.run(line + " --format csv --sort tag:team= --top 1").exits(0).says("oss").lacks("ecs")
		w.run(line+" --format json").exits(2).says("JSON", "--by")
		w.run(line + " --across month,day").exits(2).says("one dimension")
	})
}

func TestASingleMonthsFileChartsItsDays(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.explore("--file "+writeBill(t, taggedBill), func(e *explorer) {
			e.shows("28", "29", "30", "200", "30.0", "4.00")
			if strings.Contains(e.screen(), "Oct") {
				w.Fatalf("months without a file are charted:\n%s", e)
			}
			e.press("P enter").shows("Months before 2026-11", "230.00")
		})
	})
}

func TestAPivotsCommandAndExportGiveItsFigures(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.explore("--month last", func(e *explorer) {
			var year data.Money
			for month := november - 11; month <= november; month++ {
				year = year.Add(w.server.Ledger().Bill(month).Payable)
			}
			e.press("P enter")
			e.send(tea.KeyPressMsg{Code: tea.KeyLeft})
			e.shows("Across Month", year.Grouped(2))
			command := e.command()
			w.run(command).exits(0).says("2025-12", year.Grouped(2))

			path := filepath.Join(w.home, "screen.csv")
			e.key("e")
			e.answer("csv")
			e.answer(path)
			exported, err := os.ReadFile(path)
			if err != nil {
				w.Fatal(err)
			}
			w.run(command + " --format csv").exits(0).says(string(exported))
			e.press("enter").shows("2026-10 › Across Month")
		})
	})
}
