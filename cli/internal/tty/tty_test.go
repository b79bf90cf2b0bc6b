package tty

import (
	"bytes"
	"io"
	"slices"
	"testing"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
)

// arrival is bytes that come some time after those before.
type arrival struct {
	gap  time.Duration
	text string
}

// link plays arrivals on a clock of its own.
type link struct {
	arrivals []arrival
	elapsed  time.Duration
}

func (l *link) now() time.Time { return time.Unix(1e9, 0).Add(l.elapsed) }

func (l *link) hasInput(within time.Duration) bool {
	if len(l.arrivals) > 0 && l.arrivals[0].gap <= within {
		return true
	}
	if len(l.arrivals) > 0 {
		l.arrivals[0].gap -= within
	}
	l.elapsed += within
	return false
}

func (l *link) Read(buffer []byte) (int, error) {
	if len(l.arrivals) == 0 {
		return 0, io.EOF
	}
	next := l.arrivals[0]
	l.arrivals = l.arrivals[1:]
	l.elapsed += next.gap
	return copy(buffer, next.text), nil
}

func over(arrivals ...arrival) (*Terminal, *link) {
	l := &link{arrivals: arrivals}
	return &Terminal{keys: joiner{in: l, hasInput: l.hasInput, now: l.now}}, l
}

// reads returns what each read passes on.
func reads(arrivals ...arrival) (all []string) {
	terminal, _ := over(arrivals...)
	buffer := make([]byte, 4096)
	for {
		n, err := terminal.Read(buffer)
		if n > 0 {
			all = append(all, string(buffer[:n]))
		}
		if err != nil {
			return all
		}
	}
}

var sequences = []string{
	"\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1bOB", "\x1b[H", "\x1bOF", "\x1b[Z", "\x1b[5~", "\x1b[1;5C", "\x1bOP", "\x1b[[A",
	"\x1b[15~", "\x1b[27u", "\x1b[?62;4c", "\x1b[?2026;2$y", "\x1b[?0u", pasteStart, "云",
}

func TestASequenceCutAtAnyByteStaysWhole(t *testing.T) {
	for _, sequence := range sequences {
		for at := 1; at < len(sequence); at++ {
			for _, ms := range []time.Duration{0, 60, 99, 101, 500, 1900} {
				want := []string{sequence}
				// By then the key has had to act.
				if sequence[:at] == escape && ms > 100 {
					want = []string{escapeKey, sequence}
				}
				got := reads(arrival{0, sequence[:at]}, arrival{ms * time.Millisecond, sequence[at:]})
				if !slices.Equal(got, want) {
					t.Errorf("%q and, %d ms later, %q are read as %q", sequence[:at], ms, sequence[at:], got)
				}
			}
		}
		var dribble []arrival
		for at := range len(sequence) {
			dribble = append(dribble, arrival{60 * time.Millisecond, sequence[at : at+1]})
		}
		if got := reads(dribble...); !slices.Equal(got, []string{sequence}) {
			t.Errorf("%q, a byte at a time, is read as %q", sequence, got)
		}
	}
}

func TestTheEscapeKeyActsWithinATenthOfASecond(t *testing.T) {
	terminal, l := over(arrival{0, escape}, arrival{time.Minute, "j"})
	buffer := make([]byte, 64)
	n, _ := terminal.Read(buffer)
	size, event := new(uv.EventDecoder).Decode(buffer[:n])
	if key, _ := event.(uv.KeyPressEvent); key.String() != "esc" || size != n || l.elapsed > time.Second/10 {
		t.Errorf("%q is read after %s", buffer[:n], l.elapsed)
	}
}

func TestKeysThatAreTypedStayKeys(t *testing.T) {
	const soon, later = 30 * time.Millisecond, 300 * time.Millisecond
	for _, tc := range []struct {
		arrivals []arrival
		want     []string
	}{
		{[]arrival{{0, escape}, {later, "["}, {later, "B"}}, []string{escapeKey, "[", "B"}},
		{[]arrival{{0, escape}, {later, "[["}}, []string{escapeKey, "[["}},
		{[]arrival{{0, escape}, {later, "[d"}}, []string{escapeKey, "[d"}},
		{[]arrival{{0, escape}, {later, "[2"}}, []string{escapeKey, "[2"}},
		{[]arrival{{0, escape}, {soon, "]"}}, []string{escapeKey + "]"}},
		{[]arrival{{0, escape}, {soon, escape}, {soon, escape}}, []string{escapeKey + escapeKey, escapeKey}},
		{[]arrival{{0, escape}, {soon, "\x1b[B"}}, []string{escapeKey + "\x1b[B"}},
		{[]arrival{{0, escape}, {later, "j"}, {soon, "[B"}}, []string{escapeKey, "j", "[B"}},
		{[]arrival{{0, escape}, {time.Minute, "[B"}}, []string{escapeKey, "[B"}},
		{[]arrival{{0, "\x1b["}, {time.Minute, "q"}}, []string{"q"}},
		{[]arrival{{0, "\x1bb"}}, []string{"\x1bb"}},
		{[]arrival{{0, pasteStart + "ab\x1b"}, {time.Minute, "[201~"}}, []string{pasteStart + "ab", pasteEnd}},
	} {
		described := slices.Clone(tc.arrivals)
		if got := reads(tc.arrivals...); !slices.Equal(got, tc.want) {
			t.Errorf("%#v is read as %q, want %q", described, got, tc.want)
		}
	}
}

type screen struct {
	File
	shown bytes.Buffer
}

func (s *screen) Write(text []byte) (int, error) { return s.shown.Write(text) }

func TestAQuestionThatMayGetNoReplyIsFollowedByOneThatWill(t *testing.T) {
	for text, asks := range map[string]bool{"\x1b[?2026$p\x1b[?2027$p": true, "\x1b[?u": true, "\x1b[?25l[?u": false} {
		terminal, _ := over()
		out := &screen{}
		n, _ := terminal.Output(out).Write([]byte(text))
		if n != len(text) || (out.shown.String() == text+"\x1b[c") != asks || (terminal.questions.asked == 1) != asks {
			t.Errorf("%q is written as %q", text, out.shown.String())
		}
	}
}

func TestRepliesThatAreDueAreReadAndNothingElse(t *testing.T) {
	const reply, ms = "\x1b[?62;4c", time.Millisecond
	command := arrival{10 * ms, "ls"}
	for _, tc := range []struct {
		questions int
		arrivals  []arrival
		waits     time.Duration
	}{
		{0, []arrival{command}, 0},
		{1, []arrival{{600 * ms, "\x1b[?2026;2$y"}, {0, reply}, command}, 600 * ms},
		{2, []arrival{{1200 * ms, reply}, {1200 * ms, reply[:3]}, {300 * ms, reply[3:]}, command}, 2700 * ms},
		{1, []arrival{{time.Minute, command.text}}, 1500 * ms},
	} {
		terminal, l := over(tc.arrivals...)
		for range tc.questions {
			terminal.questions.note([]byte(identify), l.now())
		}
		terminal.readReplies()
		if len(l.arrivals) != 1 || l.elapsed != tc.waits {
			t.Errorf("after %s, %#v is left for the shell; want the command alone, after %s", l.elapsed, l.arrivals, tc.waits)
		}
	}
}
