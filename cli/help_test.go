package cli

import (
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/cli/internal/help"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

func everyCommand(command *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{command}
	for _, sub := range command.Commands() {
		all = append(all, everyCommand(sub)...)
	}
	return all
}

// typeLine runs a command line as Main does, with this configuration file.
func typeLine(t *testing.T, configuration, line string) outcome {
	w := &world{T: t, home: t.TempDir()}
	w.configure(configuration)
	var stdout, stderr strings.Builder
	a := &app{stdout: &stdout, stderr: &stderr, home: w.home, log: slog.New(slog.DiscardHandler)}
	a.look = views.Look{Look: ui.NewLook(ui.Mono, localeLanguage(), false)}
	defer a.close()
	code := a.conclude(a.execute(t.Context(), shellWords(line)))
	return outcome{t, line, code, stdout.String(), stderr.String()}
}

func TestEveryHelpTextIsTranslated(t *testing.T) {
	used := map[string]bool{}
	writer := help.Writer{Groups: flagGroups(), Translate: func(english string) string {
		used[english] = true
		return english
	}}
	root := new(app).rootCommand()
	writer.Summary(root)
	for _, command := range everyCommand(root) {
		writer.Text(command)
	}
	flagName := regexp.MustCompile(`--[a-z][a-z-]*`)
	for _, english := range slices.Sorted(maps.Keys(used)) {
		chinese := ui.Chinese.Translate(english)
		if chinese == english {
			t.Errorf("missing from ui/zh/help.txt: %s", english)
		}
		for _, flag := range flagName.FindAllString(english, -1) {
			if !strings.Contains(chinese, flag) {
				t.Errorf("%q loses %s: %s", english, flag, chinese)
			}
		}
	}
	catalog, err := os.ReadFile("../ui/zh/help.txt")
	if err != nil {
		t.Fatal(err)
	}
	for pair := range strings.SplitSeq(string(catalog), "\n\n") {
		if english, _, _ := strings.Cut(pair, "\n"); !used[english] {
			t.Errorf("unused in ui/zh/help.txt: %s", english)
		}
	}
}

func TestEveryRootFlagIsInOneGroup(t *testing.T) {
	groups := map[string]int{}
	for _, group := range flagGroups() {
		for _, flag := range group.Flags {
			groups[flag]++
		}
	}
	root := new(app).rootCommand()
	root.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if groups[flag.Name] != 1 {
			t.Errorf("--%s is in %d of flagGroups", flag.Name, groups[flag.Name])
		}
		delete(groups, flag.Name)
	})
	for flag := range groups {
		t.Errorf("flagGroups has --%s, which is no flag", flag)
	}
}

func TestHelpFitsAndNamesEveryFlag(t *testing.T) {
	for _, command := range everyCommand(new(app).rootCommand()) {
		path := strings.TrimPrefix(command.CommandPath(), "alicost")
		for language, heading := range map[string]string{"en": "Usage:", "zh": "用法:"} {
			o := typeLine(t, "", path+" --help --lang "+language)
			if o.code != 0 || o.stderr != "" || !strings.Contains(o.stdout, heading) {
				t.Fatal(o)
			}
			if topic := typeLine(t, "", "help"+path+" --lang "+language); topic.stdout != o.stdout {
				t.Errorf("%v\ndiffers from\n%v", topic, o)
			}
			checkLayout(o, command)
		}
	}
}

func checkLayout(o outcome, command *cobra.Command) {
	for line := range strings.SplitSeq(o.stdout, "\n") {
		if ui.Width(line) > 80 || strings.HasSuffix(line, " ") || strings.Contains(line, "`") {
			o.t.Errorf("%s: %q", o.line, line)
		}
	}
	command.InheritedFlags() // adds them to Flags
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden && !slices.Contains(strings.Fields(o.stdout), "--"+flag.Name) {
			o.t.Errorf("%s does not name --%s", o.line, flag.Name)
		}
	})
}

