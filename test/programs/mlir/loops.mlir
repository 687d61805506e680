// Affine loops that are fused, tiled and unrolled, and one on vectors.
#next = affine_map<(i) -> (i + 1)>
#inside = affine_set<(i) : (i - 1 >= 0, 30 - i >= 0)>

module {
  func.func @gemm(%a: memref<16x16xf32>, %b: memref<16x16xf32>, %c: memref<16x16xf32>, %alpha: f32) {
    affine.for %i = 0 to 16 {
      affine.for %j = 0 to 16 {
        affine.for %k = 0 to 16 {
          %twice = arith.addf %alpha, %alpha : f32
          %x = affine.load %a[%i, %k] : memref<16x16xf32>
          %y = affine.load %b[%k, %j] : memref<16x16xf32>
          %old = affine.load %c[%i, %j] : memref<16x16xf32>
          %p = arith.mulf %x, %y : f32
          %q = arith.mulf %p, %twice : f32
          %new = arith.addf %old, %q : f32
          affine.store %new, %c[%i, %j] : memref<16x16xf32>
        }
      }
    }
    return
  }

  func.func @blur(%in: memref<32xf32>, %out: memref<32xf32>) {
    %half = arith.constant 0.5 : f32
    affine.for %i = 0 to 32 {
      affine.if #inside(%i) {
        %after = affine.apply #next(%i)
        %l = affine.load %in[%i - 1] : memref<32xf32>
        %r = affine.load %in[%after] : memref<32xf32>
        %s = arith.addf %l, %r : f32
        %m = arith.mulf %s, %half : f32
        affine.store %m, %out[%i] : memref<32xf32>
      } else {
        %v = affine.load %in[%i] : memref<32xf32>
        affine.store %v, %out[%i] : memref<32xf32>
      }
    }
    return
  }

  func.func @axpy(%x: memref<64xf32>, %y: memref<64xf32>, %a: f32) {
    %scaled = memref.alloca() : memref<64xf32>
    affine.for %i = 0 to 64 {
      %v = affine.load %x[%i] : memref<64xf32>
      %p = arith.mulf %v, %a : f32
      affine.store %p, %scaled[%i] : memref<64xf32>
    }
    affine.for %i = 0 to 64 {
      %p = affine.load %scaled[%i] : memref<64xf32>
      %w = affine.load %y[%i] : memref<64xf32>
      %s = arith.addf %p, %w : f32
      affine.store %s, %y[%i] : memref<64xf32>
    }
    return
  }

  func.func @dot(%x: memref<64xf32>, %y: memref<64xf32>) -> f32 {
    %zero = arith.constant dense<0.0> : vector<8xf32>
    %lanes = affine.for %i = 0 to 64 step 8 iter_args(%acc = %zero) -> vector<8xf32> {
      %u = affine.vector_load %x[%i] : memref<64xf32>, vector<8xf32>
      %v = affine.vector_load %y[%i] : memref<64xf32>, vector<8xf32>
      %sum = vector.fma %u, %v, %acc : vector<8xf32>
      affine.yield %sum : vector<8xf32>
    }
    %total = vector.reduction <add>, %lanes : vector<8xf32> into f32
    return %total : f32
  }
}
