package cli

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/cli/internal/help"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

// flagGroups holds each of the root command's flags once.
func flagGroups() []help.Group {
	group := func(title data.Phrase, flags ...string) help.Group { return help.Group{Title: title, Flags: flags} }
	return []help.Group{
		group(data.Say("What to show"), "view", "month", "dates", "filter", "basis", "hide-zero"),
		group(data.Say("Accounts"), "profile", "profiles", "all-profiles", "site", "pays-by"),
		group(data.Say("Bill files"), "file", "encoding"),
		group(data.Say("Demo"), "demo", "demo-size", "demo-latency"),
		group(data.Say("Cache"), "offline", "account", "refresh", "cache-dir"),
		group(data.Say("Network"), "endpoint", "ca-file", "qps", "timeout"),
		group(data.Say("Appearance"), "lang", "theme", "ascii"),
		group(data.Say("General"), "config", "log", "help", "version"),
	}
}

func helpWriter(language ui.Language) help.Writer {
	return help.Writer{Translate: language.Translate, Groups: flagGroups()}
}

// addHelp comes after the other commands have been added.
func (a *app) addHelp(root *cobra.Command) {
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetHelpFunc(func(command *cobra.Command, _ []string) {
		fmt.Fprint(a.stdout, helpWriter(a.chosenLanguage()).Text(command))
	})
	// Declared any later, these would be taken to have a value while the command
	// is looked for, and "--help --lang zh" would name the command zh.
	root.InitDefaultHelpFlag()
	root.InitDefaultVersionFlag()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Use = "help [COMMAND]"
			command.Short = "Show a command's help"
			command.Long = ""
			command.Run = a.showHelpTopic
		case "completion":
			describeCompletion(command)
		}
	}
}

func (a *app) showHelpTopic(command *cobra.Command, words []string) {
	topic, _, err := command.Root().Find(words)
	if err != nil {
		a.look.Language = a.chosenLanguage()
		a.printError(errNoCommand(topic, words[0]))
		return
	}
	topic.HelpFunc()(topic, nil)
}

func describeCompletion(command *cobra.Command) {
	command.Use = "completion bash|zsh|fish|powershell"
	command.Short = "Print the script that completes commands in a shell"
	command.Long = "Print the script that completes commands in a shell. " +
		"The .deb and .rpm packages install it for bash, zsh and fish."
	loading := map[string]string{
		"bash":       "source <(alicost completion bash)",
		"zsh":        "autoload -U compinit && compinit && source <(alicost completion zsh)",
		"fish":       "alicost completion fish | source",
		"powershell": "alicost completion powershell | Out-String | Invoke-Expression",
	}
	for _, shell := range command.Commands() {
		shell.Short = "Print the completion script for " + shell.Name()
		shell.Long = shell.Short + ". To load it in every session, put this line in the shell's startup file:\n\n" +
			"  " + loading[shell.Name()]
		shell.Flags().Lookup("no-descriptions").Usage = "complete names without their descriptions"
	}
}

// translateCompletions rewords the descriptions that a shell shows beside names.
func translateCompletions(command *cobra.Command, writer help.Writer) {
	command.Short = writer.Summary(command)
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) { flag.Usage = writer.FlagUsage(flag) })
	for _, sub := range command.Commands() {
		translateCompletions(sub, writer)
	}
}