func TestWhichLanguageHelpAndMistakesAreIn(t *testing.T) {
	other := filepath.Join(t.TempDir(), "other.toml")
	if err := os.WriteFile(other, []byte(`lang = "zh"`), 0o600); err != nil {
		t.Fatal(err)
	}
	const broken = "lang = = ="
	for name, c := range map[string]struct {
		flags, variable, configuration, locale string
		isChinese                              bool
	}{
		"nothing":                  {},
		"flag":                     {flags: "--lang zh", isChinese: true},
		"joined flag":              {flags: "--lang=ZH", isChinese: true},
		"variable":                 {variable: "zh", isChinese: true},
		"file":                     {configuration: `lang = "zh"`, isChinese: true},
		"named file":               {flags: "--config " + other, isChinese: true},
		"locale":                   {locale: "zh_CN.UTF-8", isChinese: true},
		"locale that is not UTF-8": {locale: "zh_CN.GBK"},
		"flag over variable":       {flags: "--lang en", variable: "zh"},
		"variable over file":       {variable: "en", configuration: `lang = "zh"`},
		"file over locale":         {configuration: `lang = "en"`, locale: "zh_CN.UTF-8"},
		"broken file":              {configuration: broken},
		"broken file and variable": {configuration: broken, variable: "zh", isChinese: true},
		"broken file and locale":   {configuration: broken, locale: "zh_CN.UTF-8", isChinese: true},
		"unknown language":         {flags: "--lang fr", variable: "zh", isChinese: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("ALICOST_LANG", c.variable)
			t.Setenv("LANG", c.locale)
			t.Setenv("ALICOST_TIMEOUT", "soon")
			for line, code := range map[string]int{
				"--help %": 0, "% report -h": 0, "help cache clear %": 0, "__complete % re": 0,
				"--nope %": 2, "nope %": 2, "sync --months x %": 2, "sync now %": 2, "cache list %": 2,
			} {
				o := typeLine(t, c.configuration, strings.Replace(line, "%", c.flags, 1))
				isChinese := regexp.MustCompile(`\p{Han}{2}`).MatchString(o.stdout + o.stderr)
				if o.code != code || isChinese != c.isChinese {
					t.Error(o)
				}
			}
		})
	}
}

func TestUsageMistakesNameTheirCauseAndTheNextStep(t *testing.T) {
	for line, want := range map[string]string{
		"reprot bill":            "There is no command \"reprot\".\nDid you mean report?",
		"--demo rep --by x":      "There is no command \"rep\".\nDid you mean report?",
		"bill --help":            "There is no command \"bill\".\nUse one of cache, ",
		"--mnoth last":           "This command has no flag --mnoth.\nDid you mean --month?",
		"report bill -by region": "This command has no flag -by.\nDid you mean --by?",
		"sync -x":                "This command has no flag -x.\nSee alicost sync --help.",
		"cache list --zzz=1":     "This command has no flag --zzz.\nSee alicost cache list --help.",
		"report bill --by":       "--by needs a value.\nSee alicost report --help.",
		"report bill --month":    "--month needs a value.\nSee alicost --help.",
		"report bill --top ten":  "\"ten\" is no value for --top.\nUse a whole number.",
		"--timeout 90":           "\"90\" is no value for --timeout.\nUse a time with its unit",
		"--qps fast":             "\"fast\" is no value for --qps.\nUse a number.",
		"--demo=maybe":           "\"maybe\" is no value for --demo.\nUse one of true, false.",
		"---demo":                "\"---demo\" is not a flag.\nSee alicost --help.",
		"report bill ecs rds":    "This command does not expect the argument \"ecs\".\nSee alicost report --help.",
		"completion bash now":    "This command does not expect the argument \"now\".",
		"--\x1b[2J":              "This command has no flag --?[2J.",
	} {
		if o := typeLine(t, "", line); o.code != exitUsage || o.stdout != "" || !strings.HasPrefix(o.stderr, "alicost: "+want) {
			t.Errorf("%v\nwant %s", o, want)
		}
		english := typeLine(t, "", line).stderr
		for chinese := range strings.Lines(typeLine(t, `lang = "zh"`, line).stderr) {
			if strings.Contains(english, chinese) {
				t.Errorf("%s: not translated: %s", line, chinese)
			}
		}
	}
}
