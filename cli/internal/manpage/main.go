//go:build manpage

// Command manpage prints the manual page, for the packages.
package main

import (
	"flag"
	"log"
	"os"
	"time"

	"github.com/alicost/alicost/cli"
	"github.com/alicost/alicost/ui"
)

func main() {
	language := flag.String("lang", "en", "en or zh")
	version := flag.String("version", "dev", "the release's version")
	date := flag.String("date", time.Now().Format(time.DateOnly), "the release's date")
	flag.Parse()
	if _, err := os.Stdout.WriteString(cli.ManPage(ui.Language(*language), *version, *date)); err != nil {
		log.Fatal(err)
	}
}
