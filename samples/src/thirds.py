from numba import njit

VERBOSE = False


@njit
def thirds(n):
    total = 0
    while n > 0:
        if VERBOSE:
            print(n)
        total += n
        n -= 3
    return total


print("sum:", thirds(10))
