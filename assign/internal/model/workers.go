package model

import (
	"sync"
	"sync/atomic"
)

// ShareOut has some workers do jobs, both numbered from 0. The caller is the first worker.
func ShareOut(workers, jobs int, do func(worker, job int)) {
	var next atomic.Int64
	work := func(worker int) {
		for job := int(next.Add(1) - 1); job < jobs; job = int(next.Add(1) - 1) {
			do(worker, job)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}
