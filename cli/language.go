package cli

import (
	"cmp"
	"os"
	"strings"

	"github.com/alicost/alicost/cli/internal/config"
	"github.com/alicost/alicost/ui"
)

// chosenLanguage is the language of help, and of a mistake that stops the run
// before its settings are read. It passes over any setting that is wrong.
func (a *app) chosenLanguage() ui.Language {
	if language := cmp.Or(languageNamed(a.typed("lang")), languageNamed(os.Getenv(variableOf("lang")))); language != "" {
		return language
	}
	return cmp.Or(languageNamed(a.configuredDefaults()["lang"]), localeLanguage())
}

func languageNamed(name string) ui.Language {
	language, _ := oneOf(name, ui.English, ui.Chinese)
	return language
}

// configuredDefaults never reads the file a second time, because it may be a pipe.
func (a *app) configuredDefaults() map[string]string {
	if a.isPreparing {
		return a.config.Defaults
	}
	path := a.expandHome(cmp.Or(a.typed("config"), os.Getenv(variableOf("config"))))
	file, _ := config.Load(cmp.Or(path, config.DefaultPath(os.Getenv, a.home)), false)
	return file.Defaults
}

// typed finds a flag's value on the command line. The parser would stop at the
// first mistake, which may come before the flag.
func (a *app) typed(flag string) (value string) {
	for i, word := range a.args {
		if word == "--" {
			break
		}
		if joined, found := strings.CutPrefix(word, "--"+flag+"="); found {
			value = joined
		} else if word == "--"+flag && i+1 < len(a.args) {
			value = a.args[i+1]
		}
	}
	return value
}
