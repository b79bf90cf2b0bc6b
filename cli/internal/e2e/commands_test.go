package e2e

import (
	"encoding/pem"
	"io/fs"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func TestReportsKeepTheirJSONContract(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{}).with("TZ=America/Los_Angeles")
	month := closedMonth()
	want := figures(m.server.Ledger(), month)
	for name, fields := range map[string]string{
		"bill":         "product product_name list discount coupons",
		"settlements":  "list discount coupons",
		"instances":    "instance product account list discount coupons",
		"amortization": "product previous remaining",
		"reserved":     "plan utilisation waste saved",
		"changes":      "product before change",
	} {
		out := m.run(0, "alicost report "+name+" --top 2 --format json --month "+month.String())
		out.totals(want[name])
		d := out.json()
		if d.Report != name || d.Month != month.String() || d.State != "final" || len(d.Rows) != 2 || out.stderr != "" {
			t.Errorf("%s: %+v %s", name, d, out.stderr)
		}
		for field := range strings.FieldsSeq(fields + " currency amount") {
			if d.Rows[0][field] == "" {
				t.Errorf("%s has no %s: %v", name, field, d.Rows[0])
			}
		}
	}
	const byBillingMonth = "alicost report amortization --perspective billing --by tag:team,account --format json"
	billing := m.run(0, byBillingMonth+" --month "+month.String()).json()
	if billing.Totals[0]["billed"] != want["bill"].String() || len(billing.Rows[0]["account"]) != 16 {
		t.Errorf("got %v, %v", billing.Totals, billing.Rows[0])
	}
	m.run(0, "alicost --month "+month.String()).says("Total", want["bill"].Grouped(2))
}

func TestWrongUsageIsExplainedBeforeAnyRequest(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	for args, says := range map[string]string{
		"report":          "Which report",
		"report bil":      "bill, settlements",
		"reprot":          "report",
		"--nope":          "--nope",
		"cache":           "list, clear",
		"--view x":        "instances",
		"sync --months 0": "--months",

		"report bill --month 2026-13":                   "not a month",
		"report bill --by regoin":                       "Did you mean region?",
		"report bill --format pdf":                      "csv",
		"report bill --filter 'ecs regoin=x'":           "      ^^^^^^",
		"report bill --against last":                    "does not take --against",
		"report bill --top -1":                          "--top",
		"report reserved --filter tag:a=b":              "cannot be filtered by tag:a=b",
		"report bill --qps -1":                          "--qps",
		"report bill --demo --file a":                   "exclude",
		"report bill --endpoint http://billing.invalid": "loopback",
		"report bill --basis net":                       "payable",
		"report bill --bar x":                           "no bar",
		"report changes --day 40 --month 2026-01":       "no day 40",
	} {
		m.run(2, "alicost "+args).says(says)
	}
	if calls := m.server.Calls(); len(calls) > 0 {
		t.Errorf("asked for %v", calls)
	}
	m.run(2, "alicost report bill --sort x").says("amount, list")
}

func TestFailuresPrintNoResult(t *testing.T) {
	t.Parallel()
	month := " --month " + closedMonth().String()
	newMachine(t).run(1, "alicost report bill").says("ALIBABA_CLOUD_ACCESS_KEY_ID")
	m := newMachine(t).serve(demo.Options{Instances: 900, AmortizationOff: true, Deny: []string{"QueryBill"}})
	m.run(1, "alicost report amortization"+month).says("48 hours")
	m.run(1, "alicost report settlements"+month).says("bss:DescribeBillList", "RequestId")
	m.run(1, "alicost report instances --month 2020-01").says("18 months")
	noAmount := demo.ScriptedFault{Operation: "DescribeInstanceBill", Call: 2, Fault: demo.MissingAmount, Persistent: true}
	m.server.SetFaults(demo.Faults{Script: []demo.ScriptedFault{noAmount}})
	m.run(1, "alicost report instances --output out.csv"+month).says("PretaxAmount")
	if _, err := os.Stat(filepath.Join(m.home, "out.csv")); err == nil {
		t.Error("part of a result was written")
	}
	m.server.SetFaults(demo.Faults{})
	m.run(0, "alicost check"+month).says("A part is left out", "It adds up")
}

