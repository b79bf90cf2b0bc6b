// Command alicost is a terminal cost explorer for Alibaba Cloud.
package main

import (
	"os"

	"github.com/alicost/alicost/cli"
)

func main() { os.Exit(cli.Main()) }
