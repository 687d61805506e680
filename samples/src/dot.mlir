// A dot product of two vectors, each element clamped at zero.
func.func private @relu(%x: f32) -> f32 {
  %zero = arith.constant 0.0 : f32
  %r = arith.maximumf %x, %zero : f32
  return %r : f32
}

func.func @dot(%a: memref<8xf32>, %b: memref<8xf32>, %scale: f32) -> f32 {
  %zero = arith.constant 0.0 : f32
  %sum = affine.for %i = 0 to 8 iter_args(%acc = %zero) -> f32 {
    %x = affine.load %a[%i] : memref<8xf32>
    %y = affine.load %b[7 - %i] : memref<8xf32>
    %square = arith.mulf %scale, %scale : f32
    %product = arith.mulf %x, %y : f32
    %clamped = func.call @relu(%product) : (f32) -> f32
    %again = arith.mulf %scale, %scale : f32
    %weight = arith.addf %square, %again : f32
    %term = arith.mulf %clamped, %weight : f32
    %next = arith.addf %acc, %term : f32
    affine.yield %next : f32
  }
  return %sum : f32
}
