package billfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// deliveredFile is a file in a copy of a bucket. Its name says which month it is for, so it can wait.
type deliveredFile struct {
	input
	delivery
}

// setAside returns the inputs to read at once, and the others by their month and subscription.
func setAside(inputs []input) (now []input, later map[data.Month]map[subscription][]deliveredFile) {
	later = map[data.Month]map[subscription][]deliveredFile{}
	for _, in := range inputs {
		d := deliveryOf(in.path)
		switch {
		case in.named || d.account == "":
			now = append(now, in)
		case !d.isStatement():
			for _, month := range d.months() {
				if later[month] == nil {
					later[month] = map[subscription][]deliveredFile{}
				}
				later[month][d.subscription] = append(later[month][d.subscription], deliveredFile{in, d})
			}
		}
	}
	for month, delivered := range later {
		maps.DeleteFunc(delivered, func(_ subscription, files []deliveredFile) bool { return haveOnlyLateLines(files, month) })
		if len(delivered) == 0 {
			delete(later, month)
		}
	}
	return now, later
}

// haveOnlyLateLines reports the increments of a subscription that began after the month.
func haveOnlyLateLines(files []deliveredFile, month data.Month) bool {
	return !slices.ContainsFunc(files, func(f deliveredFile) bool { return !f.day.After((month + 1).Day(1)) })
}

// subscribersOf says from the names alone whose bills a month has.
func subscribersOf(month data.Month, delivered map[subscription][]deliveredFile) (all []*holding) {
	for _, s := range sortedSubscriptions(delivered) {
		file := delivered[s][len(delivered[s])-1]
		all = append(all, &holding{
			facts: facts{file: file.path}, name: fileName{delivery: file.delivery}, set: data.Instances, month: month,
			holders: []*holder{{identity: identity{owner: s.account}}},
		})
	}
	return all
}

func sortedSubscriptions(delivered map[subscription][]deliveredFile) []subscription {
	return slices.SortedFunc(maps.Keys(delivered), func(a, b subscription) int {
		return strings.Compare(a.account+" "+a.report, b.account+" "+b.report)
	})
}

// readDelivered reads those of a month's files that count.
func (r *reading) readDelivered(month data.Month, delivered map[subscription][]deliveredFile) error {
	subscriptions := sortedSubscriptions(delivered)
	for _, s := range subscriptions {
		isOtherType := func(other subscription) bool { return other.account == s.account && !other.isCostDetail() }
		if s.isCostDetail() && slices.ContainsFunc(subscriptions, isOtherType) {
			r.notify(data.Say("Left out the %s files: they restate the bill, in columns that alicost does not know.", s.report))
			continue
		}
		pushes, legacy := pushesOf(delivered[s])
		closing, legacy := closedMonthOf(month, legacy)
		if err := cmp.Or(r.readBestPush(month, pushes), r.readBestPush(month, closing)); err != nil {
			return err
		}
		for _, file := range legacy {
			r.meter.total += file.size
		}
		read, err := r.readApart(month, legacy)
		if err != nil {
			return err
		}
		r.adopt(read)
	}
	return nil
}

// readApart reads files for one month's rows, which count only once they are adopted.
func (r *reading) readApart(month data.Month, files []deliveredFile) (*reading, error) {
	apart := r.fresh(r.ctx)
	apart.meter = r.meter
	defer func() { r.meter = apart.meter }()
	var inputs []input
	for _, file := range files {
		// ossutil gives this ending to what it has not finished.
		isUnfinished := strings.HasSuffix(file.path, ".temp") || file.size == 0
		switch cause := data.Say("%s is still being copied.", file.path); {
		case !isUnfinished:
			inputs = append(inputs, file.input)
		case file.isIncrement():
			apart.notify(cause) // its day is then missing, as with any increment that is
		default:
			return nil, data.Fail(data.Failed, cause, adviceSync())
		}
	}
	if err := apart.readInputs(inputs); err != nil {
		return nil, err
	}
	apart.parts = slices.DeleteFunc(apart.parts, func(p *part) bool {
		// An increment's other lines are read with their own month, unless that is long past.
		if !slices.Contains(p.name.delivery.months(), p.month) && holdsPayableAmount(p.set) {
			apart.notify(data.Say("Left out %s of %s for %s: its name says it is for %s. To count it, give it its own --file.",
				sumOf(p.table, p.set).String(), p.file, p.month.String(), p.name.delivery.month.String()))
		}
		return p.month != month
	})
	return apart, nil
}

func (r *reading) adopt(other *reading) {
	r.parts = append(r.parts, other.parts...)
	for _, notice := range other.notices {
		r.notify(notice)
	}
}

func adviceSync() data.Phrase { return data.Say("Sync the folder again.") }
