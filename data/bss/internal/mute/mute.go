// Package mute turns off the SDK's DEBUG switches, which print signed requests,
// security tokens included, to standard output.
//
// The SDK reads them once, as its packages initialise. Go initialises packages
// in the order of their paths as soon as their imports are ready, so this one,
// which needs less than net/http does and sorts before it, runs earlier than
// any package that imports net/http. It must import nothing more.
package mute

import (
	"os"
	"slices"
	"strings"
)

func init() {
	switches := strings.Split(os.Getenv("DEBUG"), ",")
	others := slices.DeleteFunc(slices.Clone(switches), func(name string) bool {
		return name == "dara" || name == "tea" || name == "credential"
	})
	if len(others) < len(switches) {
		_ = os.Setenv("DEBUG", strings.Join(others, ",")) // the name and value came from the environment
	}
}
