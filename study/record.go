package study

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/recording"
	"github.com/hetsim/hetsim/rat"
)

// A rowKey says what a record is the outcome of. Its ids are digests of all that
// the outcome depends on, so a record of another study matches no row of this one.
type rowKey struct {
	point, method id
	drop          int
}

// A record is a row as the journal keeps it. Its bound is the method's own, so
// that it does not depend on which other methods ran.
type record struct {
	Row
	goal         rat.Objective
	linkedWeight float64
	// histogram holds the users' throughputs, as stats.Binner packs them.
	histogram []byte
	// hasOwnUsers says that other methods met other users in the drop, and so had other bounds.
	hasOwnUsers bool
	attachment
}

// The layout is part of the folder's format: change it only with folder.Format. A row with an
// attachment, or over time, marks its objective's byte as extended, and has those after its reason.
const (
	keyBytes    = 8 + 8 + 4
	floatsAt    = keyBytes + 1 + 1 + 4 + 2
	numFloats   = snapshotMetrics + 2
	fixedBytes  = floatsAt + 8*numFloats
	reasonRunes = 400

	extended        = 0x80
	attachmentBytes = 2 + 8 + 4
	extensionBytes  = attachmentBytes + 4 + 1 + 8*(keptMetrics-snapshotMetrics)
)

var (
	statuses     = []assign.Status{assign.Optimal, assign.Feasible, assign.Infeasible, assign.NotFound, Failed}
	littleEndian = binary.LittleEndian
)

// floats leaves out the gap, which follows from the bound that the drop shares.
func (r *record) floats() [numFloats]*float64 {
	floats := [numFloats]*float64{&r.Objective, &r.Bound, &r.Seconds, &r.linkedWeight}
	fields := r.fields()
	copy(floats[4:], fields[2:])
	return floats
}

func (k rowKey) append(data []byte) []byte {
	data = littleEndian.AppendUint64(littleEndian.AppendUint64(data, uint64(k.point)), uint64(k.method))
	return littleEndian.AppendUint32(data, uint32(k.drop))
}

func (r *record) append(data []byte, key rowKey) []byte {
	reason, goal, floats := oneLine(r.Reason), byte(r.goal), r.floats()
	if r.tables != 0 || r.OverTime.Steps > 0 {
		goal |= extended
	}
	data = append(key.append(data), byte(slices.Index(statuses, r.Status)), goal)
	data = littleEndian.AppendUint32(data, uint32(r.Users))
	data = littleEndian.AppendUint16(data, uint16(len(reason)))
	if data = append(appendFloats(data, floats[:]), reason...); goal&extended != 0 {
		data = littleEndian.AppendUint64(littleEndian.AppendUint16(data, uint16(r.tables)), r.attempt)
		data = littleEndian.AppendUint32(littleEndian.AppendUint32(data, uint32(r.chunks)), uint32(r.OverTime.Steps))
		fields := r.fields()
		if data = append(data, 0); r.hasOwnUsers {
			data[len(data)-1] = 1
		}
		data = appendFloats(data, fields[snapshotMetrics:keptMetrics])
	}
	return append(data, r.histogram...)
}

func appendFloats(data []byte, fields []*float64) []byte {
	for _, field := range fields {
		data = littleEndian.AppendUint64(data, math.Float64bits(*field))
	}
	return data
}

func readFloats(data []byte, fields []*float64) {
	for i, field := range fields {
		*field = math.Float64frombits(littleEndian.Uint64(data[8*i:]))
	}
}

// oneLine makes any text a short field that every CSV reader takes.
func oneLine(text string) string {
	if text == "" {
		return ""
	}
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' }), " "))
	if len(runes) > reasonRunes {
		runes = append(runes[:reasonRunes], '…')
	}
	return string(runes)
}

func readKey(data []byte) (rowKey, bool) {
	if len(data) < fixedBytes && !isChunk(data) {
		return rowKey{}, false
	}
	return rowKey{id(littleEndian.Uint64(data)), id(littleEndian.Uint64(data[8:])), int(littleEndian.Uint32(data[16:]))}, true
}

// extentsOf returns where a row's reason ends, and where its histogram begins.
func extentsOf(data []byte) (reasonEnd, histogramAt int) {
	reasonEnd = fixedBytes + int(littleEndian.Uint16(data[keyBytes+6:]))
	if data[keyBytes+1]&extended == 0 {
		return reasonEnd, reasonEnd
	}
	return reasonEnd, reasonEnd + extensionBytes
}

func readAttachment(data []byte) attachment {
	at, end := extentsOf(data)
	if at == end || end > len(data) {
		return attachment{}
	}
	return attachment{recording.Set(littleEndian.Uint16(data[at:])), littleEndian.Uint64(data[at+2:]), int(littleEndian.Uint32(data[at+10:]))}
}

// read fills the record from data whose key has been read, reusing its histogram.
func (r *record) read(data []byte) error {
	status, goal := int(data[keyBytes]), rat.Objective(data[keyBytes+1]&^extended)
	reasonEnd, histogramAt := extentsOf(data)
	if status >= len(statuses) || histogramAt > len(data) {
		return errors.New("the journal holds a record that no hetsim wrote")
	}
	r.Status, r.goal, r.Users = statuses[status], goal, int(littleEndian.Uint32(data[keyBytes+2:]))
	floats := r.floats()
	readFloats(data[floatsAt:], floats[:])
	if r.hasOwnUsers = false; histogramAt > reasonEnd {
		overTime, fields := data[reasonEnd+attachmentBytes:], r.fields()
		r.OverTime.Steps, r.hasOwnUsers = int(littleEndian.Uint32(overTime)), overTime[4] != 0
		readFloats(overTime[5:], fields[snapshotMetrics:keptMetrics])
	}
	r.Reason = string(data[fixedBytes:reasonEnd])
	r.histogram = append(r.histogram[:0], data[histogramAt:]...)
	return nil
}

// shareBound scores the records of one drop against the best of their bounds. alpha is the exponent of their point.
func shareBound(records []record, alpha float64) {
	shared := math.Inf(1)
	for i := range records {
		if records[i].Bound < shared && !records[i].hasOwnUsers {
			shared = records[i].Bound
		}
	}
	for i := range records {
		r := &records[i]
		if r.Gap = math.NaN(); !r.hasOwnUsers {
			r.Bound = shared
		}
		if math.IsInf(r.Bound, 1) {
			r.Bound = math.NaN()
		}
		if r.OverTime.Steps > 0 {
			r.OverTime.Regret = max(r.Bound-r.Objective, 0)
		}
		if !r.Answered() {
			continue
		}
		// To the mean and the gap, all linked users are as one user of their total weight.
		whole := rat.Problem{Objective: r.goal, Alpha: alpha, FirstLink: []int32{0, 1}, Weights: []float64{r.linkedWeight}}
		if r.ServedPowerMeanMbps = whole.PowerMeanMbps(r.Objective); math.IsNaN(r.Bound) {
			continue
		}
		if r.Gap = whole.Gap(r.Objective, r.Bound); r.Gap <= assign.OptimalGap {
			// Only the gap tells rounding from regret: under α-fairness a real one may be of any size.
			r.Status, r.OverTime.Regret = assign.Optimal, 0
		}
	}
}
