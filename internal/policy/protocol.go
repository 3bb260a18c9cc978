package policy

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/study"
)

// seedMask keeps a seed in the range that numpy, R and MATLAB all take.
const seedMask = 1<<31 - 1

type cellMessage struct {
	Name         string   `json:"name"`
	RAT          string   `json:"rat"`
	Tier         string   `json:"tier"`
	MaxUsers     *float64 `json:"max_users"`
	BackhaulMbps *float64 `json:"backhaul_mbps"`
	Sharing      string   `json:"sharing"`
	XM           *float64 `json:"x_m"`
	YM           *float64 `json:"y_m"`
}

// A requestHead is a request without its users, who are written by hand for speed.
type requestHead struct {
	ID            int                 `json:"id"`
	Seed          uint64              `json:"seed"`
	Drop          int                 `json:"drop"`
	Step          int                 `json:"step"`
	TimeS         float64             `json:"time_s"`
	HandoverPrice float64             `json:"handover_price"`
	Objective     string              `json:"objective"`
	Alpha         float64             `json:"alpha,omitempty"`
	Pool          string              `json:"pool"`
	RATMaxUsers   map[string]*float64 `json:"rat_max_users"`
	RATMaxMbps    map[string]*float64 `json:"rat_max_mbps"`
	Cells         []cellMessage       `json:"cells"`
}

func orNull(limit rat.Limit) *float64 {
	if !limit.IsSet() {
		return nil
	}
	return new(limit.Max())
}

func appendRequest(line []byte, id int, step *study.Step) []byte {
	p := step.Problem
	head := requestHead{id, step.Seed & seedMask, step.Drop, step.Number, step.TimeS, step.HandoverPrice, p.Objective.String(), p.Alpha, p.Pool.String(), map[string]*float64{}, map[string]*float64{}, nil}
	for r := range rat.RAT(rat.NumRATs) {
		head.RATMaxUsers[r.String()], head.RATMaxMbps[r.String()] = orNull(p.RATMaxUsers[r]), orNull(p.RATMaxMbps[r])
	}
	for _, cell := range p.Cells {
		head.Cells = append(head.Cells, cellMessage{cell.Name, cell.RAT.String(), cell.Tier, orNull(cell.MaxUsers), orNull(cell.BackhaulMbps), cell.Sharing(), nil, nil})
	}
	for k := range step.Cells {
		head.Cells[k].XM, head.Cells[k].YM = &step.Cells[k].X, &step.Cells[k].Y
	}
	text, _ := json.Marshal(head) // A valid problem holds only finite numbers.
	line = append(append(line, text[:len(text)-1]...), `,"users":[`...)
	for user := range p.NumUsers() {
		if user > 0 {
			line = append(line, ',')
		}
		line = appendUser(line, step, user)
	}
	return append(line, "]}\n"...)
}

func appendUser(line []byte, step *study.Step, user int) []byte {
	p := step.Problem
	name, _ := json.Marshal(p.UserName(user))
	line = table.AppendFloat(append(append(append(line, `{"name":`...), name...), `,"weight":`...), p.Weight(user))
	if step.Users == nil {
		line = append(line, `,"x_m":null,"y_m":null`...)
	} else {
		line = table.AppendFloat(append(table.AppendFloat(append(line, `,"x_m":`...), step.Users[user].X), `,"y_m":`...), step.Users[user].Y)
	}
	if step.Serving == nil || step.Serving[user] == rat.NoCell {
		line = append(line, `,"serving":null`...)
	} else {
		line = strconv.AppendInt(append(line, `,"serving":`...), int64(step.Serving[user]), 10)
	}
	line = append(line, `,"links":[`...)
	first, end := p.Links(user)
	for link := first; link < end; link++ {
		if link > first {
			line = append(line, ',')
		}
		line = strconv.AppendInt(append(line, `{"cell":`...), int64(p.LinkCell[link]), 10)
		line = append(table.AppendFloat(append(line, `,"rate_mbps":`...), p.RateMbps[link]), `,"signal_dbm":`...)
		if p.SignalDBm == nil {
			line = append(line, "null"...)
		} else {
			line = table.AppendFloat(line, p.SignalDBm[link])
		}
		if line = append(line, `,"sinr_db":`...); step.SINRdB == nil {
			line = append(line, "null}"...)
		} else {
			line = append(strconv.AppendFloat(line, float64(step.SINRdB[link]), 'f', -1, 32), '}')
		}
	}
	return append(line, "]}"...)
}

type reply struct {
	ID *float64 `json:"id"`
	// Assignment holds, for each user, a cell's index or name, or nil.
	Assignment []any  `json:"assignment"`
	Error      string `json:"error"`
}

var errEarlierReply = errors.New("a second reply to an earlier request")

func readReply(line []byte, id int) (reply, error) {
	var r reply
	switch err := json.Unmarshal(line, &r); {
	case err != nil || r.ID == nil || (r.Assignment == nil && r.Error == ""):
		return r, fmt.Errorf(`the policy printed %.80q, not {"id": …, "assignment": […]}; other output belongs on standard error`, line)
	case *r.ID >= 1 && *r.ID < float64(id):
		return r, errEarlierReply
	case *r.ID != float64(id):
		return r, errors.New("the policy's reply does not have the id of the request")
	}
	return r, nil
}

func (r reply) assignment(p *rat.Problem) (rat.Assignment, error) {
	if r.Error != "" {
		return nil, errors.New("the policy says: " + r.Error)
	}
	if len(r.Assignment) != p.NumUsers() {
		return nil, fmt.Errorf("the policy's assignment has %d entries for %d users", len(r.Assignment), p.NumUsers())
	}
	byName := make(map[string]int32, len(p.Cells))
	for k, cell := range p.Cells {
		byName[cell.Name] = int32(k)
	}
	assignment := make(rat.Assignment, len(r.Assignment))
	for user, entry := range r.Assignment {
		known := false
		switch cell := entry.(type) {
		case nil:
			assignment[user], known = rat.NoCell, true
		case string:
			assignment[user], known = byName[cell]
		case float64:
			assignment[user], known = int32(cell), cell == math.Floor(cell) && cell >= -1 && cell < float64(len(p.Cells))
		}
		if !known {
			return nil, fmt.Errorf("the policy puts user %s on %.40v, which is no cell's name or index from 0", p.UserName(user), fmt.Sprint(entry))
		}
	}
	return assignment, nil
}
