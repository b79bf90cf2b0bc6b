package billfile

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
)

// Excel reads a long ID as a number. It keeps 15 digits of it, and saves only
// six in CSV.
const digitsExcelKeeps = 15

var idFields = []data.Field{
	data.OwnerID, data.BillAccountID, data.BillOwnerID, data.UserID, data.RecordID, data.SubOrderID, data.InstanceID,
}

var idAsNumber = regexp.MustCompile(`^(?:([1-9])(?:[.,](\d+))?[eE]\+(\d\d)|(\d+)\.0+|([1-9]\d{0,2}(?:[,.\x{a0} ]\d{3}){4,}))$`)

// restoreID undoes a spreadsheet's respelling of an ID. Where digits are lost
// it returns the text as it is, as zeros would look like a real ID.
func restoreID(text string) (id string, intact bool) {
	if !strings.ContainsAny(text, "+., \u00a0") {
		return text, true
	}
	parts := idAsNumber.FindStringSubmatch(text)
	switch {
	case parts == nil:
		return text, true
	case parts[1] == "":
		return parts[4] + digitsOf(parts[5]), true
	}
	if exponent, _ := strconv.Atoi(parts[3]); exponent <= len(parts[2]) && strings.Trim(parts[2][exponent:], "0") == "" {
		return parts[1] + parts[2][:exponent], true
	}
	return text, false
}

// zeroTail counts the digits that Excel would have turned to zeros, over all
// long IDs of a file. One ID that has another digit there shows that the file is intact.
type zeroTail struct {
	zeros  int
	intact bool
}

func (z *zeroTail) add(id string) {
	if len(id) > digitsExcelKeeps && !z.intact && !strings.ContainsFunc(id, isNotDigit) {
		z.zeros += len(id) - digitsExcelKeeps
		z.intact = strings.Trim(id[digitsExcelKeeps:], "0") != ""
	}
}

// showsDamage asks for more evidence in CSV, as one account ID in ten ends in a zero anyway.
func (z *zeroTail) showsDamage(workbook bool) bool {
	return !z.intact && (z.zeros >= 3 || workbook && z.zeros > 0)
}

var lostIDsFormat = data.Say(
	"Excel has destroyed long IDs in %s, such as %s, so different accounts or orders may look alike. The amounts are unharmed.",
).Format

var zeroedIDsFormat = data.Say(
	"The long IDs in %s all end in zeros: Excel may have destroyed them, as it keeps only 15 digits. The amounts are unharmed.",
).Format

// restoreIDs mends what can be mended, and says so when the rest is lost.
func (r *reading) restoreIDs(d *draft) {
	lost := d.lostLineID
	var tail zeroTail
	seen := map[string]bool{}
	for _, f := range idFields {
		d.rewrite(f, func(text string) string {
			id, intact := restoreID(text)
			if !intact {
				lost = text
			}
			// The same account stands in several columns, and is evidence only once.
			if len(seen) < 100 && !seen[id] && !strings.ContainsFunc(id, isNotDigit) {
				seen[id] = true
				tail.add(id)
			}
			return id
		})
	}
	switch {
	case lost != "":
		r.notify(data.Phrase{Format: lostIDsFormat, Values: []string{d.file, excerpt(lost)}})
	case tail.showsDamage(d.workbook) || d.lineIDTail.showsDamage(false):
		r.notify(data.Phrase{Format: zeroedIDsFormat, Values: []string{d.file}})
	default:
		return
	}
	d.damagedIDs = true
	if d.lostLineID != "" || d.lineIDTail.showsDamage(false) {
		d.lineIDs = nil
	}
}
