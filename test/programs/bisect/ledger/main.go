package main

import (
	"example.test/ledger/span"
	"example.test/ledger/sum"
)

func main() {
	if sum.Of([]int{1, 2}) != 3 || span.Kind(span.Forged()) != "forged" {
		panic("wrong")
	}
}
