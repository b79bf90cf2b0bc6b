package cli

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

// exportFrom runs the command, and returns the rows that it says it wrote.
func exportFrom(b *testing.B, server *demo.Server, home string, flags ...string) (rows float64) {
	var stdout strings.Builder
	a := &app{stdout: &stdout, stderr: io.Discard, home: home, log: slog.New(slog.DiscardHandler)}
	if server != nil {
		a.transport = server.Transport()
	}
	defer a.close()
	root := a.rootCommand()
	root.SetArgs(append([]string{"export", "--month", "last", "--force"}, flags...))
	if err := root.ExecuteContext(b.Context()); err != nil {
		b.Fatal(err)
	}
	var month string
	if _, err := fmt.Sscan(strings.ReplaceAll(stdout.String(), ",", ""), &month, &rows); err != nil {
		b.Fatal(err)
	}
	return rows
}

func peakMegabytes(b *testing.B) float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	if _, err := fmt.Sscan(peak, &kilobytes); err != nil {
		b.Fatal(err)
	}
	return kilobytes * 1024 / 1e6
}

// BenchmarkExport times the whole command on a cached month, from opening its
// billing items and amortized rows to the finished file.
func BenchmarkExport(b *testing.B) {
	const instances = 600_000 // which give a million rows
	home := b.TempDir()
	exportFrom(b, demo.New(demo.Options{Instances: instances, QPS: -1}), home, "--output", filepath.Join(home, "first.parquet"))
	for _, format := range []string{"csv", "parquet"} {
		b.Run(format, func(b *testing.B) {
			path := filepath.Join(home, "out."+format)
			debug.FreeOSMemory()
			if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil { // resets the peak
				b.Skip(err)
			}
			for b.Loop() {
				b.ReportMetric(exportFrom(b, nil, home, "--offline", "--output", path), "rows")
			}
			info, err := os.Stat(path)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(peakMegabytes(b), "peak-MB")
			b.ReportMetric(float64(info.Size())/1e6, "file-MB")
		})
	}
}
