package shell

// Each view registers itself.
import (
	_ "github.com/alicost/alicost/views/amortization" // 3
	_ "github.com/alicost/alicost/views/bill"         // 1
	_ "github.com/alicost/alicost/views/changes"      // 5
	_ "github.com/alicost/alicost/views/expiring"     // 6
	_ "github.com/alicost/alicost/views/instances"    // 2
	_ "github.com/alicost/alicost/views/reserved"     // 4
)
