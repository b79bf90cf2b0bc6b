// Package keymap maps keys to actions, with the user's own bindings laid over the
// defaults. The footer, the help screen and the palette read it.
package keymap

// Action is something that a key does. Its text is its name in the
// configuration file, so it never changes.
type Action string

// The actions.
const (
	Up       Action = "up"
	Down     Action = "down"
	Top      Action = "top"
	Bottom   Action = "bottom"
	PageUp   Action = "page-up"
	PageDown Action = "page-down"
	HalfUp   Action = "half-up"
	HalfDown Action = "half-down"
	Open     Action = "open"
	Back     Action = "back"

	Bill         Action = "bill"
	Instances    Action = "instances"
	Amortization Action = "amortization"
	Reserved     Action = "reserved"
	Changes      Action = "changes"
	Expiring     Action = "expiring"
	NextView     Action = "next-view"
	PreviousView Action = "previous-view"

	Earlier  Action = "earlier"
	Later    Action = "later"
	Month    Action = "month"
	Group    Action = "group"
	Filter   Action = "filter"
	Sort     Action = "sort"
	Reverse  Action = "reverse"
	Basis    Action = "basis"
	HideZero Action = "hide-zero"

	Price       Action = "price"
	Lines       Action = "lines"
	Days        Action = "days"
	Months      Action = "months"
	Ahead       Action = "ahead"
	Split       Action = "split"
	Check       Action = "check"
	Budgets     Action = "budgets"
	Perspective Action = "perspective"
	Measure     Action = "measure"
	Uncovered   Action = "uncovered"
	Against     Action = "against"
	LargestRise Action = "largest-rise"

	Inspect Action = "inspect"
	Copy    Action = "copy"
	Export  Action = "export"
	Refresh Action = "refresh"
	Palette Action = "palette"
	Help    Action = "help"
	Suspend Action = "suspend"
	Quit    Action = "quit"
)

// Binding is an action, its keys and its words.
type Binding struct {
	Action Action
	Keys   []string
	Hint   string // a word or two, for the footer
	Help   string
}

// Section is bindings that belong together in the help.
type Section struct {
	Title    string
	Bindings []Binding
}
