package cli

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/credentials"
	"github.com/alicost/alicost/data/store"
)

// precedence is how directly a flag was given.
type precedence int

const (
	notGiven precedence = iota
	fromFile
	fromVariable
	fromCommandLine
)

func (o options) precedenceOf(flag string, isGiven bool) precedence {
	switch {
	case !isGiven:
		return notGiven
	case o.origins[flag] == "":
		return fromCommandLine
	case o.origins[flag] == variableOf(flag):
		return fromVariable
	}
	return fromFile
}

func errExclude(one, other string) error {
	return data.Fail(data.BadInput, data.Say("%s and %s exclude each other.", one, other), data.Say("Leave one of them out."))
}

// chooseProfiles settles whether several profiles are opened. Of the flags that
// choose the rows, the one that was given most directly wins.
func (a *app) chooseProfiles() error {
	o := &a.options
	listed := splitNames(o.profileList())
	type choice struct {
		flag string
		precedence
	}
	given := func(flag string, isGiven bool) choice { return choice{flag, o.precedenceOf(flag, isGiven)} }
	group, other := given("profiles", o.profileList() != ""), given("all-profiles", o.allProfiles)
	if other.precedence > group.precedence {
		group, other = other, group
	}
	// The demo has profiles of its own, which a default cannot mean.
	if group.precedence == notGiven || o.demo && group.precedence != fromCommandLine {
		return nil
	}
	// Online, an account chooses no rows, but it does narrow the cache.
	account := given("account", o.account != "" && (o.offline || group.precedence == fromCommandLine))
	rivals := []choice{other, account, given("profile", o.profile != ""), given("file", len(o.files) > 0)}
	if slices.ContainsFunc(rivals, func(rival choice) bool { return rival.precedence > group.precedence }) {
		return nil
	}
	if at := slices.IndexFunc(rivals, func(rival choice) bool { return rival.precedence == group.precedence }); at >= 0 {
		return errExclude("--"+rivals[at].flag, "--"+group.flag)
	}
	if o.precedenceOf("site", o.site != "") == fromCommandLine {
		return data.Fail(data.BadInput, data.Say("Each of several profiles has its own site."), data.Say("Leave out --site."))
	}
	if group.flag == "all-profiles" {
		listed = a.knownProfiles()
	}
	*o = o.withProfiles(listed)
	return a.placed(group.flag, "", a.checkProfiles(listed))
}

func (o options) profileList() string { return strings.Join(o.profileLists, ",") }

func splitNames(list string) []string {
	var names []string
	for _, name := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == '，' }) {
		if name = strings.TrimSpace(name); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// withProfiles drops what would speak for one account alone.
func (o options) withProfiles(profiles []string) options {
	o.profiles = profiles
	o.profile = ""
	o.site = ""
	o.files = nil
	return o
}

// knownProfiles lists what --all-profiles opens. A cache that was copied to a
// machine without profiles has its accounts instead.
func (a *app) knownProfiles() []string {
	if a.options.demo {
		return demoProfiles()
	}
	profiles := credentials.Profiles(credentials.Options{Home: a.home})
	if len(profiles) > 0 || !a.options.offline {
		return profiles
	}
	// A cache that cannot be read has no accounts to offer, which is then said.
	entries, _ := store.List(a.cacheDir())
	for _, e := range entries {
		if !isDemoEntry(e) && !slices.Contains(profiles, e.Account.ID) {
			profiles = append(profiles, e.Account.ID)
		}
	}
	return profiles
}

func (a *app) checkProfiles(listed []string) error {
	switch {
	case len(listed) == 0 && !a.options.allProfiles:
		return data.Fail(data.BadInput, data.Say("The list names no profile."), data.Say("Write it as %s.", "prod,test"))
	case len(listed) == 0:
		return data.Fail(data.BadInput, data.Say("There are no profiles."),
			data.Say("Create it with `aliyun configure --profile %s`.", "NAME"))
	case a.options.offline && !a.options.demo:
		return nil // only the cache has to know them
	}
	known := a.knownProfiles()
	at := slices.IndexFunc(listed, func(name string) bool { return !slices.Contains(known, name) })
	if at < 0 {
		return nil
	}
	advice := data.Say("Create it with `aliyun configure --profile %s`.", listed[at])
	if len(known) > 0 {
		advice = data.Say("The profiles are: %s.", strings.Join(known, ", "))
	}
	return data.Fail(data.BadInput, data.Say("There is no profile named %s.", listed[at]), advice)
}

// eachProfile returns the options of each account alone.
func (o options) eachProfile() []options {
	if len(o.profiles) == 0 {
		return []options{o}
	}
	all := make([]options, len(o.profiles))
	for i, name := range o.profiles {
		all[i] = o
		all[i].profile = name
		all[i].account = ""
	}
	return all
}
