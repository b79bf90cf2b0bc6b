package billfile

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

type column struct {
	meaning
	name  string
	index int
}

// header says where a table keeps each field.
type header struct {
	texts, numbers []column
	amount         column   // the one that no row may lack
	lineID         *column  // nil when lines have no ID
	naming         []column // a row that leaves these empty may be a total
	width          int
	needed         int // a row with fewer cells has lost an amount or its currency
}

// readHeader returns nil for a line that is no header, with an error if it is
// a bill's header that cannot be used.
func readHeader(file string, line record) (*header, error) {
	at := place{file, line.line}.String()
	columns := map[data.Field]column{}
	var duplicate error
	hasNumber := false
	for index := range line.cells {
		name := string(line.text(index))
		known, ok := meaningOf(name)
		if !ok {
			hasNumber = hasNumber || startsWithDigit(name)
			continue
		}
		earlier, seen := columns[known.field]
		if seen && earlier.rank == known.rank && known.field.IsNumber() {
			cause := data.Say("%s: two columns are named %s.", at, name)
			duplicate = data.Fail(data.Failed, cause, data.Say("Remove or rename one of them."))
		}
		if !seen || known.rank < earlier.rank {
			columns[known.field] = column{known, name, index}
		}
	}
	// A title such as "账期,2026-05,应付金额,45.66" has names in it too.
	const surelyHeader = 5
	if len(columns) < 2 || hasNumber && len(columns) < surelyHeader {
		return nil, nil
	}
	has := func(f data.Field) bool {
		_, ok := columns[f]
		return ok
	}
	set := classify(has)
	if set == 0 {
		if !has(data.PretaxGrossAmount) && !has(data.BillingCycle) || len(columns) < 3 {
			return nil, nil
		}
		return nil, data.Fail(data.Failed, data.Say("%s: the header has no column for the payable amount.", at),
			data.Say("Export the bill with the column 应付金额, or name that column PretaxAmount."))
	}
	if duplicate != nil {
		return nil, duplicate
	}
	h := &header{amount: columns[set.Amount()], width: len(line.cells)}
	for _, f := range slices.Sorted(maps.Keys(columns)) {
		h.place(columns[f])
	}
	return h, nil
}

func startsWithDigit(text string) bool { return text != "" && text[0] >= '0' && text[0] <= '9' }

func (h *header) place(c column) {
	switch {
	case c.field == 0:
		h.lineID = &c
	case c.field.IsNumber():
		h.numbers = append(h.numbers, c)
	default:
		h.texts = append(h.texts, c)
	}
	switch c.field {
	case 0, data.ProductCode, data.PipCode, data.ProductName, data.InstanceID, data.ResourceInstanceID:
		h.naming = append(h.naming, c)
	}
	if c.field.IsNumber() || c.field == data.Currency {
		h.needed = max(h.needed, c.index+1)
	}
}

func (h *header) markShownBy(line record) decimalMark {
	for _, c := range h.numbers {
		if mark := markOf(string(line.text(c.index))); mark != unknownMark {
			return mark
		}
	}
	return unknownMark
}

// dialect tells apart exports whose codes and line IDs cannot be compared.
func (h *header) dialect() string {
	if h.lineID != nil {
		return foldName(h.amount.name + "," + h.lineID.name)
	}
	return foldName(h.amount.name)
}
