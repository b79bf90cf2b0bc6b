package credentials

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/gofrs/flock"

	"github.com/alicost/alicost/data"
)

const lockSuffix = ".lock"

// lockConfig proves that the profile's file can be written, and keeps other copies
// of alicost from spending the same refresh token.
func lockConfig(ctx context.Context, p profile) (release func(), err error) {
	file, err := os.OpenFile(p.file, os.O_RDWR, 0)
	if err != nil {
		return nil, errNotSaved(p, err)
	}
	_ = file.Close()
	ctx, cancel := context.WithTimeout(ctx, 2*callTimeout)
	defer cancel()
	lock := flock.New(p.file + lockSuffix)
	if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); err != nil {
		return nil, errNotSaved(p, err)
	}
	return func() { _ = lock.Unlock() }, nil
}

// awaitUnlock waits briefly for a lock on the file to end, and reports whether
// there can have been one.
func awaitUnlock(file string) bool {
	if _, err := os.Stat(file + lockSuffix); err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	lock := flock.New(file + lockSuffix)
	_, _ = lock.TryRLockContext(ctx, 10*time.Millisecond)
	_ = lock.Unlock()
	return true
}

// saveTokens changes the values of the profile's tokens and no other byte. It
// writes in place, which keeps the file's owner, mode and links, and puts no
// second copy of its secrets on disk.
func saveTokens(p profile, fresh tokens) error {
	file, err := os.OpenFile(p.file, os.O_RDWR, 0)
	if err != nil {
		return errNotSaved(p, err)
	}
	defer file.Close()
	before, err := io.ReadAll(file)
	if err != nil {
		return errNotSaved(p, err)
	}
	config, err := parseCLIConfig(p.file, before)
	if err != nil {
		return err
	}
	at := config.Profiles.index(p.Name)
	if at < 0 || config.Profiles[at].OAuthRefresh != p.OAuthRefresh {
		return nil // a newer login has taken this one's place
	}
	// Decoded JSON is valid UTF-8, so quoting cannot fail.
	refresh, _ := jsontext.AppendQuote(nil, fresh.refresh)
	access, _ := jsontext.AppendQuote(nil, fresh.access)
	place := fmt.Sprintf("/profiles/%d/", at)
	after := replaceValue(before, place+"oauth_refresh_token", refresh)
	after = replaceValue(after, place+"oauth_access_token", access)
	after = replaceValue(after, place+"oauth_access_token_expire", strconv.AppendInt(nil, fresh.expires, 10))
	if err := overwrite(file, len(before), after); err != nil {
		return errNotSaved(p, err)
	}
	return nil
}

// overwrite keeps the file valid JSON between its steps. It first grows the
// file with spaces, so that a full disk stops it before anything has changed.
func overwrite(file *os.File, size int, text []byte) error {
	spaces := func(n int) []byte { return bytes.Repeat([]byte(" "), max(n, 0)) }
	if _, err := file.WriteAt(spaces(len(text)-size), int64(size)); err != nil {
		return err
	}
	if _, err := file.WriteAt(slices.Concat(text, spaces(size-len(text))), 0); err != nil {
		return err
	}
	return errors.Join(file.Truncate(int64(len(text))), file.Sync())
}

// replaceValue returns the text as it is if the JSON pointer finds nothing.
func replaceValue(text []byte, pointer string, value []byte) []byte {
	body := bytes.TrimPrefix(text, []byte(byteOrderMark))
	decoder := jsontext.NewDecoder(bytes.NewReader(body), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	for string(decoder.StackPointer()) != pointer {
		if _, err := decoder.ReadToken(); err != nil {
			return text
		}
	}
	old, err := decoder.ReadValue()
	if err != nil {
		return text
	}
	end := len(text) - len(body) + int(decoder.InputOffset())
	return slices.Concat(text[:end-len(old)], value, text[end:])
}

func errNotSaved(p profile, err error) error {
	return p.fail(data.Say("The login of profile %s cannot be renewed, as %s cannot be updated: %s.",
		p.Name, p.file, systemReason(err)))
}
