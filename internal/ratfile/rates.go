package ratfile

import (
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
)

// A run is a stretch of links, in the file's order, that belong to one user and
// stand on one line or on a line each. Runs keep every link's user and line in
// little memory.
type run struct{ user, firstLink, line int32 }

type ratesReader struct {
	*pairTable
	runs []run
	// nextLine is where the last run would go on.
	nextLine int
}

func (in *input) readRates(path string) error {
	t, err := in.openPairs(path, rateColumn, table.Mbps)
	if err != nil {
		return err
	}
	defer t.Close()
	r := &ratesReader{pairTable: t}
	usualOrder := r.user == 0 && r.cell == 1 && r.value == 2 && len(r.Header()) == 1+max(r.value, r.weight) && r.weight <= 3
	for r.Next() {
		if err := r.readRow(); err != nil {
			return err
		}
		if usualOrder {
			r.TakePlain(r.takeLink)
		}
	}
	if err := r.finish(len(in.users.names), "users"); err != nil {
		return err
	}
	in.problem.UserNames = in.users.names
	r.fillWeights()
	return r.groupLinks()
}

func (r *ratesReader) readRow() error {
	user, err := r.readUser()
	if err != nil {
		return err
	}
	if err := r.readWeight(user); err != nil {
		return err
	}
	pairs, err := r.readPairs()
	if err != nil {
		return err
	}
	p := r.in.problem
	firstLink := len(p.LinkCell)
	r.startLine(user, r.Line())
	for _, link := range pairs {
		if link.value == 0 {
			continue
		}
		if link.value < 0 {
			return r.Errorf(link.column, "%s is a negative rate: a rate is above 0, or empty for no link", table.Quote(r.Text(link.column)))
		}
		if err := checkPositive(r.Reader, link.column, link.value, "a rate in Mbit/s"); err != nil {
			return err
		}
		r.addLink(link.cell, link.value)
	}
	if len(p.LinkCell) > limits.Links {
		return r.Errorf(-1, "there are more links than the limit of %d", limits.Links)
	}
	r.nextLine = r.Line() + len(p.LinkCell) - firstLink
	return nil
}

// takeLink is readRow for user,cell,rate[,weight]. It refuses a row about
// which there might be anything to say.
func (r *ratesReader) takeLink(userName, cellName []byte, numbers []float64, line int) bool {
	p, users := r.in.problem, &r.in.users
	rate, weight := numbers[0], 1.0
	if r.weight >= 0 {
		weight = numbers[1]
	}
	cell, known := r.in.cells.find(cellName)
	if !known || !inRange(rate) || !inRange(weight) || len(p.LinkCell) == limits.Links || len(users.names) == limits.Users {
		return false
	}
	user, seen := users.find(userName)
	switch {
	case !seen:
		if user = r.addUser(userName); r.weight >= 0 {
			p.Weights = append(withRoom(r.Reader, p.Weights), weight)
		}
	case r.weight >= 0 && p.Weights[user] != weight:
		return false
	}
	r.startLine(user, line)
	r.addLink(cell, rate)
	r.nextLine = line + 1
	return true
}

// startLine begins a new run, unless the last goes on.
func (r *ratesReader) startLine(user int32, line int) {
	if line != r.nextLine || r.runs[len(r.runs)-1].user != user {
		r.runs = append(withRoom(r.Reader, r.runs), run{user, int32(len(r.in.problem.LinkCell)), int32(line)})
	}
}

func (r *ratesReader) addLink(cell int32, rateMbps float64) {
	p := r.in.problem
	if len(p.LinkCell) == cap(p.LinkCell) {
		p.LinkCell, p.RateMbps = withRoom(r.Reader, p.LinkCell), withRoom(r.Reader, p.RateMbps)
	}
	p.LinkCell = append(p.LinkCell, cell)
	p.RateMbps = append(p.RateMbps, rateMbps)
}

func (r *ratesReader) addUser(name []byte) int32 {
	users := &r.in.users
	users.names = withRoom(r.Reader, users.names)
	return users.add(users.keep(name))
}

// withRoom grows a full list to what the rest of the file is likely to add.
func withRoom[T any](r *table.Reader, list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return grow(list, r.Expect(len(list)))
}

