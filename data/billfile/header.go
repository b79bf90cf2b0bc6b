package billfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

type column struct {
	meaning
	name   string
	index  int
	spares []int    // read in order, where this column's cell is empty
	rivals []column // hold the same field, and are only compared

	mayNameInstance bool // of an unknown column in FOCUS
}

// header says where a table keeps each field.
type header struct {
	texts, numbers []column
	amount         column   // the one that no row may lack
	lineID         *column  // nil when lines have no ID
	naming         []column // a row that leaves these empty may be a total
	unread         []column // those of unknown names, or in FOCUS those that only tell rows apart
	width          int
	needed         int // a row with fewer cells has lost an amount or its currency
	focus          bool
}

// candidate is a line that may be a header.
type candidate struct {
	columns   map[data.Field]column
	others    map[data.Field][]column // those after the best, in the order of their ranks
	unknown   []column
	duplicate string // an amount that two columns claim
}

func (r *reading) candidateOf(line *record) candidate {
	found := candidate{columns: map[data.Field]column{}, others: map[data.Field][]column{}}
	var named []column
	for index := range line.cells {
		c := column{name: string(line.text(index)), index: index}
		known, ok := r.mapping.meaningOf(c.name)
		if !ok {
			c.mayMatter = known.mayMatter
			found.unknown = append(found.unknown, c)
		}
		if !ok || known.ignored {
			continue
		}
		c.meaning = known
		named = append(named, c)
	}
	slices.SortStableFunc(named, func(a, b column) int { return cmp.Compare(a.rank, b.rank) })
	for _, c := range named {
		if found.has(c.field) {
			found.others[c.field] = append(found.others[c.field], c)
		} else {
			found.columns[c.field] = c
		}
	}
	found.dropUnsureAmounts()
	return found
}

func (c *candidate) has(f data.Field) bool {
	_, ok := c.columns[f]
	return ok
}

// readHeader returns nil for a line that is no header, with an error if it is
// a bill's header that cannot be used.
func (r *reading) readHeader(file string, line *record) (*header, error) {
	at := place{file, line.line}
	if h, err := r.readFocusHeader(at, line); h != nil || err != nil {
		return h, err
	}
	found := r.candidateOf(line)
	// A title such as "账期,2026-05,应付金额,45.66" has names in it too.
	const surelyHeader = 5
	hasNumber := slices.ContainsFunc(found.unknown, func(c column) bool { return startsWithDigit(c.name) })
	if len(found.columns) < 2 || hasNumber && len(found.columns) < surelyHeader {
		return nil, nil
	}
	set := classify(found.has)
	if set == 0 {
		return nil, found.missingPayable(at)
	}
	if found.duplicate != "" {
		return nil, duplicateColumn(at, found.duplicate)
	}
	h := &header{amount: found.columns[set.Amount()], width: len(line.cells), unread: found.unknown}
	for _, f := range slices.Sorted(maps.Keys(found.columns)) {
		c := found.columns[f]
		// Names for the payable amount differ in what they include, so none stands in for another.
		if f != h.amount.field {
			c.pairWith(found.others[f])
		}
		h.place(c)
	}
	return h, nil
}

// missingPayable returns nil unless the other columns show a bill.
func (c *candidate) missingPayable(at place) error {
	amounts := namesLike(c.unknown, amountLike)
	showsBill := len(c.columns) >= 3 && (c.has(data.PretaxGrossAmount) || c.has(data.BillingCycle))
	if !showsBill && (len(amounts) == 0 || !c.has(data.InstanceID) && !c.has(data.BillingCycle)) {
		return nil
	}
	cause := data.Say("%s: the header has no column for the payable amount.", at.String())
	return data.Fail(data.Failed, cause, adviceMapping(amounts, data.PretaxAmount))
}

func duplicateColumn(at place, name string) error {
	cause := data.Say("%s: two columns are named %s.", at.String(), name)
	return data.Fail(data.Failed, cause, data.Say("Remove or rename one of them."))
}

func (h *header) text(f data.Field) (column, bool) {
	at := slices.IndexFunc(h.texts, func(c column) bool { return c.field == f })
	if at < 0 {
		return column{}, false
	}
	return h.texts[at], true
}

// firstTextFrom returns the index of the first text column that is read, from the given one on.
func (h *header) firstTextFrom(index int) int {
	first := h.width
	for _, c := range h.texts {
		if c.index >= index {
			first = min(first, c.index)
		}
	}
	return first
}

// cell returns a row's value of a column.
func (h *header) cell(line *record, c *column) []byte {
	text := line.text(c.index)
	if !h.isEmpty(text) {
		return text
	}
	for _, spare := range c.spares {
		if text := line.text(spare); !h.isEmpty(text) {
			return text
		}
	}
	return nil
}

func (h *header) isEmpty(text []byte) bool { return len(text) == 0 || h.focus && isNull(text) }

// isAtBuyingPrice tells a reseller's own statement from the one for its customers.
func (h *header) isAtBuyingPrice() bool {
	owner, _ := h.text(data.OwnerID)
	return strings.Contains(foldName(owner.name), foldName(linkedUserID))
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
	if c.field.IsNumber() && !h.mayLack(c) || c.field == data.Currency {
		h.needed = max(h.needed, c.index+1)
	}
}

// mayLack reports an amount whose column is given up, rather than the file, if it cannot be read.
func (h *header) mayLack(c column) bool { return c.isLoose() && c.field != h.amount.field }

// names lists the columns that are known or watched, in the order of their fields.
func (h *header) names() string {
	var names []string
	for _, c := range slices.Concat(h.texts, h.numbers, h.unread) {
		names = append(names, foldName(c.name))
	}
	return strings.Join(names, ",")
}

func (h *header) markShownBy(line *record) decimalMark {
	for _, c := range h.numbers {
		if mark := markOf(string(line.text(c.index))); mark != unknownMark && !h.mayLack(c) {
			return mark
		}
	}
	return unknownMark
}

const (
	focusDialect  = "FOCUS"
	buyingDialect = " at buying price"
)

// dialect tells apart exports whose codes and line IDs cannot be compared.
func (h *header) dialect() string {
	switch {
	case h.focus:
		return focusDialect
	case h.isAtBuyingPrice():
		return foldName(h.amount.name) + buyingDialect
	case h.lineID != nil:
		return foldName(h.amount.name + "," + h.lineID.name)
	}
	return foldName(h.amount.name)
}
