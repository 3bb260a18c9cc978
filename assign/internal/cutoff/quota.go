package cutoff

import "math"

// A quota is C2 in the market: a RAT's seats, whose price each of its users pays on top.
// Its value is 0 where they cannot run out.
type quota struct {
	users, seats, value float64
	// stay is for the RAT's users, and join for those of the other.
	stay, join float64
}

func (q *quota) fill() float64 { return q.users / max(q.seats*seatsUsed, 0.1) }

func (k *Market) repriceQuota(q *quota) {
	if q.value == 0 {
		return
	}
	q.stay = q.value / max(q.seats, 1) * k.surge(q.fill())
	if q.join = q.stay; k.stage.wall > 0 && q.users >= q.seats {
		q.stay, q.join = q.stay*(1+min(q.users-q.seats, 1)*k.stage.wall), math.MaxFloat64
	}
}

func (k *Market) quotaStrain() (strain float64) {
	for _, q := range k.quotas {
		strain += q.value * q.fill() * k.surge(q.fill())
	}
	return strain
}

// toll returns what a user pays for going from one cell to another, as they differ in RAT.
func (k *Market) toll(from, to int32) float64 {
	if left, joined := k.offers[from].rat, k.offers[to].rat; left != joined {
		return k.quotas[joined].join - k.quotas[left].stay
	}
	return 0
}
