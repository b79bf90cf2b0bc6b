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
	"\x1b[6~", "\x1b[99;5u", "\x1b[57414u", "\x1b[27;5;99~",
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
	}
}

// dribble sends each piece after the same gap.
func dribble(gap time.Duration, pieces ...string) (arrivals []arrival) {
	for _, piece := range pieces {
		arrivals = append(arrivals, arrival{gap, piece})
	}
	return arrivals
}

// cutsOf gives a text in single bytes, and in three pieces in every way.
func cutsOf(text string) [][]string {
	var single []string
	for at := range len(text) {
		single = append(single, text[at:at+1])
	}
	cuts := [][]string{single}
	for first := 1; first < len(text); first++ {
		for second := first + 1; second < len(text); second++ {
			cuts = append(cuts, []string{text[:first], text[first:second], text[second:]})
		}
	}
	return cuts
}

func TestASequenceInManyPiecesStaysWhole(t *testing.T) {
	for _, sequence := range sequences {
		for _, pieces := range cutsOf(sequence) {
			for _, ms := range []time.Duration{60, 150, 300, 500, 700} {
				want := []string{sequence}
				if pieces[0] == escape && ms > 100 {
					want = []string{escapeKey, sequence}
				}
				if got := reads(dribble(ms*time.Millisecond, pieces...)...); !slices.Equal(got, want) {
					t.Errorf("%q, %d ms apart, are read as %q", pieces, ms, got)
				}
			}
		}
	}
}

func TestAKeyIsHeldOnlyWhileItMayBeATail(t *testing.T) {
	const ms = time.Millisecond
	for _, tc := range []struct {
		start string
		key   arrival
		held  time.Duration
	}{
		{escape, arrival{300 * ms, "["}, 700 * ms},
		{escape, arrival{1500 * ms, "["}, 100 * ms},
		{escape, arrival{300 * ms, "j"}, 0},
		{"\x1b[", arrival{300 * ms, "5"}, 700 * ms},
		{"\x1b[", arrival{300 * ms, "j"}, 0},
		{"\x1b[52", arrival{300 * ms, "3"}, 0},
		{"\x1bO", arrival{300 * ms, "j"}, 0},
	} {
		terminal, l := over(arrival{0, tc.start}, tc.key, arrival{time.Minute, "q"})
		buffer := make([]byte, 64)
		_, _ = terminal.Read(buffer)
		n, _ := terminal.Read(buffer)
		if held := l.elapsed - tc.key.gap; string(buffer[:n]) != tc.key.text || held != tc.held {
			t.Errorf("after %q, %#v is read as %q, %s late", tc.start, tc.key, buffer[:n], held)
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
		{[]arrival{{0, escape}, {later, "["}, {time.Second, "B"}}, []string{escapeKey, "[", "B"}},
		{dribble(later, escape, "[", "j"), []string{escapeKey, "[j"}},
		{dribble(later, escape, "[", "5", "2"), []string{escapeKey, "[52"}},
		{dribble(later, escape, "[5j"), []string{escapeKey, "[5j"}},
		{dribble(700*time.Millisecond, "\x1b[", "5", "2", "3", "q"), []string{"523", "q"}},
		{dribble(time.Second, "\x1b[", "5", "2", "3", "q"), []string{"5", "2", "3", "q"}},
		{dribble(later, "\x1b[", "\x1b[B"), []string{"\x1b[B"}},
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
