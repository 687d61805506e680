package forms

// The lines of this function have no code in forms.go.
func scaled(x int) int { return x*x + 77 }
