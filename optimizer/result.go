package optimizer

// A Result is the outcome of a solve, in the model's own sense.
type Result struct {
	Status Status
	// X is the best point found that meets every constraint to 10⁻⁶, with whole
	// numbers exact. It is nil if there is none, whatever the status.
	X []float64
	// FoundBy is the stage that first reached X's value, and empty without X. A later
	// stage that ties it, or gains less than 10⁻⁷ relatively, does not take the credit.
	FoundBy Stage
	// Objective is the value of X. Without X it is +Inf, or -Inf for a maximisation.
	Objective float64
	// Bound is a proved limit on the optimum, and infinite where there is none.
	Bound float64
	// Last is the last iterate, which may be fractional.
	Last []float64
	// Trace has every iteration of Algorithm 1, in order.
	Trace []Iteration
	// Solves counts the interior-point solves.
	Solves int
}

// An Iteration is one round of y-steps, x-step and a-step.
type Iteration struct {
	// Restart counts the restarts before it, Pass the passes of Algorithm 2 in
	// this restart, and Index the iterations in this pass. All start at 0.
	Restart, Pass, Index int
	// Start is k in the run from the kth of Problem.MoreStarts, and otherwise 0.
	Start int
	// Lambda is the penalty that the x-step used.
	Lambda float64
	// Objective is f(x, y), and Penalized is f worsened by the penalty φ(x, a).
	Objective, Penalized float64
	// Distance is d(x), and Move the largest change of an x.
	Distance, Move float64
	// Lipschitz is the threshold that λ must pass in Lemma 2: L or, in Algorithm 2,
	// Lemma 3's L + ‖∇ₓf_b‖. A derived L is a true limit for a model with bounded
	// variables; for a Function it rests on the steepest slope seen.
	Lipschitz float64
}

// A Status says why a solve stopped.
type Status int

// The statuses.
const (
	// Optimal means that Bound proves X to be within 10⁻⁷, relatively, of the optimum.
	Optimal Status = iota + 1
	// Converged means that the search ended by itself at a feasible point.
	Converged
	// Stalled means that x stopped short of a feasible binary point. X may still hold a rounding of it.
	Stalled
	// Infeasible means that there is proved to be no feasible point.
	Infeasible
	// Unbounded means that there is a feasible point, and the objective improves without end.
	Unbounded
	// IterationLimit means that Settings.MaxIterations was reached.
	IterationLimit
	// WorkLimit means that the work allowed by Settings.Effort was used up.
	WorkLimit
	// Canceled means that the context ended.
	Canceled
)

func (s Status) String() string {
	if s < Optimal || s > Canceled {
		return "unknown"
	}
	return [...]string{"optimal", "converged", "stalled", "infeasible", "unbounded", "iteration-limit", "work-limit", "canceled"}[s-Optimal]
}
