package main

// scene is one picture in docs. Each starts from an empty home, in which
// ALICOST_DEMO is set, so a line needs no --demo unless the picture should show it.
type scene struct {
	// file ends in .png for the last screen, or in .gif for a recording of the story.
	file          string
	columns, rows int
	// setup is a shell line that runs unseen first, to make a file that line reads.
	setup string
	// line is a shell line. If it ends by itself, the picture shows it above its output.
	line string
	// keys are words: the name of a key, such as enter, esc, down, tab, space or
	// ctrl+d, or else text to type.
	keys  string
	story []step
}

// step is a few keys of a recording, and the caption under their screens.
type step struct{ keys, caption string }

const exportLastMonth = "alicost --demo export --month last --output bill.csv"

var scenes = []scene{
	{file: "bill.png", columns: 140, rows: 34, line: "alicost"},
	{file: "bill-zh.png", columns: 140, rows: 34, line: "alicost --lang zh"},
	{file: "changes.png", columns: 100, rows: 30, line: "alicost --month last", keys: "5"},
	{file: "changes-zh.png", columns: 100, rows: 30, line: "alicost --month last --lang zh", keys: "5"},
	{file: "teams.png", columns: 112, rows: 28, line: "alicost --month last", keys: "C b tag:team enter P enter"},
	{file: "teams-zh.png", columns: 112, rows: 28, line: "alicost --month last --lang zh", keys: "C b tag:team enter P enter"},
	{file: "check.png", columns: 100, rows: 16, line: "alicost --month last", keys: "v"},
	{file: "check-zh.png", columns: 100, rows: 16, line: "alicost --month last --lang zh", keys: "v"},
	{file: "expiring.png", columns: 136, rows: 30, line: "alicost --view expiring"},
	{file: "expiring-zh.png", columns: 136, rows: 30, line: "alicost --view expiring --lang zh"},
	{file: "file.png", columns: 100, rows: 30, setup: exportLastMonth, line: "alicost --file bill.csv"},
	{file: "file-zh.png", columns: 100, rows: 30, setup: exportLastMonth, line: "alicost --file bill.csv --lang zh"},
	{file: "digest.png", columns: 118, rows: 36, line: "alicost digest"},
	{file: "digest-zh.png", columns: 112, rows: 36, line: "alicost digest --lang zh"},
	{file: "reserved.png", columns: 100, rows: 30, line: "alicost --month last", keys: "4 down down down enter down"},
	{file: "drill-down.gif", columns: 100, rows: 28, line: "alicost --month last", story: []step{
		{"", "Last month's bill rose. Why?"},
		{"5", "Compare it with the month before"},
		{"enter", "Open the product that rose most"},
		{"enter", "Open the instance behind the rise"},
		{"2 b tag:team enter", "See what each team spent"},
		{"enter", "Every total opens into rows that add up to it"},
	}},
	{file: "drill-down-zh.gif", columns: 100, rows: 28, line: "alicost --month last --lang zh", story: []step{
		{"", "上个月的账单涨了，为什么？"},
		{"5", "与前一个月对比"},
		{"enter", "打开涨得最多的产品"},
		{"enter", "打开导致上涨的实例"},
		{"2 b tag:team enter", "查看各团队的费用"},
		{"enter", "每个合计都能展开，明细之和与它相等"},
	}},
}
