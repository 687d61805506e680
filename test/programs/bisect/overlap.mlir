// The arguments of @last are one buffer, and affine-loop-invariant-code-motion takes them to be two. It hoists the load,
// and @main then returns 1 in place of 2.
func.func @twice(%x: i32) -> i32 {
  %a = arith.addi %x, %x : i32
  %b = arith.addi %x, %x : i32
  %r = arith.subi %a, %b : i32
  return %r : i32
}
func.func @last(%a: memref<1xi32>, %b: memref<1xi32>) -> i32 {
  %zero = arith.constant 0 : i32
  %r = affine.for %i = 0 to 2 iter_args(%before = %zero) -> i32 {
    %seen = affine.load %b[0] : memref<1xi32>
    %next = arith.addi %seen, %before : i32
    %more = arith.addi %next, %seen : i32
    affine.store %more, %a[0] : memref<1xi32>
    affine.yield %seen : i32
  }
  return %r : i32
}
func.func @main() -> i32 {
  %m = memref.alloca() : memref<1xi32>
  %one = arith.constant 1 : i32
  affine.store %one, %m[0] : memref<1xi32>
  %l = func.call @last(%m, %m) : (memref<1xi32>, memref<1xi32>) -> i32
  %z = func.call @twice(%l) : (i32) -> i32
  %r = arith.addi %l, %z : i32
  return %r : i32
}
