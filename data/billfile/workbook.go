package billfile

import (
	"archive/zip"
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"
)

// workbook is an XLSX file that is being read.
type workbook struct {
	*reading
	file   string
	unread map[string]*zip.File // its parts

	sheets   []sheetEntry
	targets  map[string]string // the part for each relationship's ID
	from1904 bool
	shared   sharedStrings
}

type sheetEntry struct{ name, relationship string }

func (r *reading) readWorkbook(file stream, archive *zip.Reader) error {
	book := &workbook{reading: r, file: file.name, unread: map[string]*zip.File{}, targets: map[string]string{}}
	for _, member := range archive.File {
		isSheet := strings.HasPrefix(member.Name, "xl/worksheets/sheet")
		if !isSheet && member.UncompressedSize64 > maxWorkbookPart {
			return tooLarge(file.name, maxWorkbookPart)
		}
		book.unread[partName(member.Name)] = member
	}
	if err := book.readIndex(); err != nil {
		return err
	}
	return book.readSheets()
}

// partName spells alike what writers spell differently.
func partName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

// scan visits the tags of a part, once.
func (b *workbook) scan(part string, visit func(*xmlScanner) error) error {
	member := b.unread[part]
	if member == nil {
		return errors.New("it lacks " + excerpt(part))
	}
	delete(b.unread, part)
	content, err := member.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	tags := newXMLScanner(b.file, &unpacking{b.reading, b.file, content})
	return tags.each(func() error { return visit(tags) })
}

// readIndex reads all that the sheets depend on.
func (b *workbook) readIndex() error {
	err := b.scan("xl/workbook.xml", func(tag *xmlScanner) error {
		switch {
		case tag.isEnd:
		case string(tag.name) == "sheet":
			b.sheets = append(b.sheets, sheetEntry{tag.attributeText("name"), tag.attributeText("id")})
		case string(tag.name) == "workbookPr":
			b.from1904 = b.from1904 || slices.Contains([]string{"1", "true"}, tag.attributeText("date1904"))
		}
		return nil
	})
	if err != nil {
		return err
	}
	shared := "xl/sharedstrings.xml"
	err = b.scan("xl/_rels/workbook.xml.rels", func(tag *xmlScanner) error {
		target, isAbsolute := strings.CutPrefix(partName(tag.attributeText("Target")), "/")
		if !isAbsolute {
			target = path.Join("xl", target)
		}
		b.targets[tag.attributeText("Id")] = target
		if strings.HasSuffix(tag.attributeText("Type"), "/sharedStrings") {
			shared = target
		}
		return nil
	})
	if err != nil || b.unread[shared] == nil {
		return err
	}
	return b.scan(shared, b.shared.add)
}

func (b *workbook) readSheets() error {
	from := origin{mark: pointMark, workbook: true, from1904: b.from1904}
	refusal := errNotABill
	found := false
	for _, entry := range b.sheets {
		from.file = b.file
		if len(b.sheets) > 1 {
			from.file += "[" + entry.name + "]"
		}
		unusable, err := b.readWorksheet(b.targets[entry.relationship], from)
		if err != nil {
			return err
		}
		if unusable == nil {
			found = true
		} else if !errors.Is(unusable, errNotABill) {
			refusal = unusable
			b.notify(leftOutUnknown(from.file))
		}
	}
	if !found {
		return refusal
	}
	return nil
}

// maxTitleRows is how far down a sheet its header is looked for.
const maxTitleRows = 1000

// readWorksheet says why a sheet is unusable apart from other errors, as a
// workbook may have notes and pivot tables beside the bill.
func (b *workbook) readWorksheet(part string, from origin) (unusable, err error) {
	table := &sheet{reading: b.reading, origin: from}
	unusable = errNotABill
	rows := &worksheetRows{file: from.file, shared: &b.shared, visit: func(line *record) error {
		if table.header == nil {
			if line.line > maxTitleRows {
				return errNotABill
			}
			_, refusal := b.readHeader(from.file, line)
			unusable = cmp.Or(refusal, unusable)
		}
		return table.add(line)
	}}
	err = b.scan(part, rows.add)
	switch {
	case err != nil && !errors.Is(err, errNotABill):
		return nil, err
	case table.header == nil:
		return unusable, nil
	}
	table.flagMerged(rows.merged)
	return nil, table.finish()
}
