package billfile

import (
	"errors"
	"io"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile/internal/parquetrow"
)

// readParquet reads FOCUS, and only the columns that it uses. A place in the file is a row's number.
func (r *reading) readParquet(file stream) error {
	limits := parquetrow.Limits{
		Depth: maxDepth, Value: maxLine, Footer: maxParquetFooter, Page: maxParquetPage,
		Unpack: func(size int64) error { return r.countUnpacked(file.name, size) },
	}
	table, err := parquetrow.Open(file.random, limits)
	if err != nil {
		return parquetFailure(place{file: file.name}, err)
	}
	var names record
	for _, name := range table.Columns() {
		names.cells = append(names.cells, []byte(name))
	}
	found, err := r.readFocusHeader(place{file: file.name}, &names)
	if err != nil {
		return err
	}
	if found == nil {
		return errNotABill
	}
	rows := &sheet{reading: r, origin: origin{facts: facts{file: file.name}, mark: pointMark}}
	rows.begin(found)
	line := record{line: 1}
	err = table.Read(found.indexes(), func(cells [][]byte) error {
		line.cells = cells
		if err := rows.addRow(&line); err != nil {
			return err
		}
		line.line++
		return nil
	})
	if err != nil {
		return parquetFailure(place{file.name, line.line}, err)
	}
	return rows.finish()
}

// indexes lists the columns that are read.
func (h *header) indexes() []int {
	var indexes []int
	for _, c := range slices.Concat(h.texts, h.numbers, h.unread) {
		indexes = append(indexes, c.index)
		indexes = append(indexes, c.spares...)
	}
	if h.lineID != nil {
		indexes = append(indexes, h.lineID.index)
	}
	slices.Sort(indexes)
	return slices.Compact(indexes)
}

func parquetFailure(at place, err error) error {
	if unsupported, ok := errors.AsType[parquetrow.UnsupportedError](err); ok {
		cause := data.Say("%s uses a part of Parquet that alicost does not read: %s.", at.file, string(unsupported))
		return data.Fail(data.Failed, cause, data.Say("Export it as CSV."))
	}
	switch {
	case errors.Is(err, parquetrow.ErrTooDeep):
		return tooDeep(at.file, maxDepth)
	case errors.Is(err, parquetrow.ErrLongValue):
		return tooLong(at)
	case errors.Is(err, parquetrow.ErrLargeFooter):
		return tooLarge(at.file, maxParquetFooter)
	case errors.Is(err, parquetrow.ErrLargePage):
		return tooLarge(at.file, maxParquetPage)
	case errors.Is(err, io.EOF):
		return io.ErrUnexpectedEOF
	}
	return err
}