func TestAFlagBeatsAVariableWhichBeatsTheFile(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	month := closedMonth()
	m.write(".config/alicost/config.toml", "month = \""+(month-2).String()+"\"\nbasis = \"list\"\n")
	list := func(month data.Month) data.Money { return m.server.Ledger().Bill(month).List }
	m.run(0, "alicost report bill --format json").totals(list(month - 2))
	m.with("ALICOST_MONTH="+(month-1).String()).run(0, "alicost report bill --format json").totals(list(month - 1))
	m.run(0, "alicost report bill --format json --month "+month.String()).totals(list(month))
}

func TestMistakesInTheConfigurationNameTheirLine(t *testing.T) {
	t.Parallel()
	for text, says := range map[string][]string{
		"\nbsais = 'list'":   {"2", "bsais"},
		"\n\ntheme = 'pink'": {"c.toml:3", "dark"},
		"[keys]\nquit = 'j'": {"c.toml:2", "both quit and down"},
		"[[budget]]\nname = 'a'\namount = 1\nfilter = 'regoin=x'": {"c.toml:4", "region"},
		"[[view]]\nname = 'a'\nby = 'prodcut'":                    {"c.toml:3", "product"},
	} {
		m := newMachine(t)
		m.run(2, "alicost --demo --config "+m.write("c.toml", text)).says(says...)
	}
}

func TestCheckAlertsOnAnExceededBudget(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{}).with("ALICOST_MONTH=" + closedMonth().String())
	spent := m.server.Ledger().Bill(closedMonth()).Payable
	for code, limit := range map[int]data.Money{0: spent, 3: spent.Sub(data.MustMoney("0.01"))} {
		m.write(".config/alicost/config.toml", "[[budget]]\nname = 'company'\namount = '"+limit.String()+"'")
		m.run(code, "alicost check").says("It adds up", "company")
	}
	m.write(".config/alicost/config.toml", "[[budget]]\nname = 'company'\namount = 1")
	m.run(3, "alicost check --format json").says("The budget company is exceeded").json()
}

func TestCheckAlertsOnUnexplainedMoney(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	reply := func(items string) string {
		return `{"Success": true, "Data": {"BillingCycle": "2025-03", ` + items + `}}`
	}
	const product = `{"ProductCode": "ecs", "Currency": "CNY", "BillAccountID": "1",
		"PretaxAmount": 100, "RoundDownDiscount": "0"}`
	const instance = `{"ProductCode": "ecs", "InstanceID": "i", "Currency": "CNY", "PretaxAmount": 90}`
	m.write("bills/overview.json", reply(`"Items": {"Item": [`+product+`]}`))
	m.write("bills/instances.json", reply(`"TotalCount": 1, "Items": [`+instance+`]`))
	m.run(3, "alicost check --file bills").says("ecs does not add up: -10.00 CNY")
	m.run(1, "alicost check --file bills/instances.json").says("only one side")
}

func TestSyncThenBrowseOfflineElsewhere(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	month := closedMonth()
	flag := " --month " + month.String()
	if out := m.run(0, "alicost sync --log log"+flag).says(month.String()); strings.Count(out.stdout+out.stderr, "\n") != 1 {
		t.Errorf("not quiet: %s%s", out.stdout, out.stderr)
	}
	asked := len(m.server.Calls())
	laptop := newMachine(t)
	laptop.run(0, "cp -R "+m.home+"/.cache/alicost copy")
	for name, want := range figures(m.server.Ledger(), month) {
		if name != "changes" {
			m.run(0, "alicost report "+name+" --format json"+flag).totals(want)
			laptop.run(0, "alicost --offline --cache-dir copy report "+name+" --format json").totals(want)
		}
	}
	if len(m.server.Calls()) != asked {
		t.Errorf("a closed month was asked for again: %v", m.server.Calls()[asked:])
	}
	m.run(0, "alicost report bill --refresh"+flag)
	if len(m.server.Calls()) != asked+1 {
		t.Error("--refresh did not ask")
	}
	laptop.run(1, "alicost --offline --cache-dir copy report instances --month "+(month-1).String()).says("alicost sync")
	_ = filepath.WalkDir(m.home, func(path string, _ fs.DirEntry, _ error) error {
		text, _ := os.ReadFile(path)
		if strings.Contains(string(text), demo.Key().Secret) || strings.Contains(string(text), demo.Key().ID) {
			t.Errorf("%s holds the key", path)
		}
		return nil
	})
	m.run(0, "alicost cache list").says("instances", month.String(), "final")
	m.run(0, "alicost cache clear && alicost cache list").says("\n0 files")
}

