package cli

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

// BenchmarkTenAccounts lists last month's instances from an empty cache, at the
// service's own pace: one account of 10,000 instances, then that and nine as large.
func BenchmarkTenAccounts(b *testing.B) {
	group := services{}
	var profiles []string
	for n := range 10 {
		name := fmt.Sprint("account", n)
		group[name] = demo.New(demo.Options{Sister: n, Instances: 10_000, Latency: 400 * time.Millisecond})
		profiles = append(profiles, fmt.Sprintf(`{"name": %q, "mode": "AK", "access_key_id": %[1]q, "access_key_secret": %q}`,
			name, demo.Key().Secret))
	}
	measure := func(flags string) float64 {
		var output bytes.Buffer
		a := &app{stdout: &output, stderr: &output, home: b.TempDir(), transport: group, log: slog.New(slog.DiscardHandler)}
		folder := filepath.Join(a.home, ".aliyun")
		config := `{"profiles": [` + strings.Join(profiles, ",") + `]}`
		if os.Mkdir(folder, 0o700) != nil || os.WriteFile(filepath.Join(folder, "config.json"), []byte(config), 0o600) != nil {
			b.Fatal("cannot write the profiles")
		}
		root := a.rootCommand()
		root.SetArgs(shellWords("report instances --month last --top 1 --qps 9.6 " + flags))
		began := time.Now()
		err := root.ExecuteContext(b.Context())
		a.close()
		if err != nil {
			b.Fatal(err)
		}
		return time.Since(began).Seconds()
	}
	for b.Loop() {
		one := measure("--profile account0")
		ten := measure("--all-profiles")
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(one, "one-s")
		b.ReportMetric(ten, "ten-s")
		b.ReportMetric(ten/one, "times")
	}
}
