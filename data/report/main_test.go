package report

import (
	"flag"
	"os"
	"runtime/debug"
	"testing"
)

func TestMain(m *testing.M) {
	flag.Parse()
	// Short runs spend much of their time collecting. A benchmark must run as the program does.
	if flag.Lookup("test.bench").Value.String() == "" {
		debug.SetGCPercent(400)
	}
	os.Exit(m.Run())
}

// fewOrAll gives all of a sweep only where that is asked for, as CI does.
func fewOrAll[T any](few, all T) T {
	if os.Getenv("ALICOST_TEST_ALL") != "" {
		return all
	}
	return few
}
