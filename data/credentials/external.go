package credentials

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/alicost/alicost/data"
)

const (
	commandTimeout = time.Minute
	// outputGrace bounds the wait for children that hold the command's output open.
	outputGrace = 200 * time.Millisecond
)

func (o Options) external(p profile) (issuer, error) {
	if o.enabled("DISABLE_EXTERNAL_PROCESS") {
		return nil, data.Fail(data.BadCredentials,
			data.Say("Profile %s runs a command, which ALIBABA_CLOUD_DISABLE_EXTERNAL_PROCESS forbids.", p.Name),
			data.Say("Unset that variable, or choose another profile with --profile."))
	}
	words, ok := splitCommand(p.Command, runtime.GOOS != "windows")
	if !ok {
		return nil, p.lacks("process_command")
	}
	return func(ctx context.Context, _ data.Key) (lease, error) {
		output, err := runCommand(ctx, words)
		if err != nil {
			return lease{}, p.commandFailed(data.Say("The command of profile %s failed: %s.", p.Name, systemReason(err)))
		}
		return o.printedLease(ctx, p, output)
	}, nil
}

// printedProfile is a command's output.
type printedProfile struct {
	profile
	Expiration string `json:"expiration"`
}

// overlay lays a command's output over its profile, as the CLI does.
func (p profile) overlay(output []byte) (printedProfile, error) {
	output = bytes.TrimPrefix(output, []byte(byteOrderMark))
	var alone profile
	if err := json.Unmarshal(output, &alone); err != nil {
		return printedProfile{}, err
	}
	alone.normalizeMode()
	printed := printedProfile{profile: p}
	if alone.key() != (data.Key{}) {
		// The SDKs save keys in the profile. No part of an old one may join the new.
		printed.profile = p.withoutKey()
	}
	err := json.Unmarshal(output, &printed)
	printed.Name = p.Name
	printed.Mode = alone.Mode
	return printed, err
}

func (p profile) withoutKey() profile {
	p.KeyID = ""
	p.Secret = ""
	p.Token = ""
	p.KeyExpires = 0
	return p
}

// printedLease reads the profile that a command printed. As in the CLI, it may
// hold a key or say how to get one.
func (o Options) printedLease(ctx context.Context, p profile, output []byte) (lease, error) {
	printed, err := p.overlay(output)
	usable := []string{modeKey, modeToken, modeRole, modeInstanceRole, modeRoleViaInstance, modeOIDC, modeURI}
	if err != nil || !slices.Contains(usable, printed.Mode) || printed.complete() != nil {
		return lease{}, p.commandFailed(data.Say("The command of profile %s did not print a profile with keys as JSON.", p.Name))
	}
	if printed.Mode == modeKey || printed.Mode == modeToken {
		if printed.KeyExpires > 0 {
			return lease{printed.key(), time.Unix(printed.KeyExpires, 0)}, nil
		}
		return o.leaseOf(printed.key(), printed.Expiration), nil
	}
	next, err := o.build(printed.profile, nil, nil)
	if err != nil {
		return lease{}, err
	}
	key, err := next.keys.Key(ctx)
	return o.leaseOf(key, ""), err
}

// commandFailed shows neither the command nor its output: both can hold secrets.
func (p profile) commandFailed(cause data.Phrase) error {
	return data.Fail(data.BadCredentials, cause,
		data.Say("Run its process_command from %s yourself to see why, and to log in if it asks: alicost gives it no terminal.",
			p.file))
}

// runCommand returns once the command and all its children are gone.
func runCommand(ctx context.Context, words []string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	output := &boundedOutput{onFull: cancel}
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Stdout = output
	command.WaitDelay = outputGrace
	stop, err := startDetached(command)
	if err != nil {
		return nil, err
	}
	defer stop()
	switch err := command.Wait(); {
	case len(output.text) > largestReply:
		return nil, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return nil, err
	}
	return output.text, nil
}

// boundedOutput stops a command that prints far more than any profile.
type boundedOutput struct {
	text   []byte
	onFull func()
}

func (b *boundedOutput) Write(more []byte) (int, error) {
	if len(b.text) > largestReply {
		b.onFull()
	} else {
		b.text = append(b.text, more...)
	}
	return len(more), nil
}

// splitCommand splits at spaces outside quotes, and expands nothing. On
// Windows a backslash is part of a path, not an escape.
func splitCommand(command string, escapes bool) (words []string, ok bool) {
	var word strings.Builder
	var quote rune
	var inWord, escaped bool
	for _, r := range command + " " {
		switch {
		case escaped:
			if quote == '"' && !strings.ContainsRune("\"\\$`", r) {
				word.WriteByte('\\')
			}
			word.WriteRune(r)
			escaped = false
		case r == '\\' && escapes && quote != '\'':
			inWord = true
			escaped = true
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			inWord = true
			quote = r
		case quote == 0 && unicode.IsSpace(r):
			if inWord {
				words = append(words, word.String())
			}
			word.Reset()
			inWord = false
		default:
			inWord = true
			word.WriteRune(r)
		}
	}
	return words, !inWord && len(words) > 0 && words[0] != ""
}
