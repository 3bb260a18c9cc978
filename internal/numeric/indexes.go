package numeric

// Spread returns at most most indexes below count, evenly spread from first to last.
func Spread(count, most int) []int {
	indexes := make([]int, min(count, most))
	for i := 1; i < len(indexes); i++ {
		indexes[i] = (i*(count-1) + (len(indexes)-1)/2) / (len(indexes) - 1)
	}
	return indexes
}

// UpTo returns 0, 1 and so on, count numbers in all.
func UpTo(count int) []int { return Spread(count, count) }
