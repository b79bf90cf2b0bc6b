//go:build unix

package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/alicost/alicost/data/demo"
)

// BenchmarkStart times the built program from exec, with a closed month cached.
func BenchmarkStart(b *testing.B) {
	m := newMachine(b).serve(demo.Options{})
	m.run(0, "alicost sync --month "+closedMonth().String())
	total := m.server.Ledger().Bill(closedMonth()).Payable.Grouped(2)
	var frame, totals, bare time.Duration
	// timeUntil reads the raw output, since the emulator's own time is not the program's.
	timeUntil := func(line string, texts ...string) (times []time.Duration) {
		command := m.command("echo ready; read go; exec " + line)
		tty, err := pty.StartWithSize(command, &pty.Winsize{Cols: 120, Rows: 40})
		if err != nil {
			b.Fatal(err)
		}
		defer tty.Close()
		var start time.Time
		output := ""
		buffer := make([]byte, 1<<16)
		for i, text := range append([]string{"ready"}, texts...) {
			for !strings.Contains(output, text) {
				n, err := tty.Read(buffer)
				output += string(buffer[:n])
				if err != nil {
					b.Fatal(err, output)
				}
			}
			times = append(times, time.Since(start))
			if i == 0 {
				start = time.Now()
				_, _ = tty.WriteString("\n")
			}
		}
		_ = command.Process.Kill()
		_ = command.Wait()
		return times[1:]
	}
	for b.Loop() {
		times := timeUntil(explorer(), "Bill", total)
		frame += times[0]
		totals += times[1]
		bare += timeUntil("alicost --version", "version")[0]
	}
	for unit, sum := range map[string]time.Duration{"ms-first-frame": frame, "ms-cached-total": totals, "ms-version": bare} {
		b.ReportMetric(sum.Seconds()*1000/float64(b.N), unit)
	}
}

// cost returns the bytes that keys cause, pressed the given time apart.
func (term *terminal) cost(keys string, gap time.Duration) (sum, most float64) {
	for _, key := range keys {
		before := len(term.sent())
		term.press(string(key))
		time.Sleep(gap)
		bytes := float64(len(term.sent()) - before)
		sum += bytes
		most = max(most, bytes)
	}
	return sum, most
}

// BenchmarkSlowLink counts the bytes written to a 120×40 terminal.
func BenchmarkSlowLink(b *testing.B) {
	const gap = 120 * time.Millisecond
	for b.Loop() {
		m := newMachine(b).serve(demo.Options{Instances: 30_000, QPS: 10, Latency: 400 * time.Millisecond})
		m.write(".config/alicost/config.toml", "[[view]]\nname = 'all'\nview = 'instances'\nby = 'instance'\n")
		term := m.open(explorer()+" --view all", 120, 40).sees("Not a total yet")
		start := time.Now()
		atStart := len(term.sent())
		peak := 0.0
		for strings.Contains(term.screen(), "loading") {
			second, _ := term.cost("\x00", time.Second)
			peak = max(peak, second)
		}
		b.ReportMetric(float64(len(term.sent())-atStart)/time.Since(start).Seconds(), "B/s-loading")
		b.ReportMetric(peak, "B/s-loading-peak")
		time.Sleep(time.Second)
		before := len(term.sent())
		time.Sleep(3 * time.Second)
		b.ReportMetric(float64(len(term.sent())-before), "B-idle")
		_, move := term.cost(strings.Repeat("j", 30), gap)
		term.cost(strings.Repeat("j", 10), gap)
		scrolled, _ := term.cost(strings.Repeat("j", 60), gap)
		b.ReportMetric(scrolled/60, "B/row-scrolling")
		term.press("1").sees("12 MONTHS")
		time.Sleep(10 * time.Second)
		_, billMove := term.cost(strings.Repeat("j", 14), gap)
		b.ReportMetric(move, "B-move-list")
		b.ReportMetric(billMove, "B-move-bill")
	}
}
