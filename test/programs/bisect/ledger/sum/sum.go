package sum

//go:noinline
func Of(values []int) (total int) {
	for at := range values {
		total += values[at]
	}
	return total
}
