package query

import (
	"sync"

	"github.com/alicost/alicost/data"
)

// KeySum is the sum of the rows that have one key and one currency.
type KeySum struct {
	Key, Currency string
	Sum           data.Money
}

// SumTable adds up a column of a whole table by a dimension's keys, and by
// currency. Unlike Group it keeps nothing for each row, which makes it cheap
// enough to go with every answer.
func SumTable(t *data.Table, d Dimension, amounts *data.NumberColumn) []KeySum {
	keys := columnOf(t, d)
	currencies := t.Texts(data.Currency)
	if keys.distinct()*currencies.Distinct() > smallTable || d == Instance {
		return sumGroups(t, d, amounts)
	}
	var lock sync.Mutex
	sums := make([]data.Money, keys.distinct()*currencies.Distinct())
	hasRows := make([]bool, len(sums))
	inShares(t.Len(), func(from, to int) {
		share := tally{keys: &keys, currencies: currencies, sums: data.NewSums(len(sums)), hasRows: make([]bool, len(sums))}
		share.add(amounts, from, to)
		lock.Lock()
		defer lock.Unlock()
		for place := range sums {
			sums[place] = sums[place].Add(share.sums.Column().At(place))
			hasRows[place] = hasRows[place] || share.hasRows[place]
		}
	})
	var all []KeySum
	for place, sum := range sums {
		if hasRows[place] {
			key := keys.keyOf(uint32(place % keys.distinct()))
			all = append(all, KeySum{key, currencies.Value(uint32(place / keys.distinct())), sum})
		}
	}
	return all
}

// tally has a place for every key in every currency.
type tally struct {
	keys       *column
	currencies *data.TextColumn
	sums       *data.Sums
	hasRows    []bool
}

func (t tally) add(amounts *data.NumberColumn, from, to int) {
	var rowBuffer [blockSize]int32
	var placeBuffer, currencyBuffer [blockSize]uint32
	width := uint32(t.keys.distinct())
	for start := from; start < to; start += blockSize {
		rows := rowBuffer[:min(blockSize, to-start)]
		for i := range rows {
			rows[i] = int32(start + i)
		}
		places := placeBuffer[:len(rows)]
		currencies := currencyBuffer[:len(rows)]
		t.keys.read(rows, places)
		if start == from || !t.currencies.IsConstant() {
			t.currencies.Codes(rows, currencies)
		}
		for i, currency := range currencies {
			places[i] += currency * width
			t.hasRows[places[i]] = true
		}
		t.sums.Add(amounts, rows, places)
	}
}

func sumGroups(t *data.Table, d Dimension, amounts *data.NumberColumn) []KeySum {
	groups := Group([]Part{{Selection: All(t), Measures: []*data.NumberColumn{amounts}}}, d)
	all := make([]KeySum, groups.Len())
	for g := range all {
		all[g] = KeySum{groups.Key(g, 0), groups.Currency(g), groups.Sum(g, 0)}
	}
	return all
}
