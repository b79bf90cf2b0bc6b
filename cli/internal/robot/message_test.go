package robot

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func rowsOf(rank Rank, label string, count int) Section {
	s := Section{Heading: label + "s"}
	for i := range count {
		// Quotes double in JSON, and Chinese takes three bytes.
		s.Rows = append(s.Rows, Row{fmt.Sprintf("%s-%d %s", label, i, strings.Repeat(`云"`, 20)), rank})
	}
	return s
}

func TestALongMessageLosesItsLeastRowsAndCountsThem(t *testing.T) {
	for _, service := range Services() {
		totals := rowsOf(Headline, "total", 2)
		text := shown(t, service, messageOf(rowsOf(Detail, "detail", 500), rowsOf(Alert, "alert", 10), totals))
		kept := strings.Count(text, "detail-")
		if strings.Count(text, "alert-") != 10 || strings.Count(text, "total-") != 2 || kept < 25 ||
			!strings.Contains(text, fmt.Sprintf("detail-%d ", kept-1)) ||
			!strings.Contains(text, fmt.Sprintf(" %d more, 0 alerts", 500-kept)) {
			t.Errorf("%s shows %s", service, text)
		}

		alerts := rowsOf(Alert, "alert", 500)
		alerts.LeftOut = []Row{{Rank: Alert}, {Rank: Detail}}
		text = shown(t, service, messageOf(totals, alerts, rowsOf(Failure, "failure", 3)))
		lost := 500 - strings.Count(text, "alert-")
		if strings.Count(text, "failure-") != 3 || strings.Contains(text, "total-") ||
			!strings.Contains(text, " 2 more, 0 alerts") ||
			!strings.Contains(text, fmt.Sprintf(" %d more, %d alerts", lost+2, lost+1)) {
			t.Errorf("%s shows %s", service, text)
		}
	}
}

func TestAnyMessageFits(t *testing.T) {
	huge := strings.Repeat("<云>", 10_000)
	section := Section{Heading: huge, Rows: []Row{{huge, Failure}, {huge, Alert}}}
	m := messageOf(section, section, section, section, section, section, section, section)
	m.Title = huge
	m.Keyword = strings.Repeat("&", 50)
	for _, service := range Services() {
		shown(t, service, m)
	}
}

func TestNamesNeitherMentionNorLink(t *testing.T) {
	for name, want := range map[string]string{
		`<at user_id="all">x</at>`:  `＜at user＿id="all"＞x＜/at＞`,
		"<!channel> <@U1> <#C1>":    "＜!channel＞ ＜(at)U1＞ ＜＃C1＞",
		"&lt;!here&gt;":             "＆lt;!here＆gt;",
		"@all ＠所有人 @\u200ball":      "(at)all (at)所有人 (at)all",
		"![a](https://a.invalid/b)": "!［a］(https：／／a·invalid/b)",
		"www.a.invalid 163.invalid": "www·a·invalid 163·invalid",
		"a\u200b.invalid a。invalid": "a·invalid a·invalid",
		"例子.测试":                     "例子·测试",
		"mailto:me tel:110":         "mailto：me tel：110",
		"bss:a.invalid abss:Get":    "bss：a·invalid abss：Get",
		"192.0.2.7:80":              "192·0·2·7：80",
		"13800138000":               "1380·0138·000",
		"+86 138-0013-8000":         "+86·138·0013·8000",
		"(010) 5555 0100":           "(010·5555·0100",
		"*a* `b`\n# c":              "＊a＊ 'b' ＃ c",
	} {
		for _, service := range Services() {
			m := messageOf(Section{Heading: name, Rows: []Row{{Text: name}}})
			m.Title = name
			if text := shown(t, service, m); strings.Count(text, want) != 3 {
				t.Errorf("%s shows %q, want %q thrice", service, text, want)
			}
		}
	}
}

func TestFiguresPassUnchanged(t *testing.T) {
	for _, text := range []string{
		"2026-12-19, CDN: ¥12,345,678.64, +¥3,665.22 (+1,172.4%) on the usual -$0.0042.",
		"they hold nothing after 2026-12-19 10:05, UTC+8. 2026-12 so far: JPY 1,230,103 (stale)",
		"Grant it each RAM action here: bss:DescribeInstances, bssapi:QueryAvailableInstances.",
		"请授予以下每项 RAM 权限：bss:DescribeInstances, bssapi:QueryAvailableInstances。",
		"这是 3 天前的数据。2026-12 至今：¥848,253.92（暂定）。alicost",
	} {
		if got := defuse(text); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func TestNoMixtureSurvivesDefusing(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"a", "com", "云", "1", "138", "2026-12", ".", "。", ":", "/", "@", "<", "[", "]", "(", " ", "-", "\u200b", "\n", "_",
	})
	live := regexp.MustCompile(`[<\[@\n]|//|\d{7}|[.:]\pL|[a-z0-9]。[a-z]|\d\.\d+\.\d`)
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), "")
		if got := defuse(text); live.MatchString(got) {
			t.Fatalf("%q became %q", text, got)
		}
	})
}
