package doctor_test

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/cli/internal/doctor"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/credentials"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/store"
)

func today() time.Time { return time.Date(2026, 3, 15, 4, 0, 0, 0, time.UTC) }

func goodTerminal() doctor.Terminal {
	return doctor.Terminal{IsTTY: true, Width: 60, Height: 15, Term: "xterm-256color", UTF8: true}
}

func noNetwork() http.RoundTripper {
	dial := func(context.Context, string, string) (net.Conn, error) { return nil, errors.New("no route") }
	return &http.Transport{DialContext: dial}
}

// dated tells the service's time in each reply, as an HTTP server does.
type dated struct {
	http.RoundTripper
	skew time.Duration
}

func (d dated) RoundTrip(request *http.Request) (*http.Response, error) {
	reply, err := d.RoundTripper.RoundTrip(request)
	if err == nil {
		reply.Header.Set("Date", time.Now().Add(d.skew).UTC().Format(http.TimeFormat))
	}
	return reply, err
}

// setting is a healthy machine and account, but for what it names.
type setting struct {
	service demo.Options
	source  bss.Config
	env     map[string]string
}

func (s setting) examine(t *testing.T) (doctor.Report, *demo.Server) {
	t.Helper()
	env := map[string]string{"ALIBABA_CLOUD_ACCESS_KEY_ID": demo.Key().ID, "ALIBABA_CLOUD_ACCESS_KEY_SECRET": demo.Key().Secret}
	maps.Copy(env, s.env)
	s.service.Now = today
	server := demo.New(s.service)
	subject := doctor.Subject{CacheDir: t.TempDir(), Terminal: goodTerminal(), Now: today()}
	subject.Credentials, subject.CredentialsErr = credentials.Find(credentials.Options{
		Getenv: func(name string) string { return env[name] }, Transport: noNetwork(),
	})
	if subject.CredentialsErr == nil {
		s.source.Keys = subject.Credentials
		if s.source.Transport == nil {
			s.source.Transport = dated{server.Transport(), s.service.ClockSkew}
		}
		var err error
		subject.Source, err = bss.New(s.source)
		if err != nil {
			t.Fatal(err)
		}
	}
	return doctor.Run(t.Context(), subject), server
}

// trouble lists the checks that failed or warn, as ID:status.
func trouble(t *testing.T, report doctor.Report) string {
	t.Helper()
	var found []string
	for _, c := range report.Checks {
		if c.Status == doctor.Failed || c.Status == doctor.Warning {
			found = append(found, c.ID+":"+string(c.Status))
			if c.Fix.Format == "" {
				t.Errorf("%s has no fix", c.ID)
			}
		}
	}
	list := strings.Join(found, " ")
	if report.Failed() != strings.Contains(list, ":failed") {
		t.Errorf("Failed() = %v with %q", report.Failed(), list)
	}
	return list
}

func expect(t *testing.T, report doctor.Report, wantTrouble, wantWords string) {
	t.Helper()
	var text string
	for _, c := range report.Checks {
		text += strings.Join([]string{c.ID, string(c.Status), c.Finding.String(), c.Fix.String(), c.Reference}, " ") + "\n"
	}
	if got := trouble(t, report); got != wantTrouble || !strings.Contains(text, wantWords) {
		t.Errorf("got %q, want %q and the words %q in:\n%s", got, wantTrouble, wantWords, text)
	}
	if strings.Contains(text, demo.Key().Secret) || strings.Contains(text, "%!") {
		t.Errorf("a secret or a bad format is in:\n%s", text)
	}
}

func TestHealthyAccountTakesOneCallAnOperation(t *testing.T) {
	report, server := setting{}.examine(t)
	expect(t, report, "", "env (AK) for account "+server.Ledger().Accounts[0].ID)
	if slices.ContainsFunc(report.Checks, func(c doctor.Check) bool { return c.Status != doctor.OK }) {
		t.Errorf("not all is ok: %v", report.Checks)
	}
	calls := map[string]int{}
	for _, call := range server.Calls() {
		calls[call.Operation]++
	}
	for _, op := range bss.Operations() {
		if !op.Fallback && calls[op.Name] != 1 {
			t.Errorf("%s was called %d times", op.Name, calls[op.Name])
		}
	}
}

