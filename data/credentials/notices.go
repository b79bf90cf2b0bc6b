package credentials

import (
	"os"

	"github.com/alicost/alicost/data"
)

// differencesFromCLI warns where the aliyun CLI would choose other credentials,
// so that the two might show different accounts.
func (o Options) differencesFromCLI(chosen profile) []data.Phrase {
	var notices []data.Phrase
	if name := o.env("PROFILE"); name != "" && chosen.file == "" && !o.enabled("IGNORE_PROFILE") {
		notices = append(notices, data.Say(
			"Keys in the environment win over ALIBABA_CLOUD_PROFILE, unlike in the aliyun CLI. To use it, add --profile %s.",
			name))
	}
	other := o.homeDriveConfigPath()
	if !chosen.shared && o.env("CONFIG_FILE") == "" && areDifferentFiles(chosen.file, other) {
		notices = append(notices, data.Say(
			"%s is used, but the aliyun CLI reads %s. Choose one with ALIBABA_CLOUD_CONFIG_FILE.", chosen.file, other))
	}
	return notices
}

// areDifferentFiles is false unless both exist.
func areDifferentFiles(one, other string) bool {
	oneInfo, oneErr := os.Stat(one)
	otherInfo, otherErr := os.Stat(other)
	return oneErr == nil && otherErr == nil && !os.SameFile(oneInfo, otherInfo)
}
