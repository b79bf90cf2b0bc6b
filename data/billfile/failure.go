package billfile

import (
	"errors"
	"io/fs"
	"strconv"

	"github.com/alicost/alicost/data"
)

// The limits on input, each well above any real bill. docs/files.md states those that a user may meet.
const (
	maxLine          = 4 << 20 // a CSV record, a JSON row, a workbook's cell
	maxBlankLines    = 2 << 20 // twice the rows of a worksheet
	maxDepth         = 64      // of JSON, XML and Parquet
	maxArchiveDepth  = 4
	maxUnpacked      = 64 << 30
	maxWorkbook      = 8 << 30
	maxWorkbookPart  = 512 << 20 // other than a sheet, as those are held in memory
	maxParquetFooter = 32 << 20
	maxParquetPage   = 256 << 20
	// Past freeUnpacked, archives may grow to maxRatio times their size.
	freeUnpacked = 256 << 20
	maxRatio     = 500
)

// errNotABill stops a file that was asked for by name, and only skips one that
// lay in a folder or an archive.
var errNotABill = errors.New("not a bill")

// place is a line of a file, or a row of a sheet.
type place struct {
	file string
	line int
}

func (p place) String() string {
	if p.line == 0 {
		return p.file
	}
	return p.file + ":" + strconv.Itoa(p.line)
}

func adviceFormats() data.Phrase {
	return data.Say("Give a console or OSS bill as CSV or XLSX, FOCUS as CSV or Parquet, or JSON saved from `aliyun bssopenapi`.")
}

func adviceOriginal() data.Phrase {
	return data.Say("Correct it, or use the file as it was first exported.")
}

func adviceLimit() data.Phrase {
	return data.Say("No bill comes near this limit. Check that it is the right file, and unpack or split it.")
}

func notABill(file string) error {
	advice := data.Say("Give an exported bill, a FOCUS file or a saved reply. For other headers, add to the configuration: %s",
		mappingExample(nil, data.PretaxAmount))
	return data.Fail(data.Failed, data.Say("%s is not a bill in a known format.", file), advice)
}

func tooLong(at place) error {
	cause := data.Say("%s: the line or value is longer than %s MiB.", at.String(), strconv.Itoa(maxLine>>20))
	return data.Fail(data.Failed, cause, adviceLimit())
}

func tooDeep(file string, limit int) error {
	return data.Fail(data.Failed, data.Say("%s is nested more than %s levels deep.", file, strconv.Itoa(limit)), adviceLimit())
}

func tooLarge(file string, limit int64) error {
	cause := data.Say("%s unpacks to more than %s MiB.", file, strconv.FormatInt(limit>>20, 10))
	return data.Fail(data.Failed, cause, adviceLimit())
}

func missingAmount(at place, column string) error {
	cause := data.Say("%s: %s has no amount, and a missing amount is not taken as zero.", at.String(), column)
	return data.Fail(data.Failed, cause, adviceOriginal())
}

func badAmount(at place, column, text string) error {
	cause := data.Say("%s: %s in %s is not an amount.", at.String(), excerpt(text), column)
	return data.Fail(data.Failed, cause, adviceOriginal())
}

// unreadable words an error of the system or a library, and lets the package's own pass.
func unreadable(file string, err error) error {
	if _, ours := errors.AsType[*data.Error](err); ours || err == nil || errors.Is(err, errNotABill) {
		return err
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		cause := data.Say("Cannot read %s: %s.", file, pathError.Err.Error())
		return data.Fail(data.Failed, cause, data.Say("Check the path and its permissions."))
	}
	cause := data.Say("%s is damaged or cut short: %s.", file, err.Error())
	return data.Fail(data.Failed, cause, data.Say("Download or save it again."))
}

// excerpt quotes a value from a file, short and without control characters.
func excerpt(text string) string {
	const longest = 40
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "..."
	}
	return strconv.Quote(text)
}

func leftOutUnknown(file string) data.Phrase {
	return data.Say("Left out %s: it is not a bill in a known format.", file)
}
