package query

import (
	"hash/maphash"
	"math/bits"
	"slices"
)

// jointColumn is one dimension in several tables, with codes that mean the same
// key in all of them.
type jointColumn struct {
	columns  []*column
	starts   []uint32 // where each table's codes begin in codes
	codes    []uint32 // the joint code of each table's code; nil with a single table
	distinct int
}

// join gives joint codes to the keys that the given rows of each table have.
// Text is read once for each distinct key, never for each row.
func join(columns []*column, rows [][]int32) jointColumn {
	j := jointColumn{columns: columns}
	if len(columns) == 1 {
		j.distinct = columns[0].distinct()
		return j
	}
	entries := 0
	for _, c := range columns {
		j.starts = append(j.starts, uint32(entries))
		entries += c.distinct()
	}
	// An entry is one code of one table. Its place holds first its key's hash,
	// then the first entry with that key, and at last its joint code. It stays 0
	// for the empty key, and for keys that the rows do not have.
	j.codes = make([]uint32, entries)
	seed := maphash.MakeSeed()
	inParallel(len(columns), func(t int) { hashKeys(columns[t], rows[t], seed, j.codesOf(t)) })
	pointToFirst(j.codes)
	j.separateCollisions()
	j.distinct = 1
	for entry, first := range j.codes {
		switch {
		case first == 0:
		case int(first) == entry:
			j.codes[entry] = uint32(j.distinct)
			j.distinct++
		default:
			j.codes[entry] = j.codes[first]
		}
	}
	return j
}

func (j *jointColumn) codesOf(table int) []uint32 {
	return j.codes[j.starts[table]:][:j.columns[table].distinct()]
}

// read fills codes with the joint code of each of some rows of one table.
func (j *jointColumn) read(table int, rows []int32, codes []uint32) {
	j.columns[table].read(rows, codes)
	if j.codes != nil {
		translate(codes, j.codesOf(table))
	}
}

func (j *jointColumn) keyOf(entry uint32) string {
	table := len(j.starts) - 1
	for j.starts[table] > entry {
		table--
	}
	return j.columns[table].keyOf(entry - j.starts[table])
}

// hashKeys sets the hash, which is never 0, of each key that the rows have.
// Where they are not few, it is quicker to take every key.
func hashKeys(c *column, rows []int32, seed maphash.Seed, hashes []uint32) {
	takesAll := 2*len(rows) >= len(hashes)
	if !takesAll {
		for _, row := range rows {
			hashes[c.code(int(row))] = 1
		}
		hashes[0] = 0
	}
	for code := 1; code < len(hashes); code++ {
		if takesAll || hashes[code] != 0 {
			hashes[code] = max(1, uint32(maphash.String(seed, c.keyOf(uint32(code)))))
		}
	}
}

// pointToFirst replaces each hash but 0 by the first place that holds the same.
// One table for a million hashes would miss the processor's cache at every step,
// so they are dealt into buckets, by their upper bits, that fit in it.
func pointToFirst(hashes []uint32) {
	const bucketSize = 8192
	bucketBits := bits.Len(uint(len(hashes) / bucketSize))
	shift := 32 - bucketBits
	starts := make([]int, 1<<bucketBits+1)
	for _, hash := range hashes {
		if hash != 0 {
			starts[hash>>shift+1]++
		}
	}
	for bucket := 1; bucket < len(starts); bucket++ {
		starts[bucket] += starts[bucket-1]
	}
	words := make([]uint64, starts[len(starts)-1])
	next := slices.Clone(starts)
	for place, hash := range hashes {
		if hash != 0 {
			words[next[hash>>shift]] = uint64(hash)<<32 | uint64(place)
			next[hash>>shift]++
		}
	}
	inShares(len(words), func(from, to int) {
		var slots []uint64
		for bucket, start := range starts[:len(starts)-1] {
			if from <= start && start < to {
				slots = pointWithin(words[start:starts[bucket+1]], slots, hashes)
			}
		}
	})
}

// pointWithin handles one bucket, whose words each hold a hash and its place.
// It returns the slots, to be used again.
func pointWithin(words, slots []uint64, firsts []uint32) []uint64 {
	size := 1 << bits.Len(uint(2*len(words)))
	slots = slices.Grow(slots[:0], size)[:size]
	clear(slots)
	mask := uint64(size - 1)
	for _, word := range words {
		at := word >> 32 & mask
		for slots[at] != 0 && slots[at]>>32 != word>>32 {
			at = (at + 1) & mask
		}
		if slots[at] == 0 {
			slots[at] = word
		}
		firsts[uint32(word)] = uint32(slots[at])
	}
	return slots
}

// separateCollisions compares each key with the first of its hash, and points
// those that differ to the first with their own text.
func (j *jointColumn) separateCollisions() {
	differs := make([]bool, len(j.codes))
	// The first table's keys mostly stand for themselves, so each table is shared out on its own.
	for table, start := range j.starts {
		inShares(j.columns[table].distinct(), func(from, to int) {
			j.compareWithFirst(int(start)+from, int(start)+to, differs)
		})
	}
	firsts := map[string]uint32{}
	for entry, isOther := range differs {
		if !isOther {
			continue
		}
		key := j.keyOf(uint32(entry))
		if firsts[key] == 0 {
			firsts[key] = uint32(entry)
		}
		j.codes[entry] = firsts[key]
	}
}

// compareWithFirst fetches a block's keys before it compares any, so that the
// processor can wait for many scattered ones at once.
func (j *jointColumn) compareWithFirst(from, to int, differs []bool) {
	const size = 256
	var entries [size]uint32
	var keys [size]string
	var edges [size][2]byte
	for start := from; start < to; start += size {
		n := 0
		for entry := start; entry < min(start+size, to); entry++ {
			if first := j.codes[entry]; first != 0 && int(first) != entry {
				entries[n] = uint32(entry)
				n++
			}
		}
		for i, entry := range entries[:n] {
			keys[i] = j.keyOf(j.codes[entry])
		}
		for i, key := range keys[:n] {
			edges[i] = edgesOf(key)
		}
		for i, entry := range entries[:n] {
			own := j.keyOf(entry)
			differs[entry] = edgesOf(own) != edges[i] || own != keys[i]
		}
	}
}

func edgesOf(key string) [2]byte { return [2]byte{key[0], key[len(key)-1]} }
