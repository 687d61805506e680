// The arguments of @last are one buffer, which affine-scalrep takes to be two. @main returns 2, and after that pass 1.
func.func @twice(%x: i32) -> i32 {
  %a = arith.addi %x, %x : i32
  %b = arith.addi %x, %x : i32
  %r = arith.subi %a, %b : i32
  return %r : i32
}
func.func @last(%a: memref<1xi32>, %b: memref<1xi32>) -> i32 {
  %one = arith.constant 1 : i32
  %two = arith.constant 2 : i32
  affine.store %one, %a[0] : memref<1xi32>
  affine.store %two, %b[0] : memref<1xi32>
  %r = affine.load %a[0] : memref<1xi32>
  return %r : i32
}
func.func @main() -> i32 {
  %m = memref.alloca() : memref<1xi32>
  %l = func.call @last(%m, %m) : (memref<1xi32>, memref<1xi32>) -> i32
  %z = func.call @twice(%l) : (i32) -> i32
  %r = arith.addi %l, %z : i32
  return %r : i32
}
