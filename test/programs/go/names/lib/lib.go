package lib

func Id[T any](x T) T { return x }

func Sum(a int) int { return a + twice(a) }

func twice(a int) int { return 2 * a }

func Unused[T any](x T) T { return x }

// Only this package instantiates first.
func first[T any](all []T) T { return all[0] }

func Initial(s string) byte { return first([]byte(s)) }
