package loader_test

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/store"
)

// fill caches the simulator's instance rows, with all their columns, as each of
// some months. It returns their total.
func fill(b *testing.B, dir string, rows int, months data.Month) data.Money {
	now := func() time.Time { return today }
	server := demo.New(demo.Options{Instances: rows, QPS: -1, Now: now})
	l := loader.New(sourceOver(b, server.Transport()), loader.Options{QPS: 1e6, Now: now})
	defer l.Close()
	s := settle(b, l, monthly)
	wantExact(b, server, s)
	cache := cacheIn(dir).Store
	cache.SetAccount(s.Account)
	for back := range months {
		cache.Save(data.Request{Set: data.Instances, Month: closed - back}, store.Result{Rows: s.Rows, Fetched: today})
	}
	return s.Rows.Sum(data.PretaxAmount)
}

// browse opens each month in turn as a new process would, and reports the time
// for one and the process's peak resident memory.
func browse(b *testing.B, dir string, months data.Month, total data.Money) {
	var took time.Duration
	for b.Loop() {
		debug.FreeOSMemory()
		if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil { // resets the peak
			b.Skip(err)
		}
		l := loader.New(nil, offlineIn(dir))
		for back := range months {
			began := time.Now()
			s := settle(b, l, data.Request{Set: data.Instances, Month: closed - back})
			took += time.Since(began)
			if s.Rows.Sum(data.PretaxAmount) != total {
				b.Fatal(s.Err)
			}
		}
		l.Close()
	}
	status, _ := os.ReadFile("/proc/self/status")
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	if _, err := fmt.Sscan(peak, &kilobytes); err != nil {
		b.Fatal(err)
	}
	entries, _ := store.List(dir)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took.Seconds()*1000/float64(b.N*int(months)), "ms/month")
	b.ReportMetric(kilobytes*1024/1e6, "peak-MB")
	b.ReportMetric(float64(entries[0].Bytes)/1e6, "file-MB")
}

func BenchmarkOpenCachedMonth(b *testing.B) {
	small := b.TempDir()
	large := b.TempDir()
	total := fill(b, small, 100_000, 1)
	b.Run("rows=100000", func(b *testing.B) { browse(b, small, 1, total) })
	total = fill(b, large, 1_000_000, 18)
	b.Run("rows=1000000", func(b *testing.B) { browse(b, large, 1, total) })
	b.Run("rows=1000000,months=18", func(b *testing.B) { browse(b, large, 18, total) })
}
