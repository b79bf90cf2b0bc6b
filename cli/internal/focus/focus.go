// Package focus writes a month in the columns of FOCUS 1.2, the FinOps Open
// Cost and Usage Specification. It holds a batch of rows at most.
package focus

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
)

// Format is a kind of file, named by its ending.
type Format string

// The formats.
const (
	CSV     Format = ".csv"
	Parquet Format = ".parquet"
)

// FormatOf tells the format by a file's ending.
func FormatOf(path string) (format Format, known bool) {
	format = Format(strings.ToLower(filepath.Ext(path)))
	return format, format == CSV || format == Parquet
}

// Refusal returns why statements cannot be written, or nil. The layout is for
// Alibaba's own bills, and would put its name on another provider's rows.
func Refusal(statements ...*report.Statement) error {
	isFocus := func(t *data.Table) bool { return t.Has(data.ProviderName) || t.Has(data.ServiceCategory) }
	for _, statement := range statements {
		if slices.ContainsFunc(statement.Tables(), isFocus) {
			return data.Fail(data.Failed, data.Say("These rows are from a FOCUS file already."),
				data.Say("Use that file as it is, or export from Alibaba Cloud's own bill."))
		}
	}
	return nil
}

// rowWriter keeps nothing of a row that it is given.
type rowWriter interface {
	write(*row) error
	finish() error
}

// Write writes complete statements, one for each account, and returns the number of rows.
func Write(ctx context.Context, to io.Writer, format Format, statements ...*report.Statement) (int, error) {
	var out rowWriter
	if format == Parquet {
		out = newParquetWriter(to)
	} else {
		out = newCSVWriter(to)
	}
	var current row
	count := 0
	for _, statement := range statements {
		layout := newLayout(statement)
		for charge := range statement.Charges() {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			current = layout.rowOf(charge)
			if err := out.write(&current); err != nil {
				return 0, err
			}
			count++
		}
	}
	return count, out.finish()
}
