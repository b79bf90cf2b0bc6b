package keymap

import "slices"

type keys = []string

// firstRelease is the table that New has always returned. It never grows: the
// explorer's own keys are declared beside their handlers, and a test holds them to it.
func firstRelease() []Section {
	return []Section{
		{"Move", []Binding{
			{Up, keys{"k", "up"}, "", "Up"},
			{Down, keys{"j", "down"}, "", "Down"},
			{Top, keys{"g", "home"}, "", "First row"},
			{Bottom, keys{"G", "end"}, "", "Last row"},
			{PageUp, keys{"pgup"}, "", "Page up"},
			{PageDown, keys{"pgdown"}, "", "Page down"},
			{HalfUp, keys{"ctrl+u"}, "", "Half a page up"},
			{HalfDown, keys{"ctrl+d"}, "", "Half a page down"},
			{Open, keys{"enter", "l", "right"}, "open", "Open the row"},
			{Back, keys{"esc", "h", "left"}, "back", "Back; clear the filter"},
		}},
		{"Views", []Binding{
			{Bill, keys{"1"}, "", "Bill"},
			{Instances, keys{"2"}, "", "Instances"},
			{Amortization, keys{"3"}, "", "Amortization"},
			{Reserved, keys{"4"}, "", "Reserved"},
			{Changes, keys{"5"}, "", "Changes"},
			{NextView, keys{"tab"}, "", "Next view"},
			{PreviousView, keys{"shift+tab"}, "", "Previous view"},
		}},
		{"Ask", []Binding{
			{Earlier, keys{"["}, "", "Earlier month"},
			{Later, keys{"]"}, "", "Later month"},
			{Month, keys{"m"}, "month", "Pick a month or a range"},
			{Group, keys{"b"}, "group", "Group by"},
			{Filter, keys{"/"}, "filter", "Filter"},
			{Sort, keys{"s"}, "sort", "Sort by"},
			{Reverse, keys{"S"}, "", "Reverse the order"},
			{Basis, keys{"c"}, "basis", "Next cost basis"},
			{HideZero, keys{"z"}, "", "Hide or show free rows"},
		}},
		{"Within a view", []Binding{
			{Price, keys{"w"}, "price", "Price waterfall"},
			{Lines, keys{"t"}, "lines", "Settlement lines; billing items"},
			{Days, keys{"d"}, "days", "Cost by day"},
			{Check, keys{"v"}, "check", "Does it add up"},
			{Budgets, keys{"B"}, "budgets", "Budgets"},
			{Months, keys{"o"}, "months", "An instance's twelve months"},
			{Split, keys{"x"}, "split", "Buckets, domains, addresses"},
			{Ahead, keys{"a"}, "ahead", "Amortization ahead; schedule"},
			{Perspective, keys{"p"}, "switch", "Perspective; commitment kind"},
			{Measure, keys{"M"}, "measure", "Amortized measure"},
			{Uncovered, keys{"u"}, "uncovered", "Uncovered spend"},
			{Against, keys{"A"}, "against", "Month to compare with"},
			{LargestRise, keys{"!"}, "largest rise", "Open the largest rise"},
		}},
		{"Anywhere", []Binding{
			{Inspect, keys{"i"}, "fields", "Every field of the row"},
			{Copy, keys{"y"}, "copy", "Copy ID, table or command"},
			{Export, keys{"e"}, "export", "Export to a file"},
			{Refresh, keys{"r"}, "retry", "Refresh, or resume"},
			{Palette, keys{":"}, "commands", "Command palette"},
			{Help, keys{"?"}, "help", "Help"},
			{Suspend, keys{"ctrl+z"}, "", "Suspend"},
			{Quit, keys{"q"}, "quit", "Quit"},
		}},
	}
}

func holds(sections []Section, action Action) bool {
	return slices.ContainsFunc(sections, func(s Section) bool {
		return slices.ContainsFunc(s.Bindings, func(b Binding) bool { return b.Action == action })
	})
}
