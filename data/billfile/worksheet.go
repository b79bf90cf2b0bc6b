package billfile

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"unicode/utf8"
)

var errBadCell = errors.New("a cell is out of place or names no text")

// richText gathers the runs of a string, less their phonetic guides.
type richText struct {
	text    []byte
	inGuide bool
}

func (t *richText) add(tag *xmlScanner) {
	switch string(tag.name) {
	case "rPh":
		t.inGuide = !tag.isEnd
	case "t":
		if tag.isEnd && !t.inGuide {
			t.text = append(t.text, withoutEscapes(tag.text)...)
		}
	}
}

var escapedCharacter = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

// withoutEscapes undoes Excel's spelling of what XML cannot hold, as in _x000D_.
func withoutEscapes(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapedCharacter.ReplaceAllFunc(text, func(escape []byte) []byte {
		char, _ := strconv.ParseUint(string(escape[2:6]), 16, 16)
		return utf8.AppendRune(nil, rune(char))
	})
}

// sharedStrings holds a workbook's texts end to end.
type sharedStrings struct {
	richText
	ends []uint32
}

func (s *sharedStrings) add(tag *xmlScanner) error {
	s.richText.add(tag)
	if !tag.isEnd || string(tag.name) != "si" {
		return nil
	}
	s.ends = append(s.ends, uint32(len(s.text)))
	if len(s.at(len(s.ends)-1)) > maxLine {
		return tooLong(place{file: tag.file})
	}
	return nil
}

func (s *sharedStrings) at(index int) []byte {
	if index == 0 {
		return s.text[:s.ends[0]]
	}
	return s.text[s.ends[index-1]:s.ends[index]]
}

// worksheetRows turns the tags of a sheet into records.
type worksheetRows struct {
	file   string
	shared *sharedStrings
	visit  func(*record) error

	merged     []mergedCells
	line       record
	own        richText // the row's values that are not shared
	start      int      // of the current cell in own
	isShared   bool
	isInline   bool
	holdsValue bool // the cell's text is that of its v element
	isText     bool // the cell is a formula's text, which may be empty
}

func (w *worksheetRows) add(tag *xmlScanner) error {
	switch name := string(tag.name); {
	case name == "c" && !tag.isEnd:
		return w.beginCell(tag)
	case name == "c":
		return w.endCell()
	case name == "v" && tag.isEnd:
		w.setValue(tag.text)
	case name == "f" && tag.isEnd:
		w.setFormula(tag.text)
	case name == "t" && tag.isEnd && len(tag.text) > 0 && !w.own.inGuide:
		w.addInlineText(tag)
	case name == "row" && !tag.isEnd:
		w.line.line = max(w.line.line+1, number(string(tag.attribute("r"))))
		w.line.cells = w.line.cells[:0]
		clear(w.line.formulas)
		w.own.text = w.own.text[:0]
		w.start = 0
		w.holdsValue = false
	case name == "row":
		return w.visit(&w.line)
	case name == "mergeCell" && !tag.isEnd:
		w.merged = append(w.merged, mergedCellsAt(tag.attribute("ref")))
	default:
		w.own.add(tag)
	}
	if len(w.own.text)-w.start > maxLine {
		return tooLong(place{w.file, w.line.line})
	}
	return nil
}

// setFormula holds until the cell's result follows.
func (w *worksheetRows) setFormula(text []byte) {
	if w.line.formulas == nil {
		w.line.formulas = map[int]string{}
	}
	w.line.formulas[len(w.line.cells)] = "=" + string(text[:min(len(text), 100)])
}

// setValue and addInlineText let the type of a cell that has both say which counts.
func (w *worksheetRows) setValue(text []byte) {
	if len(text) > 0 || w.isText {
		delete(w.line.formulas, len(w.line.cells))
	}
	if len(text) == 0 || w.isInline && len(w.own.text) > w.start {
		return
	}
	w.own.text = append(w.own.text[:w.start], text...)
	w.holdsValue = true
}

func (w *worksheetRows) addInlineText(tag *xmlScanner) {
	if w.holdsValue && !w.isInline {
		return
	}
	if w.holdsValue {
		w.own.text = w.own.text[:w.start]
		w.holdsValue = false
	}
	w.own.add(tag)
}

const maxWorksheetColumns = 16384

// columnOfCell counts from 1, and is 0 for a name without letters.
func columnOfCell(name []byte) (column int) {
	for _, letter := range name {
		if isLetter(letter) && column <= maxWorksheetColumns {
			column = 26*column + int(letter&31)
		}
	}
	return column
}

func (w *worksheetRows) beginCell(tag *xmlScanner) error {
	w.start = len(w.own.text)
	kind := tag.attribute("t")
	w.isShared = string(kind) == "s"
	w.isInline = string(kind) == "inlineStr"
	w.isText = string(kind) == "str"
	w.holdsValue = false
	column := columnOfCell(tag.attribute("r"))
	if column == 0 {
		column = len(w.line.cells) + 1
	}
	if column <= len(w.line.cells) || column > maxWorksheetColumns {
		return errBadCell
	}
	for len(w.line.cells) < column-1 {
		w.line.cells = append(w.line.cells, nil)
	}
	return nil
}

func (w *worksheetRows) endCell() error {
	// Earlier cells stay valid when own grows, as their bytes are never written again.
	value := w.own.text[w.start:]
	if w.isShared && len(value) > 0 {
		index, err := strconv.Atoi(string(bytes.TrimSpace(value)))
		if err != nil || index < 0 || index >= len(w.shared.ends) {
			return errBadCell
		}
		value = w.shared.at(index)
	}
	w.line.cells = append(w.line.cells, value)
	return nil
}
