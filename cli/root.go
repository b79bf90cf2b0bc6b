package cli

import (
	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/credentials"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/shell"
)

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "alicost",
		Short: "A terminal cost explorer for Alibaba Cloud",
		Long: `alicost shows what you pay Alibaba Cloud for, and why it changed.

On a terminal it opens the explorer; press ? there for the keys. Elsewhere it prints the bill.

A flag beats its variable (--cache-dir is ALICOST_CACHE_DIR), which beats the configuration file.

Exit codes: 0 complete, 1 failed, 2 wrong usage, 3 check found unexplained money or an exceeded budget.`,
		Example: `  alicost --demo                            look around, with no account
  alicost --profile prod --view changes     what changed since last month
  alicost --file bill.csv                   open an exported bill
  alicost report bill --month last --by tag:team --format csv`,
		Version:           buildVersion(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error { return a.prepareUnlessAside(command) },
		RunE:              func(command *cobra.Command, _ []string) error { return a.explore(command.Context()) },
	}
	a.options.declare(root)
	root.AddCommand(
		a.reportCommand(), a.checkCommand(), a.digestCommand(), a.exportCommand(),
		a.syncCommand(), a.doctorCommand(), a.cacheCommand(),
	)
	a.addHelp(root)
	complete(root, map[string][]string{
		"basis": names(report.Bases()),
		"site":  names([]bss.Site{bss.China, bss.International}),
		"view":  names(shell.Views()),
		"lang":  names([]ui.Language{ui.English, ui.Chinese}),
		"theme": names([]ui.Theme{ui.Auto, ui.Dark, ui.Light, ui.Mono}),
		"month": {"this", "last", "ytd"},
		"dates": {"7d", "30d", "last-week"},
	})
	_ = root.RegisterFlagCompletionFunc("profile", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return credentials.Profiles(credentials.Options{Home: a.home}), cobra.ShellCompDirectiveNoFileComp
	})
	return root
}

// prepareUnlessAside lets help and completion work with a broken configuration.
func (a *app) prepareUnlessAside(command *cobra.Command) error {
	if command.Name() == cobra.ShellCompRequestCmd {
		translateCompletions(command.Root(), helpWriter(a.chosenLanguage()))
		return nil
	}
	for c := command; c != nil; c = c.Parent() {
		if c.Name() == "help" || c.Name() == "completion" {
			return nil
		}
	}
	a.isPreparing = true
	return a.prepare(command)
}

func complete(command *cobra.Command, choices map[string][]string) {
	for flag, values := range choices {
		// It fails only for a flag that does not exist, which the completion test finds.
		_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
}
