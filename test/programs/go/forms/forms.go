// Package forms imports nothing, so that it compiles for any target without the runtime.
package forms

type Record struct {
	Count  int
	Name   string `json:"name"`
	Scores [2]float64
}

func Jump(x int, s string) int {
	switch x {
	case 0:
		return 5
	case 1:
		x *= 7
	case 2, 3:
		x += len(s)
	case 4:
		x = scaled(x)
	case 5:
		x--
	case 6:
		panic(s)
	case 7:
		x /= len(s)
	case 8:
		x <<= 3
	case 9:
		x = int(s[x])
	}
	switch s {
	case "a} v1 (", "bb", "ccc":
		x++
	}
	return x
}

func (r *Record) Guarded(c chan Record, e any) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = p.(error)
		}
	}()
	select {
	case *r = <-c:
	case c <- Record{Name: "é"}:
	default:
	}
	switch v := e.(type) {
	case int:
		r.Scores[v&1] = float64(uint64(v)) / 3
	case Record:
		*r = v
	case interface{ Close() error }:
		defer v.Close()
	}
	var table [40]int64
	table[r.Count] = 1
	other := table
	r.Count = int(other[scaled(r.Count)] >> 33)
	return
}

func Largest[T int | float64](all []T) (best T) {
	for _, each := range all {
		if each > best {
			best = each
		}
	}
	return
}

var Best = Largest([]float64{1})
