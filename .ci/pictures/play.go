package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// How long a recording shows a screen.
const (
	betweenKeys = 700 * time.Millisecond
	afterStep   = 3 * time.Second
)

// shot is a settled screen, with the step that led to it.
type shot struct {
	screen  screen
	caption string
	pressed []string
	lasts   time.Duration
}

// play returns the first screen of a scene, and the screen after each key of its story.
func play(s scene, program string) ([]shot, error) {
	home, err := newHome(program)
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(home)
	if s.setup != "" {
		if output, err := shellIn(home, s.setup).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%s: %w\n%s", s.setup, err, output)
		}
	}
	term, err := openTerminal(shellIn(home, s.line), s.columns, s.rows, "$ "+s.line)
	if err != nil {
		return nil, err
	}
	defer term.close()
	current, err := term.settled()
	for _, key := range strings.Fields(s.keys) {
		if err == nil {
			current, err = term.press(key)
		}
	}
	if err != nil || len(s.story) == 0 {
		return []shot{{screen: current}}, err
	}
	return tell(s.story, term, current)
}

func tell(story []step, term *terminal, current screen) (shots []shot, err error) {
	for _, step := range story {
		keys := strings.Fields(step.keys)
		for i, key := range keys {
			current, err = term.press(key)
			if err != nil {
				return shots, err
			}
			if i < len(keys)-1 {
				shots = append(shots, shot{current, step.caption, keys[:i+1], betweenKeys})
			}
		}
		shots = append(shots, shot{current, step.caption, keys, afterStep})
	}
	return shots, nil
}

// newHome makes an empty home that has the program in its bin.
func newHome(program string) (string, error) {
	program, err := filepath.Abs(program)
	if err != nil {
		return "", err
	}
	home, err := os.MkdirTemp("", "alicost-pictures")
	if err != nil {
		return "", err
	}
	if err := os.Mkdir(filepath.Join(home, "bin"), 0o700); err != nil {
		return "", err
	}
	return home, os.Symlink(program, filepath.Join(home, "bin", "alicost"))
}

// shellIn passes on none of the user's variables, so no picture can show a real account.
func shellIn(home, line string) *exec.Cmd {
	command := exec.Command("sh", "-c", line)
	command.Dir = home
	command.Env = []string{
		"HOME=" + home,
		"PATH=" + filepath.Join(home, "bin") + ":/usr/bin:/bin",
		"LANG=C.UTF-8",
		"TERM=xterm-256color",
		"ALIBABA_CLOUD_ECS_METADATA_DISABLED=true",
		// Files take the demo's place.
		"ALICOST_DEMO=" + strconv.FormatBool(!strings.Contains(line, "--file")),
		"ALICOST_DEMO_LATENCY=0",
		"ALICOST_THEME=dark",
	}
	return command
}
