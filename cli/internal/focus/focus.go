// Package focus writes a month in the columns of FOCUS 1.2, the FinOps Open
// Cost and Usage Specification. It holds a batch of rows at most.
package focus

import (
	"context"
	"io"
	"path/filepath"
	"strings"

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

// rowWriter keeps nothing of a row that it is given.
type rowWriter interface {
	write(*row) error
	finish() error
}

// Write writes a complete statement, and returns the number of rows.
func Write(ctx context.Context, to io.Writer, format Format, statement *report.Statement) (int, error) {
	var out rowWriter
	if format == Parquet {
		out = newParquetWriter(to)
	} else {
		out = newCSVWriter(to)
	}
	layout := newLayout(statement)
	var current row
	count := 0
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
	return count, out.finish()
}