func TestClearingAsksBeforeDroppingTheOnlyCopy(t *testing.T) {
	t.Parallel()
	// The service still serves this month, but by today's date it has aged out.
	past := time.Now().AddDate(-2, 0, 0)
	m := newMachine(t).serve(demo.Options{Now: func() time.Time { return past }})
	month := data.MonthOf(past) - 1
	m.run(0, "alicost report instances --month "+month.String())
	m.run(1, "alicost cache clear").says(month.String(), "only copy", "--yes")
	m.run(0, "alicost --offline report instances --format json").totals(figures(m.server.Ledger(), month)["instances"])
	m.run(0, "alicost cache clear --yes && alicost cache list").says("\n0 files")
}

func TestAnExportedBillNeedsNoKey(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	m.write("bill.csv", "账期,产品Code,产品,实例ID,应付金额,币种\n"+
		"2025-03,ecs,云服务器,i-1,10.3955929096,CNY\n"+
		"2025-03,rds,数据库,rm-1,-0.3955929096,CNY\n")
	m.run(0, "alicost --file - report bill --format json < bill.csv").totals(data.Whole(10))
	m.run(1, "alicost --file bill.csv report bill --by tag:team").says("no column for tag:team")
	m.run(1, "alicost --file bill.csv report bill --by day").says("daily")
	m.run(0, "alicost --file bill.csv report bill --output out.xlsx")
	m.run(1, "alicost --file bill.csv report bill --output out.xlsx").says("--force")
	m.run(0, "alicost --file bill.csv report bill --output out.xlsx --force && head -c 2 out.xlsx").says("PK")
	m.with("LANG=zh_CN.UTF-8").run(0, "alicost --file bill.csv").says("应付金额", "合计")
}

func TestCompletionHelpAndDoctor(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{Deny: []string{"QueryBill"}})
	for args, says := range map[string]string{
		"report --by ''":     "region",
		"report --format ''": "xlsx",
		"--basis ''":         "cash",
		"report ''":          "reserved",
		"--view ''":          "changes",
	} {
		m.run(0, "alicost __complete "+args).says(says)
	}
	printed := m.run(0, "alicost completion bash && alicost --help && alicost --version")
	printed.says("__start_alicost", "Examples:", "alicost version")
	m.run(1, "alicost doctor").says("FAILED", "bss:DescribeBillList", `"Effect": "Allow"`)
}

// The manual's commands run against the simulator, with its sample
// configuration. Those that open the explorer print a report off a terminal.
func TestTheCommandsInTheDocs(t *testing.T) {
	skipUnlessAll(t)
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	pages, _ := filepath.Glob(root + "/docs/*.md")
	readmes, _ := filepath.Glob(root + "/README*.md")
	usage, _ := os.ReadFile(root + "/docs/usage.md")
	sample := regexp.MustCompile("(?s)```toml\n(.*?)```").FindSubmatch(usage)
	m.run(0, "alicost report budgets --config "+m.write("sample.toml", string(sample[1])))
	key := `"access_key_id": "` + demo.Key().ID + `", "access_key_secret": "` + demo.Key().Secret + `"`
	m.write(".aliyun/config.json", `{"profiles": [{"name": "prod", "mode": "AK", `+key+`}]}`)
	m.run(0, "alicost sync")
	const header = "账期,产品Code,实例ID,应付金额\n"
	m.write("bill.csv", header+"2026-05,ecs,i-1,2\n")
	m.write("exports/may.csv", header+"2026-05,ecs,i-1,2\n")
	m.write("april.zip", header+"2026-04,ecs,i-1,1\n")
	m.write("bill.json", `{"Data": {"Items": [{"InstanceID": "i-1", "ProductCode": "ecs", "PretaxAmount": 2}]}}`)
	m.run(0, "gzip bill.json")
	secure := httptest.NewTLSServer(nil)
	secure.Close()
	m.write("company-ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw})))
	ran := 0
	for _, page := range append(pages, readmes...) {
		text, _ := os.ReadFile(page)
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
			script := strings.ReplaceAll(block[1], "\\\n", " ")
			script = strings.ReplaceAll(script, "go run . ", "alicost ")
			for line := range strings.SplitSeq(script, "\n") {
				if strings.Contains(line, "alicost ") && !strings.HasPrefix(line, "go ") {
					m.run(0, "rm -f costs.* teams.* && "+strings.ReplaceAll(line, "/etc/pki/", ""))
					ran++
				}
			}
		}
	}
	if ran < 20 {
		t.Errorf("only %d commands were found", ran)
	}
}
