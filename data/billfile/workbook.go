package billfile

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxTitleRows is how far down a sheet its header is looked for.
const maxTitleRows = 1000

func (r *reading) readWorkbook(file stream, archive *zip.Reader) error {
	for _, member := range archive.File {
		if err := r.checkWorkbookPart(file.name, member); err != nil {
			return err
		}
	}
	// Larger sheets go through a temporary file. Shared strings are slow from there.
	const inMemory = 64 << 20
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: inMemory}
	book, err := excelize.OpenReader(file.random, options)
	if err != nil {
		return err
	}
	defer book.Close()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	from := origin{mark: pointMark, workbook: true, from1904: properties.Date1904 != nil && *properties.Date1904}
	names := book.GetSheetList()
	refusal := errNotABill
	found := false
	for _, name := range names {
		from.file = file.name
		if len(names) > 1 {
			from.file += "[" + name + "]"
		}
		unusable, err := r.readWorksheet(book, name, from)
		if err != nil {
			return err
		}
		if unusable == nil {
			found = true
		} else if !errors.Is(unusable, errNotABill) {
			refusal = unusable
			r.notify(leftOutUnknown(from.file))
		}
	}
	if !found {
		return refusal
	}
	return nil
}

// readWorksheet says why a sheet is unusable apart from other errors, as a
// workbook may have notes and pivot tables beside the bill.
func (r *reading) readWorksheet(book *excelize.File, name string, from origin) (unusable, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	table := &sheet{reading: r, origin: from}
	unusable = errNotABill
	var line record
	for line.line = 1; rows.Next() && (table.header != nil || line.line <= maxTitleRows); line.line++ {
		cells, err := rows.Columns()
		if err := cmp.Or(err, r.ctx.Err()); err != nil {
			return nil, err
		}
		line.cells = line.cells[:0]
		for _, cell := range cells {
			line.cells = append(line.cells, []byte(cell))
		}
		if table.header == nil {
			_, refusal := r.readHeader(from.file, line)
			unusable = cmp.Or(refusal, unusable)
		}
		if err := table.add(line); err != nil {
			return nil, err
		}
	}
	if table.header == nil {
		return unusable, rows.Error()
	}
	return nil, cmp.Or(rows.Error(), table.finish())
}

// checkWorkbookPart holds a part to the limits, and makes sure that its XML is
// whole: excelize takes a fault in a sheet for the sheet's end.
func (r *reading) checkWorkbookPart(file string, member *zip.File) error {
	isSheet := strings.HasPrefix(member.Name, "xl/worksheets/sheet")
	if !isSheet && member.UncompressedSize64 > maxWorkbookPart {
		return tooLarge(file, maxWorkbookPart)
	}
	if !strings.HasSuffix(member.Name, ".xml") || !strings.HasPrefix(member.Name, "xl/") {
		return nil
	}
	content, err := member.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	bounded := &tokenBound{reader: &unpacking{r, file, content}, at: place{file, 1}}
	decoder := xml.NewDecoder(bufio.NewReaderSize(bounded, 64<<10))
	for depth := 0; depth <= maxDepth; {
		bounded.sinceToken = 0
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
	}
	return tooDeep(file, maxDepth)
}
