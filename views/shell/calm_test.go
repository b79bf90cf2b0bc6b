package shell

import (
	"encoding/base64"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/text/width"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/ui"
)

func (p *person) resize(width, height int) *person {
	p.send(tea.WindowSizeMsg{Width: width, Height: height})
	return p
}

// The variable is read when a program starts, so the tests run again in one that has it.
func TestWhereAmbiguousCharactersAreWide(t *testing.T) {
	t.Parallel()
	if ui.Width("é") == 1 {
		tests := sample(1, []string{t.Name(), "TestEveryScreenAtEverySize"})
		again := exec.Command(os.Args[0], "-test.run", "^("+strings.Join(tests, "|")+")$")
		again.Env = append(os.Environ(), "RUNEWIDTH_EASTASIAN=1")
		if os.Getenv("RUNEWIDTH_EASTASIAN") == "1" {
			t.Fatal("the variable has no effect")
		}
		if output, err := again.CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, output)
		}
		return
	}
	explore(t, demo.Options{}, nil, func(p *person) {
		billed := func(month data.Month) (sum data.Money) {
			for _, line := range p.server.Ledger().Settlements(month) {
				if line.Product == "rds" {
					sum = sum.Add(line.Payable)
				}
			}
			return sum
		}
		isAmbiguous := func(r rune) bool { return width.LookupRune(r).Kind() == width.EastAsianAmbiguous }
		for _, size := range [][2]int{{80, 24}, {160, 45}} {
			p.wait().resize(size[0], size[1]).checkFrame()
			p.sees("RDS", billed(november).Grouped(2), "^ "+billed(november).Sub(billed(november-1)).Grouped(2)).sees("####")
			if strings.ContainsFunc(p.screen(), isAmbiguous) || cutFigure.MatchString(p.screen()) {
				t.Errorf("a wide glyph or a cut figure in:\n%s", p.screen())
			}
		}
	})
}

// These share one explorer, since loading it is most of their cost.
func TestNamesNotesAndHelp(t *testing.T) {
	t.Parallel()
	explore(t, demo.Options{}, nil, func(p *person) {
		for _, steps := range []func(*testing.T, *person){
			screensAloneHaveEnglishNames, reasonsAndNotesCanBeRead, helpLeadsWithThePagesKeys,
		} {
			steps(t, p)
			p.filterTheBill("")
		}
	})
}

// checkHelp sees that no key stands twice, and that no line is cut.
func (p *person) checkHelp() {
	p.t.Helper()
	var keys []string
	for _, section := range p.keySections() {
		for _, entry := range section.entries {
			keys = append(keys, strings.Fields(entry.key)...)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(keys))); len(distinct) != len(keys) {
		p.t.Errorf("a key stands twice in:\n%s", p.screen())
	}
	for _, cells := range sample(3, []int{57, 77, 117, 73, 74, 97, 111, 112, 157, 247}) {
		for _, line := range p.keyHelp(cells) {
			if ui.Width(strings.TrimRight(line, " ")) > cells || strings.Contains(line, "…") {
				p.t.Fatalf("in %d cells: %q", cells, line)
			}
		}
	}
}

func helpLeadsWithThePagesKeys(t *testing.T, p *person) {
	for _, page := range sample(2, []struct{ keys, first, lacks string }{
		{"1", "List, both or chart", "billing items"},
		{"P enter", "pivot's column to the", "Price waterfall"},
		{"esc 2 / l l m - f i n e enter enter enter", "Cost by day", "Settlement lines"},
		{"esc esc esc 3", "Amortization's perspective", "Next kind of commitment"},
		{"4", "Next kind of commitment", "Amortization's perspective"},
		{"5", "Period to compare with", "Open the unusual day"},
	}) {
		p.resize(120, 50).press(page.keys + " ?").lacks(page.lacks)
		lines := strings.Split(p.screen(), "\n")
		if !strings.Contains(lines[3], "This page") || !strings.Contains(lines[4], page.first) {
			t.Errorf("the help does not lead with %q:\n%s", page.first, p.screen())
		}
		p.checkHelp()
		p.press("esc")
	}
}

func reasonsAndNotesCanBeRead(t *testing.T, p *person) {
	p.resize(80, 24).press("n").sees("! Of this bill, ¥", "is outstanding.").sees("balance ¥")
	p.press("n t n").sees("There are no notes or warnings here.").press("esc")
	p.press("/").write("product=ecss").press("enter")
	reason := regexp.MustCompile(`Nothing matches in 2026-11\. *\n +! No row here has product=ecss\.`)
	if !reason.MatchString(p.screen()) || strings.Count(p.screen(), "No row here") != 1 {
		t.Errorf("the reason does not stand once, under the verdict:\n%s", p.screen())
	}

	p.press("esc").lacks("shows all")
	for range 9 {
		p.result().Notes = append(p.result().Notes, data.Phrase{Format: "A note that takes a good part of a line."})
	}
	p.result().Notes = append(p.result().Notes, data.Phrase{Format: "The last word."})
	p.resize(80, 24).sees("(n shows all)").lacks("The last word.")
	p.send(keyPress("n"))
	p.press("G").sees("The last word.").press("n").lacks("The last word.")

	p.Tell(strings.Repeat("A long message. ", 60) + "Its end.")
	p.resize(80, 24).sees("(n shows all)").lacks("Its end.").press("n").sees("Its end.")
}

func screensAloneHaveEnglishNames(t *testing.T, p *person) {
	p.wait().sees("Object Storage Service").lacks("对象存储")
	p.press("/").write("product=stor").sees("oss Object Storage Service").press("ctrl+u")
	p.write("product=对象").sees("oss 对象存储 OSS").press("ctrl+u")
	p.write(`product="Object Storage Service"`).press("enter").sees("▸ Object Storage Service").lacks("Elastic Compute")
	p.press("i").sees("Product ", "对象存储 OSS").press("esc b").write("region").press("enter")
	p.sees("China (Hangzhou)").lacks("杭州")
	p.press("i").sees("Region ", "华").press("esc y").write("table").press("enter")
	if copied := clipboardOf(p); !strings.Contains(copied, "华东1（杭州）") || strings.Contains(copied, "China") {
		t.Errorf("the copied table is:\n%s", copied)
	}
}

// The tours pass every kind of page. Some of their rows are named after a product, such as its variants.
func TestNoEnglishScreenNamesAKnownProductOrRegionInChinese(t *testing.T) {
	if os.Getenv("ALICOST_TEST_ALL") == "" {
		t.Skip("it runs with ALICOST_TEST_ALL=1")
	}
	t.Parallel()
	chinese := regexp.MustCompile(`(云服务器 ECS|云数据库 RDS|对象存储 OSS|日志服务 SLS|大模型服务平台百炼)[^（]|华东\d（`)
	explore(t, demo.Options{}, nil, func(p *person) {
		p.resize(200, 50)
		for _, keys := range append(tours, "b r e g enter", "d", "esc P p r o enter") {
			if name := chinese.FindString(p.press(keys).screen()); name != "" && p.overlay == nil {
				t.Errorf("%s after %q in:\n%s", name, keys, p.screen())
			}
		}
	})
}

func clipboardOf(p *person) string {
	_, encoded, _ := strings.Cut(p.raw[len(p.raw)-1], "52;c;")
	text, _ := base64.StdEncoding.DecodeString(strings.TrimSuffix(encoded, "\a"))
	return string(text)
}
