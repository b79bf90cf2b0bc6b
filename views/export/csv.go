package export

import (
	"bufio"
	"encoding/csv"
	"strings"

	"github.com/alicost/alicost/ui"
)

func (d Document) writeCSV(w *bufio.Writer) error {
	// Without the mark, Excel reads Chinese in the machine's code page.
	_, _ = w.WriteString("\ufeff")
	out := csv.NewWriter(w)
	fields := d.fields()
	record := make([]string, len(fields))
	for row := -1; row < d.rows(); row++ {
		for i, f := range fields {
			switch {
			case row < 0:
				record[i] = d.asText(f.name)
			case f.isNumber:
				record[i] = d.value(row, f)
			default:
				record[i] = d.asText(d.value(row, f))
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// asText keeps a spreadsheet from running a value, or from rounding a long ID.
// A pipe gets IDs bare, since programs read it.
func (d Document) asText(value string) string {
	const exactDigits = 11 // Excel shows more as an exponent, and keeps only 15
	value = CSVText(value)
	if d.isFile && len(value) > exactDigits && strings.Trim(value, "0123456789") == "" {
		return value + "\t"
	}
	return value
}

// CSVText makes text safe for a CSV cell: it has no control characters, and no
// spreadsheet takes it for a formula.
func CSVText(value string) string {
	value = ui.Defuse(value)
	trimmed := strings.TrimLeft(value, " ")
	if trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + value
	}
	return value
}
