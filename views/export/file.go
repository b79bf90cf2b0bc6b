package export

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/alicost/alicost/data"
)

// ErrExists says that Save would have overwritten a file.
var ErrExists = errors.New("the file exists")

// Save writes the document to a file that only its owner can read. It replaces
// a file only if asked to, and then not before the new one is whole.
func (d Document) Save(path string, overwrite bool) error {
	d.isFile = true
	info, statErr := os.Stat(path)
	var err error
	switch {
	case statErr == nil && !info.Mode().IsRegular():
		// A device or a pipe has nothing to lose, and must not be renamed over.
		err = d.saveTo(os.OpenFile(path, os.O_WRONLY, 0))
	case statErr == nil && overwrite:
		err = d.replace(path)
	default:
		file, openErr := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(openErr, fs.ErrExist) {
			return ErrExists
		}
		err = d.saveTo(file, openErr)
		if err != nil && openErr == nil {
			_ = os.Remove(path)
		}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		cause := data.Say("Cannot write %s: %s.", path, pathErr.Err.Error())
		return data.Fail(data.Failed, cause, data.Say("Choose another place for the file."))
	}
	return err
}

func (d Document) saveTo(file *os.File, openErr error) error {
	if openErr != nil {
		return openErr
	}
	return errors.Join(d.Write(file), file.Close())
}

func (d Document) replace(path string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".alicost-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := d.saveTo(file, nil); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
