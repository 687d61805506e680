package lib

func helper[T any](x T) T { return x }

var _ = helper(1)
