package cli

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

const mayNeedEnabling = "may need enabling"

func TestATagKeyThatNoRowHasMayNeedEnabling(t *testing.T) {
	on(t, 20, with(demo.DisabledTagKey), func(w *world) {
		w.run("report instances --month 2026-10..2026-11").exits(0)
		calls := len(w.server.Calls())
		w.run("report bill --month 2026-11 --by tag:project").exits(0).says("No row has the tag project.", mayNeedEnabling)
		if len(w.server.Calls()) != calls {
			t.Errorf("the note took %d calls", len(w.server.Calls())-calls)
		}
		w.configure("[[budget]]\nname = 'Mall'\namount = 1\nfilter = 'tag:project=mall'\n")
		for _, line := range []string{
			"instances --month 2026-10..2026-11 --filter tag:project=mall", "bill --month 2026-11 --across tag:project",
			"amortization --month 2026-11 --by tag:project", "changes --month 2026-11 --by tag:project",
			"budgets --month 2026-11",
		} {
			if got := w.run("report " + line).exits(0); strings.Count(got.stdout+got.stderr, mayNeedEnabling) != 1 {
				t.Errorf("want one note of %s", got)
			}
		}
		// The key is on other rows, or the rows of one product cannot tell.
		for _, flags := range []string{"--by tag:TEAM", "--filter tag:team=none", "--by tag:team --filter product=dysms"} {
			w.run("report bill --month 2026-11 " + flags).exits(0).lacks(mayNeedEnabling)
		}
	})
}

func TestATagKeyOfOneMonthOrAccountIsNotMissing(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		const rows = "账期,产品Code,实例ID,应付金额,币种,实例标签\n2026-10,ecs,i-1,5,CNY,key:a value:b\n2026-11,ecs,i-1,5,CNY,key:c value:d\n"
		bill := "report bill --by tag:a --file " + w.writeBill(rows)
		w.run(bill + " --month 2026-11").exits(0).says(mayNeedEnabling)
		w.run(bill + " --month 2026-10..2026-11").exits(0).lacks(mayNeedEnabling)
	})
	disabled := demo.Options{Sister: 1, Quirks: []demo.Quirk{demo.DisabledTagKey}}
	onGroup(t, 20, map[string]demo.Options{"north": disabled, "south": {Sister: 3}}, func(w *world) {
		const bill = "report bill --month 2026-11 --by tag:project --profiles "
		w.run(bill + "north").exits(0).says(mayNeedEnabling)
		w.run(bill + "north,south").exits(0).lacks(mayNeedEnabling)
	})
}

func TestAClusterIsFoundByItsDocumentedTags(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		ids := map[string]string{}
		for line := range w.server.Ledger().Instances(november) {
			ids[line.Name] = line.ID
		}
		isNode := func(c charge) bool { return strings.HasPrefix(c.Name, "k8s-worker") }
		isPod := func(c charge) bool { return c.Name == "ci-runners" }
		for term, holds := range map[string]func(charge) bool{
			"tag:ack.aliyun.com=" + ids["mall-prod"]: func(c charge) bool { return isNode(c) || c.Name == "mall-prod" },
			"tag:ack.alibabacloud.com/nodepool-id":   isNode,
			"tag:ClusterId=" + ids["ci-runners"]:     isPod,
			"tag:NameSpace=ci":                       isPod,
		} {
			got := w.report("instances --month 2026-11 --filter " + term)
			w.same(term, got.totalIn("CNY").money("amount"), w.sum("2026-11", holds))
		}
	})
}

func TestCostByTagSaysWhatTheSplitBillMayMove(t *testing.T) {
	const mayMove = "may have other tags in the split bill"
	on(t, 20, with(), func(w *world) {
		isSplit := func(c charge) bool { return c.SplitID != "" }
		atStake := func(span string, holds func(charge) bool) string {
			return "Up to " + w.sum(span, holds).Grouped(2) + " CNY " + mayMove
		}
		const byTeam = "report bill --month 2026-11 --by tag:team"
		w.run(byTeam).exits(0).says(atStake("2026-11", isSplit), "alicost "+byTeam+",split-item")
		w.run("report bill --month 2026-10..2026-11 --by tag:team").exits(0).says(atStake("2026-10..2026-11", isSplit))
		// Money may also move into a value, from rows that the filter leaves out.
		got := w.run("report instances --month 2026-11 --filter 'tag:team=ml product=oss'").exits(0)
		got.says(atStake("2026-11", func(c charge) bool { return c.Product == "oss" }))
		if calls := w.callsOf("DescribeSplitItemBill"); calls > 0 {
			t.Errorf("the note took %d calls", calls)
		}

		_, command, _ := strings.Cut(got.stdout, "alicost report ")
		command, _, _ = strings.Cut(command, "\n")
		w.same(command, w.report(command).totalIn("CNY").money("amount"),
			w.sum("2026-11", func(c charge) bool { return c.SplitID == "ml-checkpoints" }))
		// An address's own team wins over that of its shared bandwidth.
		isShared := func(c charge) bool { return c.Name == "hk-egress" }
		for by, team := range map[string]string{"tag:team": "infra", "tag:team,split-item": "payments"} {
			rows := w.report("bill --month 2026-11 --filter product=cbwp --by " + by)
			w.same(team, rows.row("tag:team", team).money("amount"), w.sum("2026-11", isShared))
		}
		for _, flags := range []string{",split-item", " --filter product=ecs", " --basis amortized"} {
			w.run(byTeam + flags).exits(0).lacks(mayMove)
		}
		w.run("report bill --month 2026-11 --by region").exits(0).lacks(mayMove)
	})
}
