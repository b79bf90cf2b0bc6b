package shell

import (
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/report"
)

// apidiff cannot follow the alias, so this holds Session to its released form.
func TestSessionKeepsItsReleasedFields(t *testing.T) {
	session := Session{
		Loader: (*loader.Loader)(nil), Label: "files", Demo: false, Files: true, Offline: false,
		Months: []data.Month{november}, Budgets: []report.Budget{}, Notices: []data.Phrase{}, Flags: []string{},
	}
	config := Config{Session: &session, Connect: func(string) (*Session, error) { return &session, nil }}
	span, status := config.Session.DefaultSpan(data.Reader(nil))
	if span != data.Only(november) || !status.Complete() {
		t.Errorf("the default is %v, %v", span, status.State())
	}
}
