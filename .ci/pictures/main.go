// Command pictures remakes the pictures in docs, by running alicost on the demo
// in an emulated terminal. It is a module of its own, so that the product does
// not depend on what it needs. scenes.go lists the pictures.
//
//	pictures -program FILE -output FOLDER [-text] [PICTURE ...]
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// fontFolder is where Debian and Ubuntu keep fonts.
const fontFolder = "/usr/share/fonts/truetype/"

func main() {
	log.SetFlags(0)
	log.SetPrefix("pictures: ")
	program := flag.String("program", "", "the alicost `FILE` to run")
	output := flag.String("output", "", "the `FOLDER` to write to")
	showsText := flag.Bool("text", false, "also print the text of each screen")
	plainFont := flag.String("font", fontFolder+"dejavu/DejaVuSansMono.ttf", "the plain font's `FILE`")
	boldFont := flag.String("bold-font", fontFolder+"dejavu/DejaVuSansMono-Bold.ttf", "the bold font's `FILE`")
	chineseFont := flag.String("chinese-font", fontFolder+"droid/DroidSansFallbackFull.ttf", "the Chinese font's `FILE`")
	flag.Parse()
	if *program == "" || *output == "" {
		log.Fatal("name a -program and an -output, or run make pictures")
	}
	chosen, err := choose(flag.Args())
	if err != nil {
		log.Fatal(err)
	}
	fonts, err := loadFonts(*plainFont, *boldFont, *chineseFont)
	if err != nil {
		log.Fatalf("%v\nOn Debian or Ubuntu, install fonts-dejavu-core and fonts-droid-fallback. Elsewhere, see -help.", err)
	}
	for _, s := range chosen {
		shots, err := play(s, *program)
		if *showsText {
			for _, shot := range shots {
				fmt.Println(shot.screen)
			}
		}
		if err == nil {
			err = save(filepath.Join(*output, s.file), shots, fonts)
		}
		if err != nil {
			log.Fatalf("%s: %v", s.file, err)
		}
	}
}

// choose returns the scenes of these files, or every scene if none is named.
func choose(files []string) ([]scene, error) {
	if len(files) == 0 {
		return scenes, nil
	}
	var chosen []scene
	for _, file := range files {
		at := slices.IndexFunc(scenes, func(s scene) bool { return s.file == file })
		if at < 0 {
			return nil, fmt.Errorf("scenes.go has no %s", file)
		}
		chosen = append(chosen, scenes[at])
	}
	return chosen, nil
}

func save(path string, shots []shot, fonts *fonts) error {
	encode := encodeStill
	if strings.HasSuffix(path, ".gif") {
		encode = encodeRecording
	}
	var file bytes.Buffer
	if err := encode(&file, shots, fonts); err != nil {
		return err
	}
	if err := os.WriteFile(path, file.Bytes(), 0o644); err != nil {
		return err
	}
	fmt.Printf("%s: %d kB\n", filepath.Base(path), file.Len()/1000)
	return nil
}
