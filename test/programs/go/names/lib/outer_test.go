package lib_test

import "example.com/m/lib"

func outer() int { return lib.Sum(1) }