func TestEachFaultIsReportedOnceWithItsFix(t *testing.T) {
	deny := func(operations ...string) setting { return setting{service: demo.Options{Deny: operations}} }
	skew := func(d time.Duration) setting { return setting{service: demo.Options{ClockSkew: d}} }
	fault := func(f demo.ScriptedFault) setting {
		f.Call = 1
		return setting{service: demo.Options{Faults: demo.Faults{Script: []demo.ScriptedFault{f}}}}
	}
	env := func(name, value string) setting {
		return setting{env: map[string]string{"ALIBABA_CLOUD_" + name: value}}
	}
	abroad := demo.Options{International: true}
	for name, c := range map[string]struct {
		setting
		trouble, words string
	}{
		"half a key":       {env("ACCESS_KEY_ID", ""), "credentials:failed", "permissions skipped"},
		"wrong secret":     {env("ACCESS_KEY_SECRET", "wrong"), "credentials:failed", "SignatureDoesNotMatch"},
		"STS out of reach": {env("ROLE_ARN", "acs:ram::1:role/r"), "credentials:failed", "sts.aliyuncs.com"},
		"no network":       {setting{source: bss.Config{Transport: noNetwork()}}, "site:failed", "credentials skipped"},
		"site found":       {setting{service: abroad}, "", "(site intl)"},
		"site insisted on": {setting{service: abroad, source: bss.Config{SiteFixed: true}}, "site:failed", "--site intl"},
		"clock far behind": {skew(time.Hour), "clock:failed", "1h0m0s behind"},
		"clock ahead":      {skew(-5 * time.Minute), "clock:warning", "5m0s ahead"},
		"overview denied":  {deny("QueryBillOverview"), "QueryBillOverview:failed", "bssapi:QueryBillOverview"},
		"balance denied":   {deny("QueryAccountBalance"), "QueryAccountBalance:warning", "bssapi:QueryAccountBalance"},
		"fallback":         {deny("DescribeInstanceBill"), "DescribeInstanceBill:warning", "bssapi:DescribeInstanceBill"},
		"no fallback": {
			deny("DescribeInstanceBill", "QueryInstanceBill"), "DescribeInstanceBill:failed", "bssapi:DescribeInstanceBill",
		},
		"split denied":     {deny("DescribeSplitItemBill"), "DescribeSplitItemBill:warning", "split-bills skipped"},
		"amortization off": {setting{service: demo.Options{AmortizationOff: true}}, "amortized-cost:warning", "48 hours"},
		"split bills off":  {setting{service: demo.Options{SplitOff: true}}, "split-bills:warning", "24 hours"},
		"throttled once":   {fault(demo.ScriptedFault{Fault: demo.Throttling}), "", "QueryBillOverview ok"},
		"dead service":     {fault(demo.ScriptedFault{Fault: demo.Stall, Persistent: true}), "site:failed", "in time"},
		"one call broken": {
			fault(demo.ScriptedFault{Operation: "QueryBillOverview", Fault: demo.NoData, Persistent: true}),
			"QueryBillOverview:failed", "QueryBill ok",
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				began := time.Now()
				report, _ := c.examine(t)
				expect(t, report, c.trouble, c.words)
				if took := time.Since(began); took > 45*time.Second { // two waits, of 12 and 30 seconds
					t.Errorf("took %s on the fake clock", took)
				}
			})
		})
	}
}

func TestNoRefusalOfOptionalDataFailsOrAdvisesRunningDoctor(t *testing.T) {
	var optional []string
	for _, op := range bss.Operations() {
		if op.Set.IsOptional() {
			optional = append(optional, op.Name)
		}
	}
	broken := demo.Faults{Rate: 1, Kinds: []demo.Fault{demo.ServerError}, Operations: optional, Persistent: true}
	for name, service := range map[string]demo.Options{
		"denied":         {Deny: optional},
		"broken":         {Faults: broken},
		"balance":        {Quirks: []demo.Quirk{demo.BalanceError}},
		"not applicable": {Quirks: []demo.Quirk{demo.NotApplicable}},
		"another code":   {Quirks: []demo.Quirk{demo.OtherErrorCodes}, SplitOff: true},
	} {
		synctest.Test(t, func(t *testing.T) {
			report, _ := setting{service: service}.examine(t)
			if found := trouble(t, report); report.Failed() || !strings.Contains(found, ":warning") {
				t.Errorf("%s: got %q, want warnings only", name, found)
			}
			for _, c := range report.Checks {
				if strings.Contains(c.Fix.String(), "doctor") {
					t.Errorf("%s: %s advises: %s", name, c.ID, c.Fix)
				}
			}
		})
	}
}