// grow is not slices.Grow, which would write to all the room and so take its memory.
func grow[T any](list []T, more int) []T {
	return append(make([]T, 0, len(list)+max(more, len(list)/2, 16)), list...)
}

func (r *ratesReader) readUser() (int32, error) {
	users, name := &r.in.users, r.Field(r.user)
	if r.user < 0 {
		name = strconv.AppendInt([]byte("u"), int64(len(users.names)+1), 10)
	}
	user, seen := users.find(name)
	switch {
	case len(name) == 0:
		return 0, r.Errorf(r.user, "the user has no name")
	case seen && r.cell < 0:
		return 0, r.Errorf(-1, "duplicate user %s: it is already on line %d", table.Quote(string(name)), r.runs[user].line)
	case seen:
		return user, nil
	case len(users.names) == limits.Users:
		return 0, r.Errorf(-1, "there are more users than the limit of %d", limits.Users)
	}
	return r.addUser(name), nil
}

// readWeight leaves 0 for a user whose rows give no weight.
func (r *ratesReader) readWeight(user int32) error {
	if r.weight < 0 {
		return nil
	}
	p := r.in.problem
	if int(user) == len(p.Weights) {
		p.Weights = append(withRoom(r.Reader, p.Weights), 0)
	}
	weight, ok, err := r.Number(r.weight)
	if !ok {
		return err
	}
	if earlier := p.Weights[user]; earlier != 0 && earlier != weight {
		return r.Errorf(r.weight, "user %s has the weight %g here and %g above", table.Quote(r.Text(r.user)), weight, earlier)
	}
	p.Weights[user] = weight
	return checkPositive(r.Reader, r.weight, weight, "a weight")
}

func (r *ratesReader) fillWeights() {
	p, missing := r.in.problem, 0
	for user, weight := range p.Weights {
		if weight == 0 {
			p.Weights[user] = 1
			missing++
		}
	}
	if missing > 0 {
		r.in.notef("%s: no weight for %d of the %d users; they count with weight 1", r.Name(), missing, len(p.Weights))
	}
}

// groupLinks puts each user's links together, keeping their order.
func (r *ratesReader) groupLinks() error {
	p, users := r.in.problem, len(r.in.users.names)
	fileCells := p.LinkCell
	r.runs = append(r.runs, run{user: int32(users), firstLink: int32(len(fileCells))})
	p.FirstLink = make([]int32, users+1)
	for i, run := range r.runs[:len(r.runs)-1] {
		p.FirstLink[run.user+1] += r.runs[i+1].firstLink - run.firstLink
	}
	for user := range users {
		p.FirstLink[user+1] += p.FirstLink[user]
	}
	if !slices.IsSortedFunc(r.runs, func(a, b run) int { return int(a.user - b.user) }) {
		cells, rates, next := make([]int32, len(fileCells)), make([]float64, len(fileCells)), slices.Clone(p.FirstLink)
		for i, run := range r.runs[:len(r.runs)-1] {
			from, to := run.firstLink, r.runs[i+1].firstLink
			copy(cells[next[run.user]:], fileCells[from:to])
			copy(rates[next[run.user]:], p.RateMbps[from:to])
			next[run.user] += to - from
		}
		p.LinkCell, p.RateMbps = cells, rates
	}
	lastUser := make([]int32, len(p.Cells)) // one more than the last user linked to each cell
	for user := range int32(users) {
		for _, cell := range p.LinkCell[p.FirstLink[user]:p.FirstLink[user+1]] {
			if lastUser[cell] == user+1 {
				return r.duplicateLink(user, cell, fileCells)
			}
			lastUser[cell] = user + 1
		}
	}
	return nil
}

func (r *ratesReader) duplicateLink(user, cell int32, fileCells []int32) error {
	var lines []int
	for i, run := range r.runs {
		for link := run.firstLink; run.user == user && link < r.runs[i+1].firstLink; link++ {
			if fileCells[link] == cell {
				lines = append(lines, int(run.line+link-run.firstLink))
			}
		}
	}
	return r.ErrorAt(lines[1], -1, "duplicate link: user %s already has a rate to cell %s, on line %d",
		table.Quote(r.in.users.names[user]), table.Quote(r.in.cells.names[cell]), lines[0])
}
