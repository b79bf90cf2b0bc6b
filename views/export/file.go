package export

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/alicost/alicost/data"
)

// ErrExists says that Save would have overwritten a file.
var ErrExists = errors.New("the file exists")

// Save writes the document to a file, as SaveFile does.
func (d Document) Save(path string, overwrite bool) error {
	d.isFile = true
	return SaveFile(path, overwrite, d.Write)
}

// SaveFile writes a file that only its owner can read, and that has its name
// only once it is whole. It replaces a file only if asked to.
func SaveFile(path string, overwrite bool, write func(io.Writer) error) error {
	info, statErr := os.Stat(path)
	var err error
	switch {
	case statErr != nil:
		err = writeBeside(path, write, renameIfFree)
	case !info.Mode().IsRegular():
		// A device or a pipe has nothing to lose, and must not be renamed over.
		err = writeInPlace(path, write)
	case overwrite:
		err = replace(path, write)
	default:
		return ErrExists
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		cause := data.Say("Cannot write %s: %s.", path, pathErr.Err.Error())
		return data.Fail(data.Failed, cause, data.Say("Choose another place for the file."))
	}
	return err
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

func replace(path string, write func(io.Writer) error) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	return writeBeside(path, write, os.Rename)
}

// writeBeside writes a temporary file in the path's folder, and then renames it.
func writeBeside(path string, write func(io.Writer) error, rename func(from, to string) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), ".alicost-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Close()); err != nil {
		return err
	}
	return rename(file.Name(), path)
}

// renameIfFree claims the name first, as a rename would replace a file that has
// appeared in the meantime.
func renameIfFree(from, to string) error {
	claim, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return ErrExists
	}
	if err != nil {
		return err
	}
	err = errors.Join(claim.Close(), os.Rename(from, to))
	if err != nil {
		_ = os.Remove(to)
	}
	return err
}
