package billfile

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
)

// reply is one saved answer of the API: its rows, and what it says around them.
type reply struct {
	collector
	at      place
	dataset data.Dataset // 0 until the first row
	scalars []byte       // the members that name fields, each after a comma

	month   data.Month
	account data.Account
	period  string

	total             int
	hasTotal          bool
	pageNum, pageSize int
	nextToken         string

	code                  string
	refused, hasRequestID bool
	hasData, hasItems     bool
	strayLine             int // of the first row that no data set has
	spansMonths           bool
	wrapsDocuments        bool // an envelope holds a list of rows or replies
	unknownKeys           []string
}

// set takes a folded name.
func (p *reply) set(name, text string) {
	switch name {
	case "billingcycle":
		p.month, _ = data.ParseMonth(text) // without one, the user is asked
	case "accountid":
		p.account.ID = text
	case "accountname":
		p.account.Name = text
	case "period":
		p.period = text
	case "totalcount":
		p.total, p.hasTotal = count(text)
	case "pagenum":
		p.pageNum, _ = count(text)
	case "pagesize":
		p.pageSize, _ = count(text)
	case "nexttoken":
		p.nextToken = text
	case "code":
		p.code = text
	case "success":
		p.refused = strings.EqualFold(text, "false")
	case "requestid":
		p.hasRequestID = true
	}
}

// count also reads 20.0 and 1e+06, as tools that pass numbers through floats write them.
func count(text string) (int, bool) {
	value, ok := anyNumber(text)
	n, err := strconv.Atoi(value.String())
	return n, ok && err == nil && n >= 0
}

func (p *reply) asRow() []byte {
	return slices.Concat([]byte("{"), bytes.TrimPrefix(p.scalars, []byte(",")), []byte("}"))
}

func (p *reply) hasFailed() bool {
	return p.refused && (p.code != "" || p.hasData) || p.hasRequestID && p.code != "" && !p.hasData && !p.hasItems
}

func (p *reply) isLastPage() bool {
	return p.nextToken == "" && (p.pageNum == 0 || p.pageSize == 0 || p.pageNum*p.pageSize >= p.total)
}

// shownAmounts are the amounts besides the payable one that reports add up.
var shownAmounts = []data.Field{
	data.PretaxGrossAmount, data.InvoiceDiscount, data.DeductedByCoupons, data.PaymentAmount, data.CashAmount,
}

// notGiven marks an amount until the row replaces it, as an amount that a row
// leaves out would otherwise read as zero.
func notGiven() data.Money { return data.FromUnits(math.MinInt64) }

func (p *reply) beginRow() {
	for _, f := range shownAmounts {
		p.SetNumber(f, notGiven())
	}
}

// findBlanks turns the marks that are left into blanks.
func (d *draft) findBlanks() {
	for _, f := range shownAmounts {
		column := d.numbers[f]
		var unmarked collector
		for row := range d.rows() {
			if amount := column.At(row); amount == notGiven() {
				unmarked.setBlank(f)
			} else {
				unmarked.SetNumber(f, amount)
			}
			unmarked.EndRow()
		}
		switch blanks := unmarked.blanks[f]; len(blanks) {
		case 0:
		case d.rows():
			delete(d.numbers, f)
		default:
			if d.blanks == nil {
				d.blanks = map[data.Field][]uint32{}
			}
			d.blanks[f] = blanks
			d.numbers[f] = unmarked.Table().Numbers(f)
		}
	}
}
