// Package rat holds the problem of attaching users to WiFi and cellular cells,
// and the one evaluator that scores every assignment.
//
// With link rates r, a user of a WiFi medium gets w = 1/Σ(1/r) and a user of an
// OFDMA medium gets w = r/n, as does one of an access point with airtime fairness.
// The constraints carry the paper's names: C1 limits a RAT's throughput, C2 a RAT's
// users, C4 a cell's users, and C3 with C5 attaches each user to exactly one cell.
package rat

import "strconv"

// A Cell is an access point or a sector of a base station.
type Cell struct {
	Name string
	RAT  RAT
	// Tier names the cell's class, such as "macro" or "pico", where known.
	Tier string
	// MaxUsers is C4.
	MaxUsers Limit
	// BackhaulMbps scales the cell's throughputs down when their sum is above it.
	BackhaulMbps Limit
	// AirtimeFair makes an access point give its users equal time, as OFDMA always does.
	AirtimeFair bool
}

// SharesThroughput reports whether the cell's users get w = 1/Σ(1/r), and not w = r/n.
func (c *Cell) SharesThroughput() bool { return c.RAT == WiFi && !c.AirtimeFair }

// Sharing names what the cell's users get equal parts of: "throughput" or "airtime".
func (c *Cell) Sharing() string {
	if c.SharesThroughput() {
		return "throughput"
	}
	return "airtime"
}

// A Problem is a set of users, cells and the links between them. Links are
// stored flat, user by user; AddUser appends to them.
type Problem struct {
	Cells []Cell

	// FirstLink has one entry more than there are users: user i owns the links
	// FirstLink[i] to FirstLink[i+1]-1.
	FirstLink []int32
	// LinkCell is each link's cell. A user has at most one link to a cell.
	LinkCell []int32
	// RateMbps is what each link carries when its user is alone on the medium.
	RateMbps []float64
	// SignalDBm is each link's received power over the whole channel, or nil.
	SignalDBm []float64

	// Weights holds each user's α, or nil for 1 throughout.
	Weights []float64
	// UserNames holds each user's name, or nil for u1, u2 and so on.
	UserNames []string

	Objective Objective
	// Alpha is the exponent A of AlphaFair, and counts under no other objective.
	Alpha float64
	Pool  Pool
	// RATMaxUsers is C2, indexed by RAT.
	RATMaxUsers [NumRATs]Limit
	// RATMaxMbps is C1, indexed by RAT.
	RATMaxMbps [NumRATs]Limit
}

// A Link joins the user being added to a cell.
type Link struct {
	Cell     int
	RateMbps float64
}

// AddUser appends a user with the given links. With none, it is in outage.
func (p *Problem) AddUser(links ...Link) {
	if len(p.FirstLink) == 0 {
		p.FirstLink = append(p.FirstLink, 0)
	}
	for _, link := range links {
		p.LinkCell = append(p.LinkCell, int32(link.Cell))
		p.RateMbps = append(p.RateMbps, link.RateMbps)
	}
	p.FirstLink = append(p.FirstLink, int32(len(p.LinkCell)))
}

// NumUsers returns the number of users, those in outage included.
func (p *Problem) NumUsers() int { return max(len(p.FirstLink)-1, 0) }

// Links returns the half-open range of a user's links.
func (p *Problem) Links(user int) (first, end int) {
	return int(p.FirstLink[user]), int(p.FirstLink[user+1])
}

// FindLink returns the link between a user and a cell, or -1.
func (p *Problem) FindLink(user int, cell int32) int {
	for link, end := p.Links(user); link < end; link++ {
		if p.LinkCell[link] == cell {
			return link
		}
	}
	return -1
}

// Weight returns a user's α.
func (p *Problem) Weight(user int) float64 {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[user]
}

// LinkedWeight returns Σα over the users that have a link.
func (p *Problem) LinkedWeight() float64 {
	var sum float64
	for user := range p.NumUsers() {
		if first, end := p.Links(user); first < end {
			sum += p.Weight(user)
		}
	}
	return sum
}

// UserName returns a user's name.
func (p *Problem) UserName(user int) string {
	if p.UserNames == nil {
		return "u" + strconv.Itoa(user+1)
	}
	return p.UserNames[user]
}

// NumMedia returns the number of media that users share.
func (p *Problem) NumMedia() int {
	if p.Pool == PoolRAT {
		return NumRATs
	}
	return len(p.Cells)
}

// Medium returns the medium on which a cell transmits.
func (p *Problem) Medium(cell int32) int {
	if p.Pool == PoolRAT {
		return int(p.Cells[cell].RAT)
	}
	return int(cell)
}

// An Assignment holds each user's cell, or NoCell.
type Assignment []int32

// NoCell marks a user that is attached to nothing.
const NoCell int32 = -1
