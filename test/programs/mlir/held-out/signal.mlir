// Floating point: complex numbers, a parallel filter, vectors and a softmax on tensors.
#each = affine_map<(i) -> (i)>
#all = affine_map<(i) -> ()>
module {
  func.func @escape(%re: f32, %im: f32, %limit: i32) -> i32 {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %four = arith.constant 4.0 : f32
    %c = complex.create %re, %im : complex<f32>
    %r:2 = scf.while (%z = %c, %n = %zero) : (complex<f32>, i32) -> (complex<f32>, i32) {
      %x = complex.re %z : complex<f32>
      %y = complex.im %z : complex<f32>
      %xx = arith.mulf %x, %x : f32
      %norm = math.fma %y, %y, %xx : f32
      %near = arith.cmpf olt, %norm, %four : f32
      %early = arith.cmpi slt, %n, %limit : i32
      %more = arith.andi %near, %early : i1
      scf.condition(%more) %z, %n : complex<f32>, i32
    } do {
    ^bb0(%z: complex<f32>, %n: i32):
      %square = complex.mul %z, %z : complex<f32>
      %next = complex.add %square, %c : complex<f32>
      %counted = arith.addi %n, %one : i32
      scf.yield %next, %counted : complex<f32>, i32
    }
    return %r#1 : i32
  }

  func.func @filter(%in: memref<40xf32>, %taps: memref<8xf32>, %out: memref<32xf32>, %gain: f32) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %c32 = arith.constant 32 : index
    scf.parallel (%i) = (%c0) to (%c32) step (%c1) {
      %weights = vector.load %taps[%c0] : memref<8xf32>, vector<8xf32>
      %window = vector.load %in[%i] : memref<40xf32>, vector<8xf32>
      %products = arith.mulf %window, %weights : vector<8xf32>
      %sum = vector.reduction <add>, %products : vector<8xf32> into f32
      %level = math.sqrt %gain : f32
      %same = math.sqrt %gain : f32
      %scaled = arith.mulf %sum, %level : f32
      %clipped = arith.minimumf %scaled, %same : f32
      memref.store %clipped, %out[%i] : memref<32xf32>
      scf.reduce
    }
    return
  }

  func.func @softmax(%x: tensor<16xf32>) -> tensor<16xf32> {
    %zero = arith.constant 0.0 : f32
    %empty = tensor.empty() : tensor<16xf32>
    %powers = linalg.exp ins(%x : tensor<16xf32>) outs(%empty : tensor<16xf32>) -> tensor<16xf32>
    %cell = tensor.empty() : tensor<f32>
    %start = linalg.fill ins(%zero : f32) outs(%cell : tensor<f32>) -> tensor<f32>
    %total = linalg.generic {indexing_maps = [#each, #all], iterator_types = ["reduction"]}
        ins(%powers : tensor<16xf32>) outs(%start : tensor<f32>) {
    ^bb0(%p: f32, %sum: f32):
      %more = arith.addf %sum, %p : f32
      linalg.yield %more : f32
    } -> tensor<f32>
    %shares = linalg.generic {indexing_maps = [#each, #all, #each], iterator_types = ["parallel"]}
        ins(%powers, %total : tensor<16xf32>, tensor<f32>) outs(%empty : tensor<16xf32>) {
    ^bb0(%p: f32, %sum: f32, %unused: f32):
      %share = arith.divf %p, %sum : f32
      linalg.yield %share : f32
    } -> tensor<16xf32>
    return %shares : tensor<16xf32>
  }
}
