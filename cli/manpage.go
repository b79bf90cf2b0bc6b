//go:build manpage

package cli

import "github.com/alicost/alicost/ui"

// ManPage returns the manual page. Only the release's tool is built with it.
func ManPage(language ui.Language, version, date string) string {
	root := new(app).rootCommand()
	root.Version = version
	return helpWriter(language).Roff(root, date)
}
