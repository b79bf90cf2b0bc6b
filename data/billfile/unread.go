package billfile

import (
	"bytes"
	"hash/maphash"
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// What the name of an unknown column suggests.
var (
	idLike = regexp.MustCompile(`(?:ID|Id|[\s_.-]id|^id|(?i:\b(?:no|number|identifier|arn|uuid|key))|` +
		`(?i:(?:instance|resource|asset)id)|编号|编码|标识|号)\s*(?:[(（].*)?$|^(?i:instance|resource|asset|实例|资源|资产)$`)
	instanceLike = regexp.MustCompile(`(?i)(?:instance|res|asset|实例|资源|资产).*(?:id|no|ref|编号|编码|标识|号)`)
	lineIDLike   = regexp.MustCompile(`(?i)(?:line|record|reference|charge|transaction|entry|row)_?(?:item)?_?(?:id|no|number)$`)
	// The lines of one instance differ in their time or their billing item.
	lineLike   = regexp.MustCompile(`(?i)time|date|hour|\bday|时间|日期|item|sku|计费项`)
	amountLike = regexp.MustCompile(`(?i)amount|cost|payable|\bfee|\btotal|金额|总价|总额|应付|实付|费用\s*(?:[(（].*)?$`)
)

// namesLike lists the columns whose names match, whatever group stands before them.
func namesLike(columns []column, pattern *regexp.Regexp) []string {
	var names []string
	for _, c := range columns {
		if c.isLike(pattern) {
			names = append(names, c.name)
		}
	}
	return names
}

func (c column) isLike(pattern *regexp.Regexp) bool {
	return pattern.MatchString(c.name[strings.LastIndex(c.name, "/")+1:])
}

// unreadColumns is what stays known of the columns that a file has besides its fields.
type unreadColumns struct {
	all    string // their folded names, sorted
	id     string // the one that looks most like an instance's ID
	marked string // those that the marks of rows with an instance stand for
	// mayNameInstances says that some rows leave the instance empty, beside unknown columns.
	mayNameInstances bool
}

// noteColumns says what was ignored or guessed, where that may matter.
func (r *reading) noteColumns(d *draft, h *header) unreadColumns {
	ids := slices.Concat(namesLike(h.unread, instanceLike), namesLike(h.unread, idLike))
	suspects := slices.Concat(namesLike(h.unread, idLike), namesLike(h.unread, amountLike))
	var all, folded []string
	for _, c := range h.unread {
		folded = append(folded, foldName(c.name))
		if c.mayMatter {
			suspects = append(suspects, c.name)
		} else if c.name != "" {
			all = append(all, c.name)
		}
	}
	isDetail := classify(d.has) == data.Instances
	switch {
	case d.hasValues(data.InstanceID):
	case len(ids) > 0 || isDetail && len(all) > 0:
		r.notify(ignoredInstance(d.file, slices.Concat(ids, all, suspects)))
		suspects = nil
	case isDetail:
		r.notify(namesNoInstance(d.file))
	}
	if len(suspects) > 0 {
		r.notify(ignoredColumns(d.file, suspects))
	}
	var unread unreadColumns
	if len(ids) > 0 {
		unread.id = ids[0]
	}
	unread.mayNameInstances = len(all) > 0 && d.has(data.InstanceID) && d.find(data.InstanceID, "") >= 0
	if unread.id == "" && unread.mayNameInstances {
		unread.id = all[0]
	}
	unread.all = sortedNames(folded)
	unread.marked = sortedNames(slices.Concat(namesLike(h.unread, idLike), namesLike(h.unread, lineLike)))
	return unread
}

func sortedNames(names []string) string {
	slices.Sort(names)
	return strings.Join(slices.Compact(names), ", ")
}

func listed(names []string) string {
	var quoted []string
	for _, name := range names {
		if !slices.Contains(quoted, excerpt(name)) {
			quoted = append(quoted, excerpt(name))
		}
	}
	const most = 10
	if len(quoted) > most {
		quoted = append(quoted[:most], "...")
	}
	return strings.Join(quoted, ", ")
}

func ignoredColumns(file string, headers []string) data.Phrase {
	return data.Say("Ignored in %s: %s. To read such a column, name its field under [columns] in the configuration file.",
		file, listed(headers))
}

func ignoredInstance(file string, headers []string) data.Phrase {
	return data.Say("No instance is named in %s. Ignored: %s. If one of them is the instance, add to the configuration: %s",
		file, listed(headers), mappingExample(headers, data.InstanceID))
}

func namesNoInstance(file string) data.Phrase {
	return data.Say("No instance is named in %s, so its costs cannot be told apart by instance.", file)
}

// rowMark stands in for the cells of a row that no field holds.
type rowMark struct {
	identity uint64 // rows that differ in it are different rows
	content  uint64 // rows that differ only in it may or may not be
}

// marker makes the marks of one table's rows. They do not depend on the order of its columns.
type marker struct {
	header   *header
	seed     maphash.Seed
	instance *column // nil if the table has none
	columns  []markedColumn
}

type markedColumn struct {
	column
	salt uint64
	// always says that the column counts in a row with an instance too.
	always bool
}

// newMarker returns nil where no column is left to tell rows apart.
func (r *reading) newMarker(h *header) *marker {
	if len(h.unread) == 0 {
		return nil
	}
	m := &marker{header: h, seed: r.hasher[0]}
	if instance, named := h.text(data.InstanceID); named {
		m.instance = &instance
	}
	for _, c := range h.unread {
		always := c.isLike(idLike) || c.isLike(lineLike)
		if h.focus {
			always = !c.mayNameInstance && (!c.mayMatter || c.isLike(lineIDLike))
		}
		m.columns = append(m.columns, markedColumn{c, maphash.String(m.seed, foldName(c.name)) | 1, always})
	}
	return m
}

func (m *marker) mark(line *record) rowMark {
	var mark rowMark
	isNamed := m.instance != nil && len(m.header.cell(line, m.instance)) > 0
	for i := range m.columns {
		c := &m.columns[i]
		if isNamed && !c.always {
			continue
		}
		text := m.header.cell(line, &c.column)
		if len(text) == 0 {
			continue
		}
		sum := maphash.Bytes(m.seed, text) * c.salt
		switch {
		case m.identifies(c, text):
			mark.identity += sum
		case c.always || m.instance == nil || !mayBeQuantity(text):
			mark.content += sum
		}
	}
	return mark
}

// identifies is false where a cell can only show that two rows may differ.
func (m *marker) identifies(c *markedColumn, text []byte) bool {
	if m.header.focus {
		return !c.mayMatter
	}
	return m.instance == nil && !mayBeQuantity(text)
}

// mayBeQuantity is true of what may grow while a month is open, and false of a long numeric ID.
func mayBeQuantity(text []byte) bool {
	const shortestID = 10
	isLongID := len(text) >= shortestID && !bytes.ContainsFunc(text, isNotDigit)
	return len(bytes.Trim(text, "0123456789.,-+Ee%")) == 0 && !isLongID
}

func (p *part) markOf(row int) rowMark {
	if p.marks == nil {
		return rowMark{}
	}
	return p.marks[row]
}
