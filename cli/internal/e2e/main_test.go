package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const root = "../../.."

// binary is the program under test: ALICOST_TEST_BINARY, or else a fresh build.
var binary = os.Getenv("ALICOST_TEST_BINARY")

func TestMain(m *testing.M) { os.Exit(buildAndRun(m)) }

func buildAndRun(m *testing.M) int {
	if binary == "" {
		dir, _ := os.MkdirTemp("", "alicost-e2e")
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "alicost")
		if out, err := exec.Command("go", "-C", root, "build", "-o", binary, ".").CombinedOutput(); err != nil {
			fmt.Println(string(out), err)
			return 1
		}
	}
	return m.Run()
}

// skipUnlessAll leaves a dear case to the run of all, which is CI's.
func skipUnlessAll(t *testing.T) {
	if os.Getenv("ALICOST_TEST_ALL") == "" {
		t.Skip("it runs with ALICOST_TEST_ALL=1")
	}
}

// closedMonth is final for every data set, whatever today is.
func closedMonth() data.Month { return data.MonthOf(time.Now()) - 2 }

// machine is an empty home, and optionally a simulated service with its key.
type machine struct {
	t      testing.TB
	home   string
	env    []string
	server *demo.Server
}

func newMachine(t testing.TB) *machine {
	home, err := os.MkdirTemp("", "alicost-home")
	if err != nil {
		t.Fatal(err)
	}
	// Not t.TempDir, which fails if a program that was hung up on is still saving.
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	// The dead proxy catches any request that is not meant for loopback.
	return &machine{t: t, home: home, env: []string{
		"HOME=" + home,
		"PATH=" + filepath.Dir(binary) + ":" + os.Getenv("PATH"),
		"LANG=C.UTF-8",
		"TERM=xterm-256color",
		"ALIBABA_CLOUD_ECS_METADATA_DISABLED=true",
		"HTTPS_PROXY=http://127.0.0.1:1",
		"HTTP_PROXY=http://127.0.0.1:1",
		"ALICOST_DEMO_LATENCY=0",
	}}
}

func (m *machine) with(env ...string) *machine {
	m.env = append(m.env, env...)
	return m
}

func (m *machine) withKey() *machine {
	return m.with("ALIBABA_CLOUD_ACCESS_KEY_ID="+demo.Key().ID, "ALIBABA_CLOUD_ACCESS_KEY_SECRET="+demo.Key().Secret)
}

// serve starts a service that answers as fast as it is asked, unless QPS is set.
func (m *machine) serve(options demo.Options) *machine {
	if options.QPS == 0 {
		options.QPS = -1
		m.with("ALICOST_QPS=1000")
	}
	m.server = demo.New(options)
	url, stop, err := m.server.Listen()
	if err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(stop)
	return m.withKey().with("ALICOST_ENDPOINT=" + url)
}

func (m *machine) write(name, text string) string {
	path := filepath.Join(m.home, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
		m.t.Fatal("cannot write", path)
	}
	return path
}

func (m *machine) command(line string) *exec.Cmd {
	command := exec.Command("sh", "-c", line)
	command.Env = m.env
	command.Dir = m.home
	return command
}

type outcome struct {
	t              testing.TB
	line           string
	stdout, stderr string
}

// run runs a shell line, which must exit with the given code.
func (m *machine) run(code int, line string) outcome {
	m.t.Helper()
	var stdout, stderr strings.Builder
	command := m.command(line)
	command.Stdout, command.Stderr = &stdout, &stderr
	_ = command.Run()
	if got := command.ProcessState.ExitCode(); got != code {
		m.t.Fatalf("%s: exit %d, want %d\n%s%s", line, got, code, &stdout, &stderr)
	}
	if (code == 1 || code == 2) && stdout.Len() > 0 && !strings.Contains(line, "doctor") {
		m.t.Errorf("%s failed, yet printed %s", line, &stdout)
	}
	return outcome{m.t, line, stdout.String(), stderr.String()}
}

func (o outcome) says(texts ...string) outcome {
	o.t.Helper()
	for _, text := range texts {
		if !strings.Contains(o.stdout+o.stderr, text) {
			o.t.Errorf("%s does not say %q:\n%s%s", o.line, text, o.stdout, o.stderr)
		}
	}
	return o
}

type document struct {
	Report, Month, State string
	Totals, Rows         []map[string]string
}

func (o outcome) json() (d document) {
	o.t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &d); err != nil {
		o.t.Fatalf("%s: %v\n%s", o.line, err, o.stdout)
	}
	return d
}

func (o outcome) totals(want data.Money) {
	o.t.Helper()
	if got := o.json().Totals; len(got) != 1 || got[0]["amount"] != want.String() {
		o.t.Errorf("%s: totals %v, want %v", o.line, got, want)
	}
}

// figures returns a month's totals by report, from the ledger.
func figures(ledger demo.Ledger, month data.Month) map[string]data.Money {
	payable := ledger.Bill(month).Payable
	sums := map[string]data.Money{"bill": payable, "settlements": payable, "changes": payable}
	for line := range ledger.Instances(month) {
		sums["instances"] = sums["instances"].Add(line.Payable)
	}
	for _, line := range ledger.RoundingRows(month) {
		sums["instances"] = sums["instances"].Add(line.Payable)
	}
	for a := range ledger.Amortized(month) {
		sums["amortization"] = sums["amortization"].Add(a.Current.Payable)
	}
	for _, kind := range []data.Resource{data.ReservedInstances, data.StorageUnits} {
		for _, usage := range ledger.PlanUsage(month, kind, data.Monthly) {
			sums["reserved"] = sums["reserved"].Add(usage.Cost)
		}
	}
	return sums
}
