package billfile_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
)

const hourlyHeader = "账期,账单明细ID,产品Code,实例ID,实例昵称,实例标签,账单开始时间,账单结束时间,Batch No,资源标签,官网价,应付金额"

// hourlyLine is line n of a month with ten instances. It costs n/100.
func hourlyLine(n int, withID bool) string {
	start := may.Day(1).Add(time.Duration(n/10) * time.Hour)
	id := ""
	if withID {
		id = fmt.Sprint("line-", n)
	}
	return fmt.Sprintf("2026-05,%s,p%d,i-%d,NAME,team:t%d,%s,%s,b%d,,%[8]s,%[8]s", id, n%3, n%10, n%4,
		start.Format(time.DateTime), start.Add(time.Hour).Format(time.DateTime), n%7, cents(n))
}

func cents(n int) string { return data.Whole(int64(n)).Div(data.Whole(100)).String() }

// sumOf adds up first to last.
func sumOf(first, last int) int { return (first + last) * (last - first + 1) / 2 }

// hourlyFile holds lines first to last, which fill six blocks, and a few of everything that a worker must not guess at.
func hourlyFile(random *rand.Rand, first, last int, withIDs bool) string {
	all := []string{hourlyHeader}
	sinceHeader := first
	for n := first; n <= last; n++ {
		line := hourlyLine(n, withIDs)
		switch draw := random.IntN(2000); {
		case draw == 0:
			// Read from its middle, this name looks like rows.
			line = strings.Replace(line, "NAME", inQuotes(strings.Repeat("\n"+hourlyLine(9, withIDs), 400)), 1)
		case draw == 1:
			line += "\n合计,,,,,,,,,,," + cents(sumOf(sinceHeader, n))
		case draw == 2:
			line += "\nTotal,,,,,,,,,,,1\n"
		case draw == 3:
			line += "\n\ufeff" + hourlyHeader
			sinceHeader = n + 1
		case draw < 10:
			line = strings.Replace(line, "team:", "team=", 1)
		case draw < 13:
			line = strings.Replace(line, ","+cents(n)+",", ",,", 1)
		case draw < 20:
			line = strings.Replace(line, ",,"+cents(n), ",env:x,"+cents(n), 1)
		case draw < 40:
			line = strings.Replace(line, "NAME", "\"a\r\nb\"", 1) + "\r"
		}
		all = append(all, line)
	}
	return lines(all...)
}

// everythingIn spells all that Open gives, with so many processors. With one, every line is read in its turn.
func everythingIn(t *testing.T, folder string, processors int) (*billfile.Source, string) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
	source, err := billfile.Open(t.Context(), []string{folder}, billfile.Options{Now: today()})
	if err != nil {
		return nil, err.Error()
	}
	var all strings.Builder
	fmt.Fprintln(&all, source.Notices())
	table := fetch(t, source, ofMay(data.Instances)).Rows
	for _, f := range table.Fields() {
		for row := range table.Len() {
			all.WriteString(cell(table, f, row) + "|")
		}
	}
	return source, all.String()
}

func TestBlocksReadApartGiveWhatOnePassDoes(t *testing.T) {
	const rows = 2000
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		withIDs := seed%2 == 0
		bill := files{"a": hourlyFile(random, 1, rows, withIDs)}
		last := rows
		if seed%3 == 0 {
			last = rows + rows/2
			bill["b"] = hourlyFile(random, rows/2, last, withIDs)
		}
		folder := bill.write(t)
		_, want := everythingIn(t, folder, 1)
		source, got := everythingIn(t, folder, 4)
		if source == nil || got != want {
			t.Fatalf("seed %d gives\n%.600s, want\n%.600s", seed, got, want)
		}
		wantTotal(t, source, daily(ofMay(data.Instances)), last, cents(sumOf(1, last)))
	}
}

func TestAFaultInALaterBlockHasItsLine(t *testing.T) {
	for seed := range uint64(3) {
		before := hourlyFile(rand.New(rand.NewPCG(seed, 1)), 1, 1500, true)
		at := fmt.Sprintf("a:%d:", strings.Count(before, "\n")+1)
		line := hourlyLine(1501, true)
		for word, faulty := range map[string]string{
			"not an amount": line + "x",
			"13 cells":      line + ",1",
			"not a date":    strings.Replace(line, "2026-05", "soon", 1),
			"quote":         strings.Replace(line, "NAME", `"NAME`, 1),
		} {
			folder := files{"a": before + lines(faulty, hourlyLine(1502, true))}.write(t)
			if _, got := everythingIn(t, folder, 4); !containsAll(got, []string{at, word}) {
				t.Errorf("want %s %s of %.200s", at, word, got)
			}
		}
		packed := gzipped(t, before+strings.Repeat(lines(line), 3000))
		_, err := files{"a": packed[:len(packed)-20]}.try(t, 0)
		wantError(t, err, data.Failed, "cut short")
	}
}
