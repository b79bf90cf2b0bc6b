// Package listing holds what the loader and the reports both know of the lists of what expires.
package listing

import (
	"time"

	"github.com/alicost/alicost/data"
)

// Unlisted is the Status that the loader gives a package which left the service's list before it expired.
const Unlisted = "Unlisted"

// Time reads the service's UTC times, which may lack seconds, and its local ones.
// It is zero for any other text.
func Time(text string) time.Time {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", time.DateTime} {
		if t, err := time.ParseInLocation(layout, text, data.BillingZone); err == nil {
			return t.In(data.BillingZone)
		}
	}
	return time.Time{}
}
