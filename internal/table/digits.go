package table

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// mostDigits always fit in a uint64.
const mostDigits = 19

// scanDecimal reads the digits, with at most one mark, that start a text and end
// before any separator. Their length is 0 where there are none, or too many to be sure of.
func scanDecimal(text []byte, separator byte) (n plainNumber, length int) {
	number, before := readDigits(text, 0, 0)
	length, digits := before, before
	if before < len(text) && (text[before] == '.' || text[before] == ',') && text[before] != separator {
		n.mark = text[before]
		number, length = readDigits(text, before+1, number)
		digits = length - 1
	}
	if digits == 0 || digits > mostDigits {
		return n, 0
	}
	n.value = shiftPoint(number, digits-before)
	n.twoWays = digits-before == 3 && 1 <= before && before <= 3 && text[0] != '0'
	return n, length
}

// readDigits appends the digits from text[at] on to a number, and returns their end.
func readDigits(text []byte, at int, number uint64) (_ uint64, end int) {
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:]) - '0'*eachByte
		if (word|(word+(0x80-10)*eachByte))&(0x80*eachByte) != 0 {
			break
		}
		// Neighbours join into pairs, fours and the eight.
		word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
		word = (word*100 + word>>16) & 0x0000ffff0000ffff
		number = number*1e8 + (word*10_000+word>>32)&0xffffffff
	}
	for ; at < len(text) && isDigit(text[at]); at++ {
		number = number*10 + uint64(text[at]-'0')
	}
	return number, at
}

var powersOfTen = [mostDigits + 1]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// shiftPoint returns the float64 nearest to number/10^decimals, as strconv would.
func shiftPoint(number uint64, decimals int) float64 {
	power := powersOfTen[decimals]
	if number < 1<<53 {
		return float64(int64(number)) / float64(power) // Both are exact.
	}
	// The quotient has 62 or 63 bits. A remainder sets the last, so that it never rounds as a tie.
	up, down := bits.LeadingZeros64(number), bits.LeadingZeros64(power)
	number <<= up
	quotient, rest := bits.Div64(number>>2, number<<62, power<<down)
	const exponentBias, fractionBits = 1023, 52
	scale := math.Float64frombits(uint64(exponentBias+down-up-62) << fractionBits)
	return float64(int64(quotient|min(rest, 1))) * scale
}
