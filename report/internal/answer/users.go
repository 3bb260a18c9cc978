package answer

import (
	"io"
	"runtime"
	"sync"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
)

// writeUsers writes the entries of "users". Finding the digits of throughputs takes
// longer than writing them, so workers prepare blocks side by side and write in turn.
func (a Answer) writeUsers(out io.Writer) (err error) {
	const blockUsers, mostWorkers = 1024, 4
	users := len(a.Result.Assignment)
	cellFields := make([][]byte, len(a.Problem.Cells))
	for k, cell := range a.Problem.Cells {
		cellFields[k] = append(AppendJSONString([]byte(`,"cell":`), cell.Name), `,"mbps":`...)
	}
	turns := make([]chan struct{}, min(1+users/blockUsers, runtime.GOMAXPROCS(0), mostWorkers))
	for w := range turns {
		turns[w] = make(chan struct{}, 1)
	}
	turns[0] <- struct{}{}
	var workers sync.WaitGroup
	for w := range turns {
		workers.Go(func() {
			var block []byte
			for first := w * blockUsers; first < users; first += len(turns) * blockUsers {
				block = a.appendUsers(block[:0], first, min(first+blockUsers, users), cellFields)
				if <-turns[w]; err == nil {
					_, err = out.Write(block)
				}
				turns[(w+1)%len(turns)] <- struct{}{}
			}
		})
	}
	workers.Wait()
	return err
}

func (a *Answer) appendUsers(text []byte, first, end int, cellFields [][]byte) []byte {
	for user := first; user < end; user++ {
		if user > 0 {
			text = append(text, ',')
		}
		text = AppendJSONString(append(text, "\n{\"user\":"...), a.Problem.UserName(user))
		if cell := a.Result.Assignment[user]; cell == rat.NoCell {
			text = append(text, `,"cell":null,"mbps":`...)
		} else {
			text = append(text, cellFields[cell]...)
		}
		text = append(table.AppendFloat(text, a.Result.Evaluation.Mbps[user]), '}')
	}
	return text
}
