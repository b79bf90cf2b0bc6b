package shell

import (
	"encoding/base64"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
)

func answers(t *testing.T, mostKeys int, steps func(p *person)) {
	explore(t, demo.Options{}, nil, func(p *person) {
		steps(p)
		if p.keys > mostKeys {
			p.t.Errorf("it took %d keys", p.keys)
		}
	})
}

func TestWhatDoesATeamSpendByProduct(t *testing.T) {
	answers(t, 8, func(p *person) {
		p.press("/").write(`tag:team="data platform"`).press("enter")
		sums, most := p.payable(func(l demo.Line) string {
			if l.Tag("team") != "data platform" {
				return ""
			}
			return l.Product
		})
		p.sees("▸", sums[most].Grouped(2))
	})
}

func TestWhichInstanceHasThisIPAndWhatDidItCostEachDay(t *testing.T) {
	answers(t, 8, func(p *person) {
		var wanted demo.Line
		for line := range p.server.Ledger().Lines(november) {
			if line.ID == p.server.Ledger().New {
				wanted = line
			}
		}
		p.press("2 /").write(wanted.PrivateIP).press("enter enter enter").sees(wanted.Name, wanted.ID).sees(wanted.Spec)
		p.press("d")
		days, _ := p.payable(func(l demo.Line) string { return l.ID + november.Date(l.Day) })
		p.press("G").sees("▸ 2026-11-30", days[wanted.ID+"2026-11-30"].Grouped(2))
	})
}

func TestHowMuchIsUntagged(t *testing.T) {
	answers(t, 8, func(p *person) {
		p.press("b").write("team").press("enter")
		teams, _ := p.payable(func(l demo.Line) string { return l.Tag("team") })
		var all data.Money
		for _, sum := range teams {
			all = all.Add(sum)
		}
		tagged := all.Sub(teams[""]).Div(all).Times(100)
		p.sees("(untagged)", teams[""].Grouped(2)).sees(tagged.Fixed(1)+"%", "carries the tag team")
	})
}

func TestWhichBucketCostsMost(t *testing.T) {
	answers(t, 8, func(p *person) {
		p.press("/").write("product=oss").press("enter b").write("split").press("enter")
		buckets, most := p.payable(func(l demo.Line) string {
			if l.Product != "oss" {
				return ""
			}
			return l.SplitID
		})
		p.sees("▸ "+most, buckets[most].Grouped(2))
	})
}

func TestTheLargestRiseIsNear(t *testing.T) {
	answers(t, 4, func(p *person) {
		rises, _ := p.payable(func(l demo.Line) string { return l.ID })
		for line := range p.server.Ledger().Lines(november - 1) {
			rises[line.ID] = rises[line.ID].Sub(line.Payable)
		}
		most := ""
		for id, rise := range rises {
			if most == "" || rise.Cmp(rises[most]) > 0 {
				most = id
			}
		}
		p.press("5 !").sees("▲ " + rises[most].Grouped(2)).press("enter").sees(most).sees("MONTH")
	})
}

func TestEscReturnsToTheSameRow(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		before := p.press("2 j j").screen()
		if after := p.press("enter j enter esc esc").screen(); after != before {
			p.t.Errorf("before:\n%s\nafter:\n%s", before, after)
		}
		product := p.top().page.Place().SelectedID
		if got := p.press("[ c").top().page.Place().SelectedID; got != product {
			p.t.Errorf("the cursor went from %s to %s", product, got)
		}
	})
}

func TestViewsShareMonthFilterAndBasis(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		var list data.Money
		for line := range p.server.Ledger().Lines(november - 2) {
			if line.Product == "rds" {
				list = list.Add(line.List)
			}
		}
		p.press("m").write("2026年9月").press("enter c /").write("product=RDS")
		p.press("enter 2").sees("2026-09", "product=RDS", "List price").sees("List price ¥" + list.Grouped(2))
		p.press("4").sees("cannot be filtered by product=RDS").press("esc").lacks("product=RDS")
	})
}

func TestTheFilterPrompt(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		p.press("2 /").write("q5 regoin=x").sees("Did you mean region?").sees("   ^^^^^^")
		p.press("enter").sees("Filter").sees("2 Instances")
		if p.quit || p.current != 1 {
			p.t.Error("typed letters acted")
		}
		p.press("ctrl+u").write("reg").press("tab").write("新").press("tab").sees("/ region=新加坡").press("ctrl+u")
		p.send(tea.PasteMsg{Content: "region＝华东1（杭州）\n"})
		regions, _ := p.payable(func(l demo.Line) string { return l.RegionID })
		p.wait().sees("Payable ¥" + regions["cn-hangzhou"].Grouped(2)).press("esc").lacks("杭州")
	})
}

func TestKeysTypedAheadReachTheirPages(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		want := p.press("2 enter enter").screen()
		p.press("esc esc 1")
		for _, key := range []string{"2", "enter", "enter"} {
			p.send(keyPress(key))
		}
		if got := p.wait().screen(); got != want {
			p.t.Errorf("got:\n%s", got)
		}
	})
}

