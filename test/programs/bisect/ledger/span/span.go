package span

import "unsafe"

type header struct {
	data     *int
	len, cap int
}

// Forged has a negative length, which the compiler takes to be impossible.
//
//go:noinline
func Forged() []int {
	h := &header{new(int), -3, 1}
	return *(*[]int)(unsafe.Pointer(h))
}

//go:noinline
func Kind(values []int) string {
	if len(values) < -1 {
		return "forged"
	}
	return "plain"
}

// Unused is changed by the same pass, but is not linked into the program.
func Unused(values []int) int {
	if len(values) > 4 {
		return values[2]
	}
	return 0
}
