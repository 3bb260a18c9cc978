package imports

import (
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// MIMO is what a file states of a cell's antennas. A field that it leaves open is 0.
type MIMO struct {
	// Streams is the most that one user can get, and Transmitters the number of the cell's chains.
	Streams, Transmitters int
}

const (
	mostStreams = 8
	// phoneLayers is what a device with four antennas receives, however many the cell has.
	phoneLayers = 4
	// MassiveTransmitters is the fewest chains that make a massive MIMO cell.
	MassiveTransmitters = 32
)

var (
	// These read 4x4 or 4x4:3; 64T64R, 8T or 32TRX; and 2, 2SS or 4 layers.
	mimoMatrix  = lazy.Regexp(`^(\d{1,3})[x×*](\d{1,3})(?::(\d))?$`)
	mimoChains  = lazy.Regexp(`^(\d{1,3})(?:t|tx|tr|trx)(?:/?\d{1,3}rx?)?$`)
	mimoStreams = lazy.Regexp(`^(\d{1,3})(?:[.,]0+)?(?:ss|streams?|layers?)?$`)
	mimoFiller  = lazy.Regexp(`(?:mu-?|su-?|massive|m-?)?mimo|\s`)
)

// parseMIMO takes a bare number for streams or, past the most that there are, for chains.
func parseMIMO(text string) (m MIMO, ok bool) {
	text = strings.ToLower(text)
	number := func(digits string) int {
		n, _ := strconv.Atoi(digits) // The patterns allow only digits, or none.
		return n
	}
	bare := mimoFiller().ReplaceAllString(text, "")
	if parts := mimoMatrix().FindStringSubmatch(bare); parts != nil {
		m = MIMO{min(number(parts[1]), number(parts[2])), number(parts[1])}
		if parts[3] != "" {
			m.Streams = min(m.Streams, number(parts[3]))
		}
	} else if parts := mimoChains().FindStringSubmatch(bare); parts != nil {
		m = MIMO{min(number(parts[1]), phoneLayers), number(parts[1])}
	} else if parts := mimoStreams().FindStringSubmatch(bare); parts != nil {
		m.Streams = number(parts[1])
	} else if bare == "siso" {
		m = MIMO{1, 1}
	} else if key := table.Key(text); key == "massive" || key == "massivemimo" || key == "mmimo" {
		m = MIMO{phoneLayers, MassiveTransmitters}
	}
	if m.Streams > mostStreams {
		if m.Transmitters == 0 && m.Streams%16 != 0 {
			return MIMO{}, false
		}
		m = MIMO{phoneLayers, max(m.Transmitters, m.Streams)}
	}
	return m, m.Streams > 0
}

// readMIMO joins a row's columns. That of the streams comes last, and so counts where both say how many.
func (l *list) readMIMO(columns ...quantity) (m MIMO) {
	for _, q := range columns {
		if q.column < 0 || l.IsMissing(q.column) {
			continue
		}
		if read, ok := parseMIMO(l.Text(q.column)); ok {
			m = MIMO{read.Streams, max(m.Transmitters, read.Transmitters)}
		} else {
			l.badValue(q, l.Errorf(q.column, "%s is no number of streams: use 1 to %d, or a form such as 4x4 or 64T64R", table.Quote(l.Text(q.column)), mostStreams))
		}
	}
	return m
}
