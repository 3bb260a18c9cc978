package report_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report"
)

// A flakyWriter fails one write, and would take later ones.
type flakyWriter struct{ writes, failAt int }

var errFlaky = errors.New("the disk is full")

func (w *flakyWriter) Write(data []byte) (int, error) {
	if w.writes++; w.writes == w.failAt {
		return 0, errFlaky
	}
	return len(data), nil
}

func TestJSONListsManyUsersInTheirOrder(t *testing.T) {
	for _, users := range []int{1, 2047, 5000} {
		p := problems.City{Seed: 1, Users: users, Sites: 2}.Problem()
		p.AddUser() // in outage
		result, err := assign.Solve(t.Context(), p, assign.Settings{Method: "max-rate"})
		solution := report.Solution{Problem: p, Result: result}
		var text bytes.Buffer
		var got struct {
			Users []struct {
				User, Cell string
				Mbps       float64
			}
		}
		if err = errors.Join(err, solution.WriteJSON(&text), json.Unmarshal(text.Bytes(), &got)); err != nil || len(got.Users) != p.NumUsers() {
			t.Fatalf("%d of %d users: %v", len(got.Users), p.NumUsers(), err)
		}
		for user, cell := range result.Assignment {
			name := ""
			if cell != rat.NoCell {
				name = p.Cells[cell].Name
			}
			if u := got.Users[user]; u.User != p.UserName(user) || u.Cell != name || u.Mbps != result.Evaluation.Mbps[user] {
				t.Fatalf("entry %d is %v", user, u)
			}
		}
		flaky := &flakyWriter{failAt: 2}
		if err := solution.WriteJSON(flaky); !errors.Is(err, errFlaky) || flaky.writes != flaky.failAt {
			t.Errorf("%v after %d writes", err, flaky.writes)
		}
	}
}
