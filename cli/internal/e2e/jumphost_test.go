//go:build jumphost

package e2e

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os/user"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

// daemon starts a server on a free loopback port, and waits until it listens.
func (m *machine) daemon(line func(port int) string) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		m.t.Fatal(err)
	}
	address := listener.Addr().(*net.TCPAddr)
	_ = listener.Close()
	command := m.command("exec " + line(address.Port) + " >daemon.log 2>&1")
	if err := command.Start(); err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	for start := time.Now(); time.Since(start) < patience; time.Sleep(20 * time.Millisecond) {
		if connection, err := net.Dial("tcp", address.String()); err == nil {
			_ = connection.Close()
			return address.Port
		}
	}
	m.t.Fatal("it never listened:", m.run(0, "cat daemon.log").stdout)
	return 0
}

func TestThroughSSH(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	m.run(0, `ssh-keygen -q -t ed25519 -N '' -f host && ssh-keygen -q -t ed25519 -N '' -f client`)
	port := m.daemon(func(port int) string {
		const config = "ListenAddress 127.0.0.1:%d\nHostKey %[2]s/host\nAuthorizedKeysFile %[2]s/client.pub\n" +
			"PidFile none\nStrictModes no\nUsePAM yes\n" +
			"PasswordAuthentication no\nKbdInteractiveAuthentication no\nPermitRootLogin prohibit-password\n"
		return "/usr/sbin/sshd -D -e -f " + m.write("sshd_config", fmt.Sprintf(config, port, m.home))
	})
	script := m.write("remote", "cd "+m.home+"; echo $$ > pid; exec env -i '"+strings.Join(m.env, "' '")+"' "+explorer())
	me, _ := user.Current()
	const options = "-tt -F none -i client -o BatchMode=yes -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null"
	ssh := fmt.Sprintf("exec ssh %s -p %d %s@127.0.0.1 exec sh %s", options, port, me.Username, script)
	term := m.open(ssh, 120, 40).tour().resize(60, 15).sees("? help").press("2y").sees("Copy").press("\r").sees("Copied: ecs")
	term.until("the clipboard sequence", func(string) bool { return strings.Contains(term.sent(), "\x1b]52;c;ZWNz") })
	_ = term.process.Process.Kill()
	// An orphan may linger as a zombie where nothing reaps it.
	m.run(0, `for i in $(seq 300); do ps -o stat= -p $(cat pid) | grep -q '^[^Z]' || exit 0; sleep 0.1; done; exit 9`)
}

func TestInsideTmux(t *testing.T) {
	t.Parallel()
	m := newMachine(t).serve(demo.Options{})
	tmux := "tmux -u -S tmux.socket -f " + m.write("tmux.conf", "set -s set-clipboard on\nset -g status off\n")
	t.Cleanup(func() { _ = m.command(tmux + " kill-server").Run() })
	m.open(tmux+" new-session '"+explorer()+"'", 120, 40).tour().press("2y").sees("Copy").press("\r").sees("Copied: ecs")
	m.run(0, `for i in $(seq 300); do `+tmux+` show-buffer && exit 0; sleep 0.1; done; exit 9`).says("ecs")
}

func TestThroughAProxyOverTLS(t *testing.T) {
	t.Parallel()
	m := newMachine(t).withKey()
	server := demo.New(demo.Options{})
	var leaked atomic.Bool
	origin := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Proxy-Authorization") != "" {
			leaked.Store(true)
		}
		server.ServeHTTP(w, r)
	}))
	// Loopback is never proxied, so the origin has a name. Only the proxy can
	// resolve it, through a hosts file in a mount namespace of its own.
	hosts := m.write("hosts", "127.0.0.1 billing.test\n")
	ca := m.home + "/ca.pem"
	const subject = "-subj /CN=billing.test -addext subjectAltName=DNS:billing.test"
	m.run(0, "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem "+subject)
	certificate, err := tls.LoadX509KeyPair(ca, m.home+"/key.pem")
	if err != nil {
		t.Fatal(err)
	}
	origin.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}}
	origin.StartTLS()
	defer origin.Close()
	originPort := origin.Listener.Addr().(*net.TCPAddr).Port
	port := m.daemon(func(port int) string {
		const settings = "Listen 127.0.0.1\nPort %d\nConnectPort %d\nBasicAuth finops hunter2\nTimeout 30\n"
		config := m.write("proxy.conf", fmt.Sprintf(settings, port, originPort))
		script := fmt.Sprintf("mount --bind %s /etc/hosts; exec tinyproxy -d -c %s", hosts, config)
		return "unshare --map-root-user --mount sh -ec '" + script + "'"
	})
	const command = "alicost report bill --format json --refresh --log log"
	report := fmt.Sprintf("%s --month %v --endpoint billing.test:%d", command, closedMonth(), originPort)
	proxy := func(password string) string {
		return fmt.Sprintf("HTTPS_PROXY=http://finops:%s@127.0.0.1:%d ", password, port)
	}

	m.run(0, proxy("hunter2")+report+" --ca-file "+ca).totals(server.Ledger().Bill(closedMonth()).Payable)
	untrusted := m.run(1, proxy("hunter2")+report).says("--ca-file")
	refused := m.run(1, proxy("hunter3")+report+" --ca-file "+ca).says("HTTPS_PROXY")
	if leaked.Load() || strings.Contains(untrusted.stderr+refused.stderr+m.run(0, "cat log").stdout, "hunter") {
		t.Error("the proxy's password got out")
	}
}
