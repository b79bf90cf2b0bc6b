package doctor

import (
	"cmp"
	"runtime"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// The smallest window in which the explorer draws.
const (
	leastWidth  = 60
	leastHeight = 15
)

// Terminal is what is known of where the explorer would be drawn.
type Terminal struct {
	IsTTY         bool
	Width, Height int
	Term          string // TERM
	Locale        string // the first that is set of LC_ALL, LC_CTYPE and LANG
	UTF8          bool   // the explorer would draw beyond ASCII in this locale
	NoColor       bool
	Tmux, Screen  bool // TMUX or STY is set
}

func (t Terminal) checks() []Check {
	checks := []Check{t.window(), t.characters()}
	clipboard := Check{ID: "clipboard", Name: data.Say("Clipboard")}
	// Nothing tells whether a copy arrived, so these can only be advice.
	switch {
	case t.Tmux:
		checks = append(checks, clipboard.with(Skipped, data.Say("Copying cannot be checked from inside %s.", "tmux"),
			data.Say("If it does nothing, add to ~/.tmux.conf: set -g set-clipboard on")))
	case t.Screen:
		checks = append(checks, clipboard.with(Skipped, data.Say("Copying cannot be checked from inside %s.", "screen"),
			data.Say("If it does nothing, export the rows to a file instead.")))
	}
	return checks
}

func (t Terminal) window() Check {
	check := Check{ID: "terminal", Name: data.Say("Terminal")}
	actual := size(t.Width, t.Height)
	name := cmp.Or(t.Term, `""`)
	switch {
	case !t.IsTTY:
		return check.with(Skipped, data.Say("Output is not a terminal, so alicost prints reports."),
			data.Say("For the explorer over SSH, use ssh -t."))
	case t.Term == "dumb", t.Term == "" && runtime.GOOS != "windows":
		return check.with(Warning, data.Say("TERM=%s cannot show the explorer.", name),
			data.Say("Set TERM to your terminal's type, such as xterm-256color."))
	case t.Width < leastWidth || t.Height < leastHeight:
		least := size(leastWidth, leastHeight)
		return check.with(Warning, data.Say("The window is %s, and the explorer needs %s.", actual, least),
			data.Say("Enlarge it. If it is large enough already, tell the system with: stty cols 80 rows 24"))
	case t.NoColor:
		return check.ok(data.Say("%s, TERM=%s, without colour as NO_COLOR asks.", actual, name))
	}
	return check.ok(data.Say("%s, TERM=%s.", actual, name))
}

func size(width, height int) string { return strconv.Itoa(width) + "x" + strconv.Itoa(height) }

func (t Terminal) characters() Check {
	check := Check{ID: "locale", Name: data.Say("Locale")}
	if t.UTF8 {
		return check.ok(data.Say("Text is UTF-8."))
	}
	return check.with(Warning, data.Say("The locale %s is not UTF-8, so charts are drawn in ASCII.", cmp.Or(t.Locale, "C")),
		data.Say("If the terminal shows UTF-8, set LC_ALL=C.UTF-8."))
}

func cache(dir string) Check {
	check := Check{ID: "cache", Name: data.Say("Cache")}
	if dir == "" {
		return check.skip(data.Say("No cache is in use."))
	}
	if err := store.Probe(dir); err != nil {
		return check.explain(Failed, err)
	}
	entries, err := store.List(dir)
	if err != nil {
		return check.explain(Failed, err)
	}
	var bytes int64
	for _, entry := range entries {
		switch {
		case entry.Damaged:
			return check.with(Warning, data.Say("The cache file %s is damaged.", entry.Path),
				data.Say("Open its month to fetch it again, or remove it with alicost cache clear."))
		case entry.Newer:
			return check.with(Warning, data.Say("A newer alicost wrote %s.", entry.Path),
				data.Say("Upgrade, or choose another --cache-dir."))
		}
		bytes += entry.Bytes
	}
	megabytes := strconv.FormatFloat(float64(bytes)/1e6, 'f', 1, 64)
	return check.ok(data.Say("%s is writable. Files: %s (%s MB).", dir, strconv.Itoa(len(entries)), megabytes))
}
