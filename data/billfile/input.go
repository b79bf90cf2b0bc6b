package billfile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

const stdinPath = "-"

// input is a file on disk, or standard input.
type input struct {
	path  string
	size  int64 // negative when unknown
	named bool  // the user gave this path, rather than its folder
}

func listPaths(paths []string) ([]input, error) {
	var inputs []input
	for _, path := range paths {
		found, err := listInputs(path)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, found...)
	}
	return inputs, nil
}

// sizeOf is 0 if that of any input is unknown.
func sizeOf(inputs []input) (total int64) {
	for _, in := range inputs {
		if in.size < 0 {
			return 0
		}
		total += in.size
	}
	return total
}

func (r *reading) readInputs(inputs []input) error {
	for _, in := range inputs {
		if err := r.readInput(in); err != nil {
			return err
		}
	}
	if r.roundedDigits {
		r.notify(data.Say("Some amounts have more than ten decimal places, and are rounded to ten."))
	}
	return r.checkRepliesAreWhole()
}

func listInputs(path string) ([]input, error) {
	if path == stdinPath {
		return []input{{path, -1, true}}, nil
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, unreadable(path, err)
	case info.Mode().IsRegular():
		return []input{{path, info.Size(), true}}, nil
	case !info.IsDir():
		return []input{{path, -1, true}}, nil
	}
	return listFolder(path, []fs.FileInfo{info})
}

// listFolder follows links, except those back to a folder that it is inside.
func listFolder(folder string, inside []fs.FileInfo) ([]input, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, unreadable(folder, err)
	}
	var inputs []input
	for _, entry := range entries {
		if isClutter(entry.Name()) {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return nil, unreadable(path, err)
		case info.Mode().IsRegular():
			inputs = append(inputs, input{path: path, size: info.Size()})
		case info.IsDir() && !slices.ContainsFunc(inside, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }):
			found, err := listFolder(path, append(inside, info))
			if err != nil {
				return nil, err
			}
			inputs = append(inputs, found...)
		}
	}
	return inputs, nil
}

// isClutter spots what macOS and Office leave beside real files.
func isClutter(path string) bool {
	return slices.ContainsFunc(strings.Split(path, "/"), func(name string) bool {
		hidden := strings.HasPrefix(name, ".") && name != "." && name != ".."
		return hidden || name == "__MACOSX" || strings.HasPrefix(name, "~$")
	})
}

func (r *reading) readInput(in input) error {
	file := stream{name: in.path}
	counted := &meteredFile{ctx: r.ctx, meter: &r.meter, left: in.size}
	if in.path == stdinPath {
		if r.options.Stdin == nil {
			return notABill(in.path)
		}
		stdin, stop := interruptible(r.ctx, r.options.Stdin)
		defer stop()
		file.name = "stdin"
		counted.reader = stdin
	} else {
		opened, err := os.Open(in.path)
		if err != nil {
			return unreadable(in.path, err)
		}
		defer opened.Close()
		counted.reader, counted.random = opened, opened
		if in.size >= 0 {
			file.random = io.NewSectionReader(counted, 0, in.size)
		}
	}
	file.reader = counted
	var err error
	if in.named {
		err = r.read(file)
		if errors.Is(err, errNotABill) {
			err = notABill(file.name)
		}
	} else {
		err = r.readIfBill(file)
	}
	counted.count(max(counted.left, 0))
	return err
}

func (r *reading) readIfBill(file stream) error {
	err := r.read(file)
	if errors.Is(err, errNotABill) {
		r.notify(leftOutUnknown(file.name))
		return nil
	}
	return err
}

// interruptible lets Ctrl-C end the wait for a silent standard input.
func interruptible(ctx context.Context, from io.Reader) (reader io.Reader, stop func()) {
	out, in := io.Pipe()
	go func() {
		_, err := io.Copy(in, from)
		in.CloseWithError(err)
	}()
	forget := context.AfterFunc(ctx, func() { out.Close() })
	return out, func() {
		forget()
		out.Close()
	}
}

// meter counts bytes as they are stored and as they are unpacked.
type meter struct {
	done, total, unpacked int64
	report                func(done, total int64)
}

// allowance is how much may be unpacked in all.
func (m *meter) allowance() int64 {
	return min(maxUnpacked, max(freeUnpacked, maxRatio*max(m.done, m.total)))
}

type meteredFile struct {
	ctx    context.Context
	meter  *meter
	reader io.Reader
	random io.ReaderAt
	left   int64 // parts of an archive are read twice, but count once; negative for no bound
}

func (f *meteredFile) Read(p []byte) (int, error) {
	n, err := f.reader.Read(p)
	return f.after(n, err)
}

func (f *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.random.ReadAt(p, offset)
	return f.after(n, err)
}

func (f *meteredFile) after(n int, err error) (int, error) {
	f.count(int64(n))
	if f.ctx.Err() != nil {
		return 0, f.ctx.Err()
	}
	return n, err
}

func (f *meteredFile) count(n int64) {
	if f.left >= 0 {
		n = min(n, f.left)
		f.left -= n
	}
	f.meter.done += n
	if n > 0 && f.meter.report != nil {
		f.meter.report(f.meter.done, f.meter.total)
	}
}
