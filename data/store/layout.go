package store

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"

	"github.com/alicost/alicost/data"
)

// A month's rows are at source=S/account=A/dataset=D/month=M/rows.parquet. No
// other file ends in .parquet, so that another tool's glob finds only whole ones.
const (
	sourceFolders   = "source=*"
	endpointSources = "source=endpoint-*"
	monthFolders    = "source=*/account=*/dataset=*/month=*"
	rowsFile        = "rows.parquet"
	accountRows     = "dataset=*/month=*/" + rowsFile // below an account's folder
	dayPattern      = "day-??.rows"                   // single days of a month that is not stored whole
	damagedFile     = "rows.damaged"
	tempPattern     = ".alicost-*.tmp"
	chunkPattern    = ".alicost-*.part"
	recordPattern   = ".alicost-*.json"
	standardSource  = "source=aliyun"
	demoSource      = "source=demo"
	noMonth         = "none"
)

// Source returns the Source of the identity's entries.
func (who Identity) Source() string { return strings.TrimPrefix(who.source(), "source=") }

func (who Identity) source() string {
	address := strings.ToLower(strings.TrimRight(who.Endpoint, "/"))
	endpoint := digest(strings.TrimPrefix(address, "https://"))
	switch {
	case who.Demo && who.Endpoint != "":
		return demoSource + "-" + endpoint
	case who.Demo:
		return demoSource
	case who.Endpoint != "":
		return "source=endpoint-" + endpoint
	}
	return standardSource
}

var plainID = regexp.MustCompile(`^[0-9a-z_-]{1,64}$`)

// accountFolder keeps an ID, which comes from the network, from naming a path.
func accountFolder(id string) string {
	if !plainID.MatchString(id) {
		id = digest(id)
	}
	return "account=" + id
}

// datasetFolder gives each period and resource its own, as they hold the same
// money again.
func datasetFolder(r data.Request) string {
	name := "dataset=" + r.Set.String()
	if r.Resource != "" {
		name += "-" + string(r.Resource)
	}
	if r.Period != data.Monthly {
		name += "-by-" + r.Period.String()
	}
	return name
}

func dayFile(day int) string { return fmt.Sprintf("day-%02d.rows", day) }

func monthFolder(m data.Month) string {
	if m == 0 {
		return "month=" + noMonth
	}
	return "month=" + m.String()
}

// requestAt is the inverse of datasetFolder and monthFolder.
func requestAt(dataset, month string) (data.Request, bool) {
	m, _ := data.ParseMonth(strings.TrimPrefix(month, "month="))
	for _, set := range data.Datasets() {
		if !strings.HasPrefix(dataset, "dataset="+set.String()) {
			continue
		}
		for _, resource := range []data.Resource{"", data.ReservedInstances, data.StorageUnits} {
			for period := range data.Hourly + 1 {
				r := data.Request{Set: set, Month: m, Period: period, Resource: resource}
				if datasetFolder(r) == dataset {
					return r, monthFolder(m) == month
				}
			}
		}
	}
	return data.Request{}, false
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:12])
}
