package loops

func Capped(numbers func(yield func(int) bool), most int) (sum int) {
	for n := range numbers {
		if n > most {
			break
		}
		sum += n
	}
	return
}

func Rotate(x uint64, n int) uint64 { return x<<(n&7) + x/10 }
