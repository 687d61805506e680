"""Compiles and calls the kinds of function that the arguments name."""
import sys

import numpy as np
from numba import jit, njit, objmode, prange


@njit
def twice(x):
    return x + x


@njit
def depth(x, again):
    if again:
        return depth(1.5, False) + 1
    return x * 1.0


@njit
def guarded(value, index):
    try:
        if index < 0:
            raise ValueError("value = index\nlabel 4:")
        value = value // index
    except Exception:
        index = 0
    if index > 9:
        raise IndexError("too large")
    return value + index


@njit
def counted(n):
    for i in range(n):
        if i % 2:
            last = i
        yield i
    yield last


WEIGHTS = np.arange(6.0).reshape(2, 3)


@njit
def scaled(a, shape):
    b = a * 2 + WEIGHTS[0]
    b[shape] = a.shape[0]
    return b


@njit(parallel=True)
def total(a):
    s = 0.0
    for i in prange(a.shape[0]):
        if a[i] > 0:
            s += a[i]
    return s


@njit(inline="always")
def capped(x):
    if x > 2:
        x = 2
    return x


@njit
def lifted(n):
    with objmode(digits="intp"):
        digits = len(str(n))
    return capped(digits)


@jit(forceobj=True)
def boxed(n):
    box, s = object(), 0
    for i in range(n):
        s += i
    return s, box


KINDS = {
    "with": lambda: lifted(100),
    "objects": lambda: boxed(3),
    "signatures": lambda: (twice(1), twice(1j)),
    "recursion": lambda: depth(1, True),
    "exceptions": lambda: guarded(7, 2),
    "generators": lambda: list(counted(3)),
    "arrays": lambda: scaled(np.ones(3), 1),
    "prange": lambda: total(np.ones(4)),
}

for kind in sys.argv[1:]:
    print("calling", kind)
    print("    result =", KINDS[kind](), [])
