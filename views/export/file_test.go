package export_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/alicost/alicost/views/export"
)

func TestAFileHasNoNameUntilItIsWhole(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out.csv")
	stopped := errors.New("stopped")
	err := export.SaveFile(path, false, func(w io.Writer) error {
		_, _ = io.WriteString(w, "half")
		if _, err := os.Stat(path); err == nil {
			t.Error("half a file has the name")
		}
		return stopped
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, stopped) || len(left) > 0 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}

func TestAFileThatAppearsMeanwhileIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	err := export.SaveFile(path, false, func(io.Writer) error { return os.WriteFile(path, []byte("other"), 0o600) })
	if content, _ := os.ReadFile(path); !errors.Is(err, export.ErrExists) || string(content) != "other" {
		t.Errorf("got %v, and the content %q", err, content)
	}
}
