package billfile

import (
	"cmp"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// How Alibaba names the bills that it writes to a bucket. Either name may be that of a zip, or of its unpacked folder.
var (
	// YYYYMM/YYYYMMDDhhmmss/UID_SITE_TYPE_YYYYMM[DD], with any number or ending.
	pushName = regexp.MustCompile(`^((?:.*?/)??(?:(20\d{4})/)?(20\d{12}))/(\d+)_[A-Za-z\d]+_([A-Za-z][A-Za-z\d]*)_` +
		`(20\d{4})(\d\d)?(?:\D|$)`)
	// UID_TYPE_YYYYMM[DD]
	legacyName = regexp.MustCompile(`^((?:.*?/)??(\d+)_((?:BillingItem|Instance|SplitItem)Detail(?:Monthly|Daily)?|MonthBill)_` +
		`(20\d{4})(\d\d)?(?:[-_]\d+)*(?:\.[A-Za-z]+)*)(?:/|$)`)
)

// The closed month is made between these days of the next.
const firstClosingDay, lastClosingDay = 3, 5

// delivery is what the name of a file from OSS says. It is zero for any other.
type delivery struct {
	subscription
	month data.Month
	// pushed is set in the new layout, where each push holds the month so far.
	pushed time.Time
	// day is set for a legacy increment, which holds the lines that were made on the day before.
	day time.Time
	// batch is shared by the files that were delivered together.
	batch string
	// series is shared by those of them that hold no line twice. It is "" for a name that somebody has changed.
	series string
	piece  int // 0 without a number
}

// subscription is one type of bill of one account.
type subscription struct{ account, report string }

func deliveryOf(file string) delivery {
	file = filepath.ToSlash(file)
	if found := pushName.FindStringSubmatch(file); found != nil {
		folder, folderMonth, pushed, month, day := found[1], found[2], found[3], found[6], found[7]
		d := delivery{subscription: subscription{found[4], found[5]}}
		// A push that is dated early in a month may be of the month before.
		if day != "" {
			month = cmp.Or(folderMonth, month)
		}
		d.month = monthNamed(month)
		d.pushed, _ = time.ParseInLocation(stampLayout, pushed, data.BillingZone)
		d.batch = path.Join(folder, d.account, d.report)
		if d.month != 0 && !d.pushed.IsZero() {
			d.numberIn(file[len(folder):], found[6]+day)
			return d
		}
	}
	found := legacyName.FindStringSubmatch(file)
	if found == nil || monthNamed(found[4]) == 0 {
		return delivery{}
	}
	d := delivery{subscription: subscription{found[2], found[3]}, month: monthNamed(found[4])}
	d.batch = path.Join(path.Dir(found[1]), d.account, d.report)
	d.numberIn(path.Base(found[1]), found[4]+found[5])
	if found[5] == "" {
		return d
	}
	day, err := time.ParseInLocation("20060102", found[4]+found[5], data.BillingZone)
	if err != nil || !d.hasIncrements() {
		return delivery{}
	}
	d.day = day
	d.series = d.batch + " by day"
	return d
}

// pieceEnding is what Alibaba may put after the date in a name. People's additions have spaces or brackets.
var pieceEnding = regexp.MustCompile(`^(?:[-_][A-Za-z]*(\d*))*(?:\.[A-Za-z]+)*(?:/|$)`)

// numberIn reads what follows the date in a name.
func (d *delivery) numberIn(name, date string) {
	_, ending, _ := strings.Cut(name, d.report+"_"+date)
	found := pieceEnding.FindStringSubmatch(ending)
	if found == nil {
		return
	}
	d.series = d.batch + " " + date
	const longest = 4 // more digits are a time or an ID
	if len(found[1]) <= longest {
		d.piece, _ = strconv.Atoi(found[1])
	}
}

// monthNamed returns 0 for digits that are no month.
func monthNamed(digits string) data.Month {
	month, _ := data.ParseMonth(digits[:4] + "-" + digits[4:])
	return month
}

func (s subscription) hasIncrements() bool {
	return s.report == "BillingItemDetail" || s.report == "InstanceDetail"
}

// isStatement reports the month's PDF.
func (s subscription) isStatement() bool {
	return strings.HasPrefix(strings.ToLower(s.report), "monthbill")
}

// isCostDetail reports a type whose columns are not published. They could pass for the bill's.
func (s subscription) isCostDetail() bool {
	return strings.HasPrefix(strings.ToLower(s.report), "costdetail")
}

func (d delivery) isIncrement() bool { return !d.day.IsZero() }

// isClosedMonth reports the legacy file that replaces a month's increments.
func (d delivery) isClosedMonth() bool {
	return d.hasIncrements() && d.pushed.IsZero() && !d.isIncrement()
}

// isReplacedIn reports an increment from before the month's closed file was made.
func (d delivery) isReplacedIn(month data.Month) bool {
	return d.isIncrement() && !d.day.After((month + 1).Day(lastClosingDay))
}

// view is "" for the bill's own lines. Other types sum or split the same money, and so do increments without times.
func (d delivery) view(isDated bool) string {
	isOfLines := d.hasIncrements() || d.report == "consumeDetailBillV2" || d.report == "focus"
	if isOfLines && (isDated || !d.isIncrement()) {
		return ""
	}
	return d.report
}

// months lists those that the file can have lines of. An increment may have late ones.
func (d delivery) months() []data.Month {
	if d.isIncrement() {
		return []data.Month{d.month - 1, d.month}
	}
	return []data.Month{d.month}
}