func TestAmortizationAndReserved(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		ledger := p.server.Ledger()
		var earlier, list data.Money
		for a := range ledger.Amortized(november) {
			list = list.Add(a.Current.List)
			if a.Billed < november {
				earlier = earlier.Add(a.Current.Payable)
			}
		}
		p.press("3 j j").sees("▸", "From earlier orders", "+"+earlier.Grouped(2))
		p.press("enter").sees("Amortized ¥" + earlier.Grouped(2))
		p.press("esc M").write("list").press("enter").sees("Amortized cost of 2026-11", list.Grouped(2))
		p.press("p").sees("Billed in 2026-11", ledger.Bill(november).List.Grouped(2)).sees("not for settlement")
		p.press("a /").write(ledger.Expiring).press("enter").sees("about 2027-01")
		p.press("esc esc")
		p.press("4 /").write(ledger.OfficePlan).press("enter enter").sees("2026-11-02", "·····", "█████")
		p.press("enter").sees("2026-11-01 13:00").sees("1/24")
	})
}

func TestAnUnusualDayOpensIntoItsInstance(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		spike := p.server.Ledger().LastMonthSpike
		p.wait().sees("Unusual", november.Date(spike.Day)).press("d"+strings.Repeat(" j", spike.Day-1)).sees("▸", "! ").press("!")
		if got := p.top().page.Place().SelectedID; got != spike.Instance {
			p.t.Errorf("got %s, want %s", got, spike.Instance)
		}
		p.press("[").sees("2026-10 › Days").lacks("2026-11")
	})
}

func TestEveryFieldCanBeSeen(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		p.send(tea.WindowSizeMsg{Width: 120, Height: 100})
		p.press("t i").sees("SubOrderId").sees("RoundDownDiscount")
		p.press("esc 2 i").sees("InstanceConfig").sees("DeductedByResourcePackage")
		p.press("esc 3 enter i").sees("RemainingAmortizationExpenditureAmount").press("esc 4 i").sees("PotentialSavedCost")
	})
}

func TestCopy(t *testing.T) {
	explore(t, demo.Options{}, nil, func(p *person) {
		copied := func(what string) string {
			p.press("y").write(what).press("enter").sees("Copied")
			encoded := strings.TrimPrefix(p.raw[len(p.raw)-1], "\x1b]52;c;")
			text, _ := base64.StdEncoding.DecodeString(strings.TrimSuffix(encoded, "\a"))
			return string(text)
		}
		ids, most := p.payable(func(l demo.Line) string { return l.Product })
		p.press("2")
		if got := copied("id"); got != most {
			p.t.Errorf("the ID is %q", got)
		}
		if got := copied("table"); !strings.Contains(got, ids["rds"].Grouped(2)) {
			p.t.Errorf("the table is %q", got)
		}
		p.press("enter S")
		command := "alicost report instances --demo --month 2026-11 --by instance --filter product==" + most + " --reverse"
		if got := copied("command"); got != command {
			p.t.Errorf("the command is %q", got)
		}
	})
}

func TestExportLoadsAllRowsAndAsksBeforeOverwriting(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lines.json")
	_ = os.WriteFile(path, []byte("mine"), 0o600)
	explore(t, demo.Options{}, nil, func(p *person) {
		export := func() {
			p.press("e").write("json").press("enter ctrl+u").write(path).press("enter").pass(5e9).sees("lines.json exists")
		}
		p.press("t")
		export()
		p.press("enter")
		if kept, _ := os.ReadFile(path); string(kept) != "mine" {
			p.t.Fatal("overwritten unasked")
		}
		export()
		p.press("down enter").sees("Wrote")
		var got struct{ Totals, Rows []struct{ Amount data.Money } }
		text, _ := os.ReadFile(path)
		payable := p.server.Ledger().Bill(november).Payable
		lines := p.server.Ledger().Settlements(november)
		err := json.Unmarshal(text, &got)
		if err != nil || got.Totals[0].Amount != payable || len(got.Rows) != len(lines) {
			p.t.Errorf("%v: %d rows, %v", err, len(got.Rows), got.Totals)
		}
	})
}

func TestThePaletteReachesViewsMonthsAndProfiles(t *testing.T) {
	var other *demo.Server
	explore(t, demo.Options{}, func(c *Config) {
		c.Profiles = []string{"overseas"}
		c.Saved = []Bookmark{{Name: "at list", View: "instances", Basis: report.List}}
		c.Connect = func(profile string) (session *Session, _ error) {
			session, other = newSession(t, demo.Options{Seed: 5, International: true})
			session.Demo = false
			session.Label = profile
			return session, nil
		}
	}, func(p *person) {
		p.press(":").write("amrt").press("enter").sees("By amortization month")
		p.press(":").write("202610").press("enter").sees("Billed in 2026-10")
		p.press(":").write("at li").press("enter").sees("List price ¥")
		p.press("1 :").write("overs").press("enter").sees("overseas").lacks("¥")
		p.sees("$" + other.Ledger().Bill(november-1).List.Grouped(2))
	})
}

func TestWithoutCredentialsOneKeyOpensTheDemo(t *testing.T) {
	explore(t, demo.Options{}, func(c *Config) {
		session := c.Session
		c.Session = nil
		c.Connect = func(string) (*Session, error) { return session, nil }
	}, func(p *person) {
		p.sees("ALIBABA_CLOUD_ACCESS_KEY_ID").press("d").sees("DEMO").sees(p.server.Ledger().Bill(november).Payable.Grouped(2))
	})
}
