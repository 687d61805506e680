package main

//go:noinline
func sum(numbers []int) int {
	total := 0
	for _, n := range numbers {
		if n > 0 {
			total += n
		}
	}
	return total
}

func main() { println(sum([]int{1, -2, 3})) }
