package parquetrow

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// speller appends the text of a value in the plain encoding.
type speller func(text, value []byte) []byte

// widthOf returns the bytes of one value, or 0 where they vary.
func widthOf(node *format.SchemaElement) int {
	switch node.Type.V {
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		return int(node.TypeLength.V)
	}
	return 0
}

func spellerOf(node *format.SchemaElement) (speller, error) {
	const widestFixed, largestScale = 1024, 100
	kind := node.Type.V
	scale, isDecimal := scaleOf(node)
	_, isHalf := node.LogicalType.Value.(*format.Float16Type)
	switch {
	case kind == format.FixedLenByteArray && (widthOf(node) <= 0 || widthOf(node) > widestFixed), scale < 0, scale > largestScale:
		return nil, errFooter
	case isHalf:
		// Too coarse for money, so it must not read as a number.
		return func(text, value []byte) []byte { return hex.AppendEncode(append(text, "0x"...), value) }, nil
	case kind == format.Boolean:
		return func(text, value []byte) []byte { return strconv.AppendBool(text, len(value) > 0 && value[0] != 0) }, nil
	case kind == format.Int32 || kind == format.Int64:
		return integerSpeller(node, scale), nil
	case kind == format.Int96:
		return spellInt96, nil
	case kind == format.Float || kind == format.Double:
		return spellFloat, nil
	case (kind == format.ByteArray || kind == format.FixedLenByteArray) && isDecimal:
		return decimalSpeller(scale), nil
	case kind == format.ByteArray || kind == format.FixedLenByteArray:
		return func(text, value []byte) []byte { return append(text, value...) }, nil
	}
	return nil, UnsupportedError("the type of " + strconv.Quote(node.Name))
}

func scaleOf(node *format.SchemaElement) (scale int, isDecimal bool) {
	if decimal, ok := node.LogicalType.Value.(*format.DecimalType); ok {
		return int(decimal.Scale), true
	}
	if isConverted(node, deprecated.Decimal) {
		return int(node.Scale.V), true
	}
	return 0, false
}

func isConverted(node *format.SchemaElement, to deprecated.ConvertedType) bool {
	return node.ConvertedType.Valid && node.ConvertedType.V == to
}

func integerOf(value []byte) int64 {
	if len(value) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(value)))
	}
	return int64(binary.LittleEndian.Uint64(value))
}

func integerSpeller(node *format.SchemaElement, scale int) speller {
	instant := instantOf(node)
	return func(text, value []byte) []byte {
		if instant != nil {
			return instant(integerOf(value)).UTC().AppendFormat(text, time.RFC3339)
		}
		return appendScale(strconv.AppendInt(text, integerOf(value), 10), scale)
	}
}

// instantOf returns nil for integers that are no times.
func instantOf(node *format.SchemaElement) func(int64) time.Time {
	var unit format.TimeUnitValue
	if stamp, ok := node.LogicalType.Value.(*format.TimestampType); ok {
		unit = stamp.Unit.Value
	}
	_, isDate := node.LogicalType.Value.(*format.DateType)
	_, inMillis := unit.(*format.MilliSeconds)
	_, inMicros := unit.(*format.MicroSeconds)
	_, inNanos := unit.(*format.NanoSeconds)
	switch {
	case inNanos:
		return func(n int64) time.Time { return time.Unix(0, n) }
	case inMicros, isConverted(node, deprecated.TimestampMicros):
		return time.UnixMicro
	case inMillis, isConverted(node, deprecated.TimestampMillis):
		return time.UnixMilli
	case isDate, isConverted(node, deprecated.Date):
		return func(days int64) time.Time { return time.Unix(days*secondsPerDay, 0) }
	}
	return nil
}

const secondsPerDay = 24 * 60 * 60

// spellInt96 reads the nanoseconds and Julian day in which Spark keeps a time.
func spellInt96(text, value []byte) []byte {
	const julianDayOf1970 = 2440588
	days := integerOf(value[8:]) - julianDayOf1970
	return time.Unix(days*secondsPerDay, integerOf(value[:8])).UTC().AppendFormat(text, time.RFC3339)
}

// spellFloat gives the fewest digits that stand for the same float.
func spellFloat(text, value []byte) []byte {
	if len(value) == 4 {
		return strconv.AppendFloat(text, float64(math.Float32frombits(uint32(integerOf(value)))), 'f', -1, 32)
	}
	return strconv.AppendFloat(text, math.Float64frombits(uint64(integerOf(value))), 'f', -1, 64)
}

// decimalSpeller reads big-endian two's complement.
func decimalSpeller(scale int) speller {
	const widest = 64
	var number, modulus big.Int
	return func(text, value []byte) []byte {
		if len(value) == 0 || len(value) > widest {
			return append(text, "NaN"...)
		}
		number.SetBytes(value)
		if value[0] >= 0x80 {
			modulus.Lsh(big.NewInt(1), uint(8*len(value)))
			number.Sub(&number, &modulus)
		}
		if number.IsInt64() {
			return appendScale(strconv.AppendInt(text, number.Int64(), 10), scale)
		}
		return appendScale(number.Append(text, 10), scale)
	}
}

// appendScale makes a decimal of the integer at the end of the text, by giving it an exponent.
func appendScale(text []byte, scale int) []byte {
	if scale == 0 {
		return text
	}
	return strconv.AppendInt(append(text, "E-"...), int64(scale), 10)
}
