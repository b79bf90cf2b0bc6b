package ledger

import (
	"slices"
	"strconv"
	"strings"
)

// Account is a member of the company's resource directory.
type Account struct{ ID, Name string }

// Offer is a product as it is sold under one way of paying.
type Offer struct {
	Product, ProductName, ProductType string
	Commodity, Detail                 string
	Subscription                      string
	Marketplace                       bool
}

// Tag is one label of an instance.
type Tag struct{ Key, Value string }

// Instance is what a charge is for. Each bucket, domain or EIP of an instance
// has an Instance of its own, which differs only in SplitID, SplitName and its own tags.
type Instance struct {
	Offer
	Owner                  Account
	ID, Name               string
	Spec, Config           string
	RegionID, Region       string
	Zone, ZoneName         string
	ResourceGroup          string
	CostUnit, CostUnitCode string
	PublicIP, PrivateIP    string
	Tags                   []Tag
	SplitID, SplitName     string

	ownTags []Tag // of the split item
	// A fleet stands for many instances whose charges are multiples of its own.
	fleet int
	seed  randomSeed
}

// Tag returns the value of a tag, or "".
func (i *Instance) Tag(key string) string {
	for _, tag := range i.Tags {
		if tag.Key == key {
			return tag.Value
		}
	}
	return ""
}

// HasTag reports whether the instance has the tag, with a value or without.
func (i *Instance) HasTag(key string) bool {
	return slices.ContainsFunc(i.Tags, func(tag Tag) bool { return tag.Key == key })
}

// SplitTags returns the tags of the split bill, where a split item's own win over its instance's.
func SplitTags(i *Instance) []Tag {
	inherited := slices.DeleteFunc(slices.Clone(i.Tags), func(tag Tag) bool {
		return slices.ContainsFunc(i.ownTags, func(own Tag) bool { return own.Key == tag.Key })
	})
	return slices.Concat(i.ownTags, inherited)
}

const (
	meanWeight  = 10_000
	indexDigits = 4
)

// Members returns how many instances i stands for.
func (i *Instance) Members() int { return max(i.fleet, 1) }

// weight is the sum of the members' weights.
func (i *Instance) weight() int64 { return max(int64(i.fleet)*meanWeight, 1) }

// Member returns one of the instances that i stands for, and the number by
// which to multiply i's charges for it. Neighbours' weights differ from the mean
// in opposite directions, so a fleet's total needs no walk over its members.
func (i *Instance) Member(n int) (*Instance, int64) {
	if i.fleet == 0 {
		return i, 1
	}
	offset := i.seed.with(-2-n/2).between(1-meanWeight, meanWeight-1)
	switch {
	case n%2 == 1:
		offset = -offset
	case n == i.fleet-1:
		offset = 0
	}
	seed := i.seed.with(n)
	member := *i
	index := strconv.FormatInt(int64(n), 36)
	member.fleet = 0
	member.ID += seed.letters(8) + "0000"[:indexDigits-len(index)] + index
	member.Name += "-" + strconv.Itoa(n+1)
	member.PrivateIP = privateIP(seed)
	member.Tags = append(slices.Clip(i.Tags), Tag{"app", "svc-" + strconv.Itoa(int(seed.between(100, 139)))})
	return &member, meanWeight + offset
}

// Find returns the number of the member that has the ID.
func (i *Instance) Find(id string) (int, bool) {
	if i.fleet == 0 || !strings.HasPrefix(id, i.ID) {
		return 0, id == i.ID
	}
	n, err := strconv.ParseUint(id[len(id)-indexDigits:], 36, 31)
	if err != nil || int(n) >= i.fleet {
		return 0, false
	}
	member, _ := i.Member(int(n))
	return int(n), member.ID == id
}

func privateIP(seed randomSeed) string {
	address := append(make([]byte, 0, 16), "10"...)
	for range 3 {
		address = strconv.AppendInt(append(address, '.'), seed.between(1, 250), 10)
		seed >>= 8
	}
	return string(address)
}
