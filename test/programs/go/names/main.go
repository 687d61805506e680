package main

import (
	"strconv"

	"example.com/m/lib"
)

type (
	Count int
	Point struct{ x int }
	Named struct{ Point }
)

func (p *Point) Set()    { p.x = 1 }
func (p Point) Get() int { return p.x }

type Tree[T any] struct{ value T }

func (t *Tree[T]) Get() T { return t.value }

type Box[E any] struct{ e E }

func (b Box[E]) Open() E { return b.e }

func Map[K comparable, V any](m map[K]V) int { return len(m) }

func Pair[K comparable, V any](k K, v V) V { return v }

var keep func()

var getter interface{ Get() int } = Named{}

func init() { keep = nil }

func main() {
	keep = func() { println(lib.Id(Point{}).x, (&Tree[string]{}).Get(), Pair(1, "")) }
	println(Map(map[int]string{}), Map(map[string]Point{}))
	println(Box[Count]{}.Open(), Box[*Point]{}.Open(), strconv.Itoa(lib.Sum(1)))
}
