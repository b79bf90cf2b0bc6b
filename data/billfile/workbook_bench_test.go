package billfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
)

// largeWorkbook is laid out as Excel saves one: 15 columns, with the texts shared. Row n costs n/10,000.
func largeWorkbook(t testing.TB, rows int) string {
	var sheet, shared strings.Builder
	codes := map[string]int{}
	addRow := func(line int, cells []string) {
		fmt.Fprintf(&sheet, `<row r="%d" spans="1:15">`, line)
		for i, text := range cells {
			if line > 1 && i >= 11 {
				fmt.Fprintf(&sheet, `<c r="%c%d" s="1"><v>%s</v></c>`, 'A'+i, line, text)
				continue
			}
			if _, seen := codes[text]; !seen {
				codes[text] = len(codes)
				fmt.Fprintf(&shared, "<si><t>%s</t></si>", text)
			}
			fmt.Fprintf(&sheet, `<c r="%c%d" t="s"><v>%d</v></c>`, 'A'+i, line, codes[text])
		}
		sheet.WriteString("</row>")
	}
	addRow(1, strings.Fields("账期 日期 账号ID 产品Code 产品 实例ID 实例昵称 地域 计费项 实例标签 币种 用量 官网价 优惠金额 应付金额"))
	const texts = "2026-05 %s 1234567890123456 p%[2]d 产品%[2]d i-bp1%017[3]d web-%[3]d 地域%[2]d 计费项%[2]d team:t%[2]d CNY"
	for n := 1; n <= rows; n++ {
		cells := strings.Fields(fmt.Sprintf(texts, may.Date(1+n%31), n%40, n%50_000))
		addRow(n+1, append(cells, cost(n), cost(2*n), cost(n), cost(n)))
	}
	return workbookOf(t, shared.String(), sheet.String())
}

func BenchmarkWorkbook(b *testing.B) {
	const rows = 200_000
	folder := files{"bill.xlsx": largeWorkbook(b, rows)}.write(b)
	for b.Loop() {
		source, err := billfile.Open(b.Context(), []string{folder}, billfile.Options{})
		must(b, err)
		// The sum of 1 to 200,000, over 10,000.
		wantTotal(b, source, ofMay(data.Items), rows, "2000010")
	}
}
