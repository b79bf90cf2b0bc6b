package billfile

import (
	"cmp"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

var (
	consoleStamp = regexp.MustCompile(`\d{8,}-(20\d{12})_[^/]*$`)
	// A date, with or without a time of day. One that is followed by another is a range, and no time of making.
	otherStamp = regexp.MustCompile(`(20\d\d)-?(\d\d)-?(\d\d)` +
		`(?:[-_ ]*(?:to|~)?[-_ ]*(20\d\d-?[01]\d-?[0-3]\d)|[T_ -]?(\d\d)[-:_]?(\d\d)(?:[-:_]?(\d\d))?(?:\.\d+)?(Z)?)?`)

	pieceName = regexp.MustCompile(`(?i)^(.*(?:\d{8,}[-_][^/\\]*_|detail_|part[-_]?))(\d{1,3})(?:\.[a-z]+)*$`)
	// FOCUS comes as costs-00001.csv.gz, part_0_0001.csv, part-00001-UUID.parquet or bill_part_001.zip/bill.csv.
	focusPieceName = regexp.MustCompile(`(?i)^(.*?(?:part[-_]?|[-_]00))(\d{1,10})` +
		`(?:_0\d{3}|-[-\da-z]{36,})?(?:\.[a-z][a-z\d]*)*(?:\.zip/[^/]*)?$`)
)

const stampLayout = "20060102150405"

// fileName is what a file's path says of it.
type fileName struct {
	delivery delivery
	// exported is the time that Alibaba gave the file, which says how far its rows reach.
	exported time.Time
	// made may also be anybody's time or date, which only says which copy is the later.
	made stamp
	// The pieces of one export have the same prefix, and each its number.
	prefix, number string
}

// stamp is a moment, or a whole day. It is zero where unknown.
type stamp struct{ first, last time.Time }

// compare is positive where s is the later, and zero where that is unknown.
func (s stamp) compare(other stamp) int {
	switch {
	case s.first.IsZero() || other.first.IsZero():
	case s.first.After(other.last):
		return 1
	case other.first.After(s.last):
		return -1
	}
	return 0
}

// nameOf takes the time at which the file's last day begins, since it cannot have been made before.
func (r *reading) nameOf(from facts, lastDay time.Time) fileName {
	path := filepath.ToSlash(filepath.Clean(from.file))
	name := fileName{delivery: deliveryOf(path)}
	name.exported = name.delivery.pushed
	if found := consoleStamp.FindStringSubmatch(path); found != nil {
		name.exported, _ = time.ParseInLocation(stampLayout, found[1], data.BillingZone)
	}
	switch other := lastStamp(strings.TrimPrefix(path, r.sharedFolder)); {
	case !name.exported.IsZero():
		name.made = stamp{name.exported, name.exported}
	case name.delivery.isClosedMonth():
		name.made = stamp{(name.delivery.month + 1).Day(firstClosingDay), (name.delivery.month + 1).Day(lastClosingDay)}
	case !other.last.Before(lastDay):
		name.made = other
	}
	found := pieceName.FindStringSubmatch(from.file)
	if found == nil && from.focus {
		found = focusPieceName.FindStringSubmatch(from.file)
	}
	if found != nil {
		name.prefix = found[1]
		name.number = found[2]
	}
	return name
}

// otherDate is a date with other separators than hyphens. Two of the same tell it from a month and a piece.
var otherDate = regexp.MustCompile(`20\d\d(?:_\d\d_\d\d|\.\d\d\.\d\d|/\d\d/\d\d|年\d\d?月\d\d?日)`)

func withHyphens(date string) string {
	for _, layout := range []string{"2006_01_02", "2006.01.02", "2006/01/02", "2006年1月2日"} {
		if day, err := time.Parse(layout, date); err == nil {
			return day.Format(time.DateOnly)
		}
	}
	return date
}

// lastStamp returns the latest time or date in a path. Of two that overlap, it takes the one nearer the end.
func lastStamp(path string) (last stamp) {
	path = otherDate.ReplaceAllStringFunc(path, withHyphens)
	isDigit := func(at int) bool { return at >= 0 && at < len(path) && path[at] >= '0' && path[at] <= '9' }
	for _, at := range otherStamp.FindAllStringSubmatchIndex(path, -1) {
		group := func(n int) string { return path[max(at[2*n], 0):max(at[2*n+1], 0)] }
		date, rangeEnd, clock := group(1)+group(2)+group(3), group(4), group(5)+group(6)
		zone := data.BillingZone
		if group(8) != "" {
			zone = time.UTC
		}
		moment, err := time.ParseInLocation(stampLayout, date+cmp.Or(clock, "0000")+cmp.Or(group(7), "00"), zone)
		found := stamp{moment, moment}
		if clock == "" {
			found.last = moment.Add(24*time.Hour - time.Second)
		}
		if err == nil && rangeEnd == "" && !isDigit(at[0]-1) && !isDigit(at[1]) && found.compare(last) >= 0 {
			last = found
		}
	}
	return last
}

// sharedFolder returns the folder that all paths are in. A date in its name tells none of them from another.
func sharedFolder(paths []string) string {
	if len(paths) == 0 {
		return ""
	}
	shared := filepath.ToSlash(filepath.Clean(paths[0])) + "/"
	for _, path := range paths {
		for !strings.HasPrefix(filepath.ToSlash(filepath.Clean(path))+"/", shared) {
			shared = shared[:strings.LastIndex(shared[:len(shared)-1], "/")+1]
		}
	}
	return shared
}

// compareAge is positive where a is known to be the later copy, and zero where nothing says.
func compareAge(a, b *part) int {
	return cmp.Or(a.stated.compare(b.stated), a.name.made.compare(b.name.made))
}

// arePieces reports whether two files are named as pieces of one export.
func arePieces(a, b *part) bool {
	return a.name.prefix != "" && a.name.prefix == b.name.prefix && a.name.number != b.name.number || areDeliveredApart(a, b)
}

// areDeliveredApart reports two files that Alibaba has cut, so that each line is in only one.
func areDeliveredApart(a, b *part) bool {
	ours, theirs := a.name.delivery, b.name.delivery
	if ours.series == "" || ours.series != theirs.series {
		return false
	}
	// A zip may stand beside what was unpacked from it.
	isUnpacked := ours.day.Equal(theirs.day) && a.rows == b.rows && a.net == b.net
	return !isUnpacked
}
