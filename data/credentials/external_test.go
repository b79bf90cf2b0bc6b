//go:build unix

package credentials_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/alicost/alicost/data"
)

// runs makes the current profile run the script, in the home folder.
func (m *machine) runs(script, arguments string, settings ...string) {
	path := m.write("get keys", "cd \"$(dirname \"$0\")\"\n"+script)
	m.configure(`"mode":"External","process_command":` + strconv.Quote(`sh "`+path+`" `+arguments) + strings.Join(settings, ""))
}

// pipe makes a named pipe, whose reader sees the end when all its writers die.
func (m *machine) pipe() (open func() *os.File) {
	path := filepath.Join(m.home, "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		m.Fatal(err)
	}
	return func() *os.File {
		file, err := os.Open(path)
		if err != nil {
			m.Fatal(err)
		}
		m.Cleanup(func() { _ = file.Close() })
		return file
	}
}

func TestCommandRunsOnlyWhenAKeyIsDue(t *testing.T) {
	for printed, life := range map[string]time.Duration{
		`,"sts_token":"hush","expiration":"2027-01-15T10:00:00Z"`: 2 * time.Hour,
		`,"sts_token":"hush","sts_expiration":1800003600`:         time.Hour,
		`,"sts_token":"hush"`: 15 * time.Minute,
	} {
		m := newMachine(t)
		m.runs(`printf x >>runs; printf '{"access_key_id":"%s","access_key_secret":"hush"`+printed+`}' $(cat runs)`, "")
		before := m.read(cliFile)
		provider := m.find("")
		m.wantKey(provider, "x")
		m.pass(life - 4*time.Minute)
		m.wantKey(provider, "x")
		m.pass(2 * time.Minute)
		m.wantKey(provider, "xx")
		m.wantKey(provider, "xx")
		m.same(m.read(cliFile), before)
	}
}

func TestCommandGetsItsWordsAndMayPrintARole(t *testing.T) {
	m := newMachine(t)
	m.serveSTS()
	m.runs(`printf '[%s]' "$@" >words; echo '{`+roleProfile+`}'`, `a\ b 'c "d' "" "e\"\f" $HOME;`)
	m.wantKey(m.find(""), "STS.1")
	m.same(m.read("words"), `[a b][c "d][][e"\f][$HOME;]`)
}

func TestCommandInheritsItsProfile(t *testing.T) {
	const other = "acs:ram::222:role/other"
	for printed, want := range map[string]string{"": roleARN, `,"ram_role_arn":"` + other + `"`: other} {
		m := newMachine(t)
		m.serveSTS()
		m.runs(`echo '{"mode":"RamRoleArn",`+longKey+printed+`}'`, "", ","+role, `,"external_id":"ext"`, inVPC, ","+savedKey)
		m.wantKey(m.find(""), "STS.1")
		m.wantSignedBy(m.requests[0], "LTAI1", "hush1")
		m.wantForm(m.requests[0], map[string]string{"RoleArn": want, "ExternalId": "ext", "SecurityToken": ""})
		m.same(m.dialled, "[sts-vpc.cn-beijing.aliyuncs.com:443]")
	}
}

func TestAPrintedKeyTakesNothingFromASavedOne(t *testing.T) {
	for _, mode := range []string{`"mode":"AK",`, ""} {
		m := newMachine(t)
		m.runs(`printf x >>runs; echo '{`+mode+longKey+`}'`, "", ","+role, ","+savedKey)
		provider := m.find("")
		m.same(m.wantKey(provider, "LTAI1").Token, "")
		m.pass(2 * time.Hour)
		m.wantKey(provider, "LTAI1")
		m.same(m.read("runs"), "x")
	}
	for _, printed := range []string{`{"mode":"AK","access_key_id":"LTAI1"}`, `{}`} {
		m := newMachine(t)
		m.runs("echo '"+printed+"'", "", ","+savedKey)
		m.wantKeyError(m.find(""), data.BadCredentials, "did not print")
	}
}

func TestCommandFailuresShowNoOutput(t *testing.T) {
	for script, want := range map[string]string{
		"echo hush; echo hush >&2; exit 3": "exit status 3",
		"echo hush":                        "did not print",
		`echo '{"mode":"AK","access_key_secret":"hush"}'`:     "did not print",
		`echo '{"mode":"External","process_command":"hush"}'`: "did not print",
		"yes hush":    "did not print",
		"read answer": "exit status 1",
	} {
		m := newMachine(t)
		m.runs(script, "--password hush")
		m.wantKeyError(m.find(""), data.BadCredentials, want, "process_command")
	}
	m := newMachine(t)
	m.configure(`"mode":"External","process_command":"TOKEN=hush tool"`)
	m.wantKeyError(m.find(""), data.BadCredentials, "not found")
	m.set("_DISABLE_EXTERNAL_PROCESS=1")
	m.wantFindError("", data.BadCredentials, "DISABLE_EXTERNAL_PROCESS")
}

func TestCloseEndsACommandThatHasNoTerminal(t *testing.T) {
	m := newMachine(t)
	open := m.pipe()
	m.runs("echo $$ >pid; tail -f pid >pipe & wait", "")
	provider := m.find("")
	result := make(chan error)
	go func() {
		_, err := provider.Key(t.Context())
		result <- err
	}()
	pipe := open()
	pid, _ := strconv.Atoi(strings.TrimSpace(m.read("pid")))
	session, _ := unix.Getsid(pid)
	m.same(session, pid)
	provider.Close()
	m.same(<-result, context.Canceled)
	_, err := io.ReadAll(pipe)
	m.same(err, nil)
}

func TestChildrenOfAFinishedCommandAreEnded(t *testing.T) {
	m := newMachine(t)
	open := m.pipe()
	m.runs(`exec 3>pipe; tail -f /dev/null & echo '{`+longKey+`}'`, "")
	provider := m.find("")
	result := make(chan string)
	go func() {
		key, _ := provider.Key(t.Context())
		result <- key.ID
	}()
	_, err := io.ReadAll(open())
	m.same(err, nil)
	m.same(<-result, "LTAI1")
}
