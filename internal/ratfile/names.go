package ratfile

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
)

// The usual names of columns; messages use the first.
var (
	userColumn     = []string{"user", "users", "user_id", "user_name", "ue", "ue_id", "client", "client_id", "device", "device_id", "station", "sta", "terminal", "subscriber", "name", "id"}
	cellColumn     = []string{"cell", "cells", "cell_id", "cell_name", "serving_cell", "assigned_cell", "ap", "ap_name", "access_point", "bs", "base_station", "sbs", "sector", "site", "bssid"}
	rateColumn     = []string{"rate_mbps", "rate", "rates", "link_rate", "data_rate", "bit_rate", "phy_rate", "throughput", "speed", "link_speed", "capacity", "mbps", "mbit/s", "kbps", "kbit/s", "gbps", "gbit/s", "bps", "bit/s", "value"}
	signalColumn   = []string{"rx_dbm", "rx", "rx_power", "signal", "signal_strength", "rssi", "power", "level", "dbm"}
	weightColumn   = []string{"weight", "weights", "user_weight", "alpha", "α"}
	ratColumn      = []string{"rat", "rat_type", "technology", "tech", "radio", "radio_type", "standard", "type", "cell_type", "kind"}
	maxUsersColumn = []string{"max_users", "maximum_users", "max_user", "user_limit", "users_max", "max_clients", "max_ues", "seats"}
	backhaulColumn = []string{"backhaul_mbps", "backhaul", "backhaul_capacity", "backhaul_limit", "backhaul_rate", "max_backhaul"}
	sharingColumn  = []string{"sharing"}
	tierColumn     = []string{"tier", "layer"}
	// aboutUserColumn lists numbers that a wide table may carry beside its cells.
	aboutUserColumn = []string{"x", "y", "z", "lat", "lon", "latitude", "longitude", "height", "floor", "building", "demand", "index"}
)

// A cellIndex finds cells by name, whatever the letter case.
type cellIndex struct {
	names []string
	// places holds each spelling met so far, and folded each cell's one form.
	places, folded map[string]int32
	// recent is a cache of places, which has a look-up for each of millions of rows.
	recent [4096]spelling
}

type spelling struct {
	name string
	cell int32
}

func newCellIndex(cells []rat.Cell) cellIndex {
	index := cellIndex{places: map[string]int32{}, folded: map[string]int32{}}
	for _, cell := range cells {
		index.add(cell.Name)
	}
	return index
}

func foldName(name string) string { return table.Fold(table.WholeName(name)) }

func (c *cellIndex) add(name string) {
	c.folded[foldName(name)] = int32(len(c.names))
	c.names = append(c.names, name)
}

func (c *cellIndex) find(name []byte) (int32, bool) {
	var hash uint32
	for _, b := range name {
		hash = 31*hash + uint32(b)
	}
	recent := &c.recent[hash%uint32(len(c.recent))]
	if recent.name == string(name) && len(name) > 0 {
		return recent.cell, true
	}
	cell, ok := c.places[string(name)]
	if !ok {
		if cell, ok = c.folded[foldName(string(name))]; ok {
			c.places[string(name)] = cell
			*recent = spelling{string(name), cell}
		}
	}
	return cell, ok
}

// read returns the cell that a field names, or NoCell where it names none.
func (c *cellIndex) read(r *table.Reader, column int, listedIn string) (int32, error) {
	if cell, ok := c.find(r.Field(column)); ok {
		return cell, nil
	}
	if r.IsMissing(column) {
		return rat.NoCell, nil
	}
	name := r.Text(column)
	return 0, r.Errorf(-1, "there is no cell %s in %s%s", table.Quote(name), listedIn, suggest.Hint(name, c.names))
}

// A userIndex finds users by name. Letter case counts, as it does in many ids.
type userIndex struct {
	names []string
	// places stays nil while the names rise, as u9, u10 and u11 do: then a name that
	// follows the last one is new, and a million users need no hashing.
	places map[string]int32
	// folded is built for the first name that is not found as it stands.
	folded map[string]int32
	last   int32
	// block holds the latest names' text.
	block strings.Builder
}

// keep returns a name as a string. Many share one allocation.
func (u *userIndex) keep(name []byte) string {
	if u.block.Cap()-u.block.Len() < len(name) {
		size := min(2*u.block.Cap(), 64<<10) + len(name)
		u.block.Reset()
		u.block.Grow(size)
	}
	u.block.Write(name)
	return u.block.String()[u.block.Len()-len(name):]
}

// find tries the last user found and the next one before it hashes, because
// tables mostly keep one order.
func (u *userIndex) find(name []byte) (int32, bool) {
	for user := u.last; user <= u.last+1 && int(user) < len(u.names); user++ {
		if u.names[user] == string(name) {
			u.last = user
			return user, true
		}
	}
	if u.places == nil && u.followsLast(name) {
		return 0, false
	}
	if u.places == nil {
		u.places = make(map[string]int32, len(u.names))
		for user, name := range u.names {
			u.places[name] = int32(user)
		}
	}
	user, ok := u.places[string(norm.NFC.Bytes(name))]
	if ok {
		u.last = user
	}
	return user, ok
}

func (u *userIndex) followsLast(name []byte) bool {
	last := ""
	if len(u.names) > 0 {
		last = u.names[len(u.names)-1]
	}
	return (len(name) > len(last) || (len(name) == len(last) && string(name) > last)) && norm.NFC.IsNormal(name)
}

// add appends a new name. While places is nil, find must have missed it first.
func (u *userIndex) add(name string) int32 {
	if u.last = int32(len(u.names)); u.places != nil {
		u.places[norm.NFC.String(name)] = u.last
	}
	u.names = append(u.names, name)
	return u.last
}

// read returns the user that a second table names, in any letter case that fits
// one user only.
func (u *userIndex) read(r *table.Reader, column int) (int32, error) {
	if user, ok := u.find(r.Field(column)); ok {
		return user, nil
	}
	const several = -1
	if u.folded == nil {
		u.folded = make(map[string]int32, len(u.names))
		for user, name := range u.names {
			if _, taken := u.folded[foldName(name)]; taken {
				user = several
			}
			u.folded[foldName(name)] = int32(user)
		}
	}
	name := r.Text(column)
	if user, ok := u.folded[foldName(name)]; ok && user != several {
		return user, nil
	}
	return 0, r.Errorf(-1, "there is no user %s in the rates%s", table.Quote(name), suggest.Hint(name, u.names[:min(len(u.names), 10_000)]))
}