func TestWhatDoesNotApplyIsNeitherAllowedNorToBeEnabled(t *testing.T) {
	report, _ := setting{service: demo.Options{Quirks: []demo.Quirk{demo.NotApplicable}}}.examine(t)
	var inapplicable []string
	for _, c := range report.Checks {
		if c.Status == doctor.Warning && c.Finding.String() == c.ID+" does not apply to this account." {
			inapplicable = append(inapplicable, c.ID)
		}
		if strings.Contains(c.Fix.String(), "Enable") {
			t.Errorf("%s advises: %s", c.ID, c.Fix)
		}
	}
	// The balance, split bills, two of amortization, six of plans and four of what expires.
	if len(inapplicable) != 14 {
		t.Errorf("got %v", inapplicable)
	}
}

func TestNoticesOfTheCredentialsAreWarnings(t *testing.T) {
	notice := data.Say("Two sources of keys are set.")
	report := doctor.Run(t.Context(), doctor.Subject{Notices: []data.Phrase{notice}})
	if got := report.Checks[1]; got.Status != doctor.Warning || got.Finding.String() != notice.String() || report.Failed() {
		t.Errorf("got %v", report.Checks)
	}
}

func TestTerminal(t *testing.T) {
	for _, c := range []struct {
		change         func(*doctor.Terminal)
		trouble, words string
	}{
		{func(t *doctor.Terminal) { t.IsTTY = false }, "", "ssh -t"},
		{func(t *doctor.Terminal) { t.Term = "dumb" }, "terminal:warning", "TERM=dumb"},
		{func(t *doctor.Terminal) { t.Width-- }, "terminal:warning", "59x15"},
		{func(t *doctor.Terminal) { t.Height-- }, "terminal:warning", "60x14"},
		{func(t *doctor.Terminal) { t.NoColor = true }, "", "NO_COLOR"},
		{func(t *doctor.Terminal) { t.UTF8, t.Locale = false, "zh_CN.GBK" }, "locale:warning", "zh_CN.GBK"},
		{func(t *doctor.Terminal) { t.Tmux = true }, "", "set-clipboard"},
		{func(t *doctor.Terminal) { t.Screen = true }, "", "inside screen"},
	} {
		terminal := goodTerminal()
		c.change(&terminal)
		expect(t, doctor.Run(t.Context(), doctor.Subject{Terminal: terminal}), c.trouble, c.words)
	}
}

func TestCache(t *testing.T) {
	dir := t.TempDir()
	examine := func(dir string) doctor.Report {
		return doctor.Run(t.Context(), doctor.Subject{CacheDir: dir, Terminal: goodTerminal()})
	}
	var rows data.Builder
	rows.EndRow()
	cache := store.Open(dir, store.Identity{Key: "key"})
	cache.SetAccount(data.Account{ID: "1"})
	cache.Save(data.Request{Set: data.Overview, Month: data.MonthOf(today())}, store.Result{Rows: rows.Table(), Fetched: today()})
	expect(t, examine(dir), "", "Files: 1 ")

	entries, err := store.List(dir)
	if err != nil || len(entries) != 1 {
		t.Fatal(entries, err)
	}
	if err := os.Truncate(entries[0].Path, 10); err != nil {
		t.Fatal(err)
	}
	expect(t, examine(dir), "cache:warning", entries[0].Path)
	expect(t, examine(filepath.Join(entries[0].Path, "below a file")), "cache:failed", "--cache-dir")
}

func TestPolicyAllowsEveryOperationAndIsInTheManual(t *testing.T) {
	text := doctor.Run(t.Context(), doctor.Subject{}).Policy
	var policy struct{ Statement []struct{ Action []string } }
	if err := json.Unmarshal([]byte(text), &policy); err != nil {
		t.Fatal(err)
	}
	needed := map[string]bool{}
	for _, op := range bss.Operations() {
		needed[op.Action] = true
	}
	// The help pages of the overview and the balance name these too.
	needed["bss:DescribeBillList"] = true
	needed["bss:DescribeAcccount"] = true
	// So do other clients' policies, and earlier pages on the lists.
	needed["bssapi:QueryAvailableInstances"] = true
	needed["bss:QueryAvailableInstances"] = true
	needed["bssapi:QueryResourcePackageInstances"] = true
	if got, want := policy.Statement[0].Action, slices.Sorted(maps.Keys(needed)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	manual, err := os.ReadFile("../../../docs/credentials.md")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.ReplaceAll(string(manual), "\r\n", "\n"), "```json\n"+text+"\n```") {
		t.Errorf("docs/credentials.md should hold this policy:\n%s", text)
	}
}
