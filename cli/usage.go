package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/data"
)

// mostTypos is how far a mistyped name may be from the one that is suggested.
const mostTypos = 2

// explainUsage restates an error of cobra or pflag, whose words are English only.
func (a *app) explainUsage(command *cobra.Command, err error) error {
	// An unknown command is refused before the words are told from the flags.
	if !command.Flags().Parsed() {
		if flagErr := command.ParseFlags(a.args); flagErr != nil {
			err = flagErr
		}
	}
	words := command.Flags().Args()
	if !command.HasParent() && len(words) > 0 {
		return errNoCommand(command, words[0])
	}
	if explained := explainFlag(command, err); explained != nil {
		return explained
	}
	for taken := len(words) - 1; taken >= 0 && command.ValidateArgs(words) != nil; taken-- {
		if command.ValidateArgs(words[:taken]) == nil {
			cause := data.Say("This command does not expect the argument %s.", strconv.Quote(words[taken]))
			return data.Fail(data.BadInput, cause, seeHelp(command))
		}
	}
	return err
}

// explainFlag returns nil for an error that is not about a flag.
func explainFlag(command *cobra.Command, err error) error {
	if unknown, found := errors.AsType[*pflag.NotExistError](err); found {
		return errNoFlag(command, unknown)
	}
	if bare, found := errors.AsType[*pflag.ValueRequiredError](err); found {
		flag := bare.GetFlag()
		return data.Fail(data.BadInput, data.Say("%s needs a value.", "--"+flag.Name), seeFlagHelp(command, flag))
	}
	if invalid, found := errors.AsType[*pflag.InvalidValueError](err); found {
		flag := invalid.GetFlag()
		cause := data.Say("%s is no value for %s.", strconv.Quote(invalid.GetValue()), "--"+flag.Name)
		return data.Fail(data.BadInput, cause, valueAdvice(command, flag))
	}
	if malformed, found := errors.AsType[*pflag.InvalidSyntaxError](err); found {
		cause := data.Say("%s is not a flag.", strconv.Quote(malformed.GetSpecifiedFlag()))
		return data.Fail(data.BadInput, cause, seeHelp(command))
	}
	return nil
}

func errNoCommand(parent *cobra.Command, name string) error {
	var commands []string
	for _, command := range parent.Commands() {
		if !command.Hidden {
			commands = append(commands, command.Name())
		}
	}
	advice := data.Say("Use one of %s.", strings.Join(commands, ", "))
	if meant := nearestName(name, commands); meant != "" {
		advice = data.Say("Did you mean %s?", meant)
	}
	return data.Fail(data.BadInput, data.Say("There is no command %s.", strconv.Quote(name)), advice)
}

func errNoFlag(command *cobra.Command, unknown *pflag.NotExistError) error {
	name := unknown.GetSpecifiedName()
	typed := "--" + name
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		typed = "-" + name
	}
	var flags []string
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			flags = append(flags, flag.Name)
		}
	})
	advice := seeHelp(command)
	if meant := nearestName(name, flags); meant != "" {
		advice = data.Say("Did you mean %s?", "--"+meant)
	}
	return data.Fail(data.BadInput, data.Say("This command has no flag %s.", typed), advice)
}

// nearestName returns "" if no name is near. A short word is near to too many,
// so it may have fewer typos.
func nearestName(typed string, names []string) (nearest string) {
	typed = strings.ToLower(typed)
	fewest := min(mostTypos, len(typed)/2) + 1
	for _, name := range names {
		typos := levenshtein.ComputeDistance(typed, name)
		if len(typed) > 1 && strings.HasPrefix(name, typed) {
			typos = min(typos, 1)
		}
		if typos < fewest {
			nearest, fewest = name, typos
		}
	}
	return nearest
}

func valueAdvice(command *cobra.Command, flag *pflag.Flag) data.Phrase {
	switch flag.Value.Type() {
	case "bool":
		return data.Say("Use one of %s.", "true, false")
	case "int":
		return data.Say("Use a whole number.")
	case "float64":
		return data.Say("Use a number.")
	case "duration":
		return data.Say("Use a time with its unit, such as 500ms, 90s or 2m.")
	}
	return seeFlagHelp(command, flag)
}

// seeFlagHelp names the help that explains a flag.
func seeFlagHelp(command *cobra.Command, flag *pflag.Flag) data.Phrase {
	if command.LocalFlags().Lookup(flag.Name) == nil {
		return seeHelp(command.Root())
	}
	return seeHelp(command)
}

func seeHelp(command *cobra.Command) data.Phrase {
	return data.Say("See %s --help.", command.CommandPath())
}
