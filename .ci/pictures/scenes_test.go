package main

import (
	"path/filepath"
	"testing"
)

func TestEveryPictureInDocsHasAScene(t *testing.T) {
	pictures, _ := filepath.Glob("../../docs/*.[gjp][inp][fg]")
	if len(pictures) == 0 {
		t.Fatal("docs has no pictures")
	}
	for _, picture := range pictures {
		if _, err := choose([]string{filepath.Base(picture)}); err != nil {
			t.Error(err)
		}
	}
}
