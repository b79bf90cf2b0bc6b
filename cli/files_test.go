package cli

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

func writeBill(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "bill.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFocusDimensions(t *testing.T) {
	w := newWorld(t, demo.Options{})
	file := "--file " + writeBill(t, "ChargePeriodStart,ProviderName,ServiceCategory,ServiceName,BilledCost,EffectiveCost\n"+
		"2026-05-01,Nimbus,Storage,Disks,4,1\n2026-05-01,Cirrus,Storage,Blobs,2,2\n2026-05-01,Nimbus,Compute,Hosts,8,16\n")
	for line, want := range map[string]string{
		"--by provider": "12", "--by provider --basis amortized": "17", "--by provider --filter service-category=storage": "4",
	} {
		if got := w.report("bill "+file+" "+line).row("provider", "Nimbus")["amount"]; got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
	w.run("report bill --by provider").exits(1).says("no provider", "FOCUS")
	w.run("report changes --filter service-category=Storage").exits(1).says("no service-category", "FOCUS")
	w.run("report bill --by plan").exits(2).lacks("provider")
	w.configure("[[budget]]\nname = 'n'\nfilter = 'provider=Nimbus'\namount = 20")
	w.run("report budgets").exits(1).says("no provider", "FOCUS")
}

func TestColumnsAndEncodingReachTheFiles(t *testing.T) {
	w := newWorld(t, demo.Options{})
	line := "report instances --encoding cp1251 --file " + writeBill(t, "BillingCycle,InstanceID,Net cost\n2026-05,\xe4\xe0,3\n")
	const mapping = `columns."Net cost" = "PretaxAmount"`
	w.run(line).exits(1).says(mapping)
	w.configure(mapping)
	w.run(line).exits(0).says("да", "3.00")
	w.run(line+" --encoding morse").exits(2).says("--encoding", "morse")
	w.configure("[columns]\nNet = 'Money'")
	w.run(line).exits(2).says(":2", `no field "Money"`)

	flags := options{files: []string{"a.csv"}, encoding: "big5"}.sourceFlags()
	if !slices.Equal(flags, []string{"--file", "a.csv", "--encoding", "big5"}) {
		t.Errorf("the copied command has %q", flags)
	}
}
