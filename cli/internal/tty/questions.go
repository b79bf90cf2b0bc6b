package tty

import (
	"bytes"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"
)

// How long a reply is waited for, from the last question. A terminal that has not been heard from may never answer.
const (
	firstReplyWait = 1500 * time.Millisecond
	replyWait      = 3 * time.Second
)

// identify is the question that nearly every terminal answers. Replies come in order, so its
// reply proves that no earlier one is still on its way.
const identify = ansi.RequestPrimaryDeviceAttributes

var (
	identity = regexp.MustCompile(`\x1b\[\?[0-9;]*c`)
	// Bubble Tea asks about modes and the keyboard. A terminal that lacks them is silent.
	otherQuestion = regexp.MustCompile(`\x1b\[\?([0-9]+\$p|u)`)
)

// questions counts how often the terminal has been asked to identify itself, and has done so.
type questions struct {
	mu              sync.Mutex
	asked, answered int
	lastAsked       time.Time
}

func (q *questions) hear(input []byte) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.answered += len(identity.FindAllIndex(input, -1))
}

func (q *questions) note(output []byte, now time.Time) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if count := bytes.Count(output, []byte(identify)); count > 0 {
		q.asked += count
		q.lastAsked = now
	}
}

// patience is how much longer a reply may come. It is 0 when none is due.
func (q *questions) patience(now time.Time) time.Duration {
	q.mu.Lock()
	defer q.mu.Unlock()
	wait := replyWait
	switch {
	case q.answered >= q.asked:
		return 0
	case q.answered == 0:
		wait = firstReplyWait
	}
	return max(0, q.lastAsked.Add(wait).Sub(now))
}

// output follows each question that may get no reply with one that will.
type output struct {
	File
	questions *questions
}

func (o output) Write(text []byte) (int, error) {
	sent := text
	if otherQuestion.Match(text) {
		sent = slices.Concat(text, []byte(identify))
	}
	o.questions.note(sent, time.Now())
	n, err := o.File.Write(sent)
	return min(n, len(text)), err
}

// AwaitReplies reads the replies that are still due when the program has ended. The shell would
// take them for a command.
func (t *Terminal) AwaitReplies() {
	if !canAwaitInput || t.questions.patience(time.Now()) == 0 {
		return
	}
	if before, err := term.MakeRaw(int(t.in.Fd())); err == nil {
		t.readReplies()
		_ = term.Restore(int(t.in.Fd()), before)
	}
}

func (t *Terminal) readReplies() {
	buffer := make([]byte, 4096)
	for {
		left := t.questions.patience(t.keys.now())
		if left == 0 || !t.keys.hasInput(left) {
			return
		}
		if _, err := t.Read(buffer); err != nil {
			return
		}
	}
}
