// Two dense layers and a softmax. The weights are variables, so they have initializers.
util.global private mutable @hidden_weights = dense<0.25> : tensor<16x32xf32>
util.global private mutable @output_weights = dense<0.5> : tensor<32x8xf32>

func.func private @rectify(%x: tensor<4x32xf32>) -> tensor<4x32xf32> {
  %zero = arith.constant dense<0.0> : tensor<4x32xf32>
  %y = arith.maximumf %x, %zero : tensor<4x32xf32>
  return %y : tensor<4x32xf32>
}

func.func @predict(%input: tensor<4x16xf32>) -> tensor<4x8xf32> {
  %w1 = util.global.load @hidden_weights : tensor<16x32xf32>
  %w2 = util.global.load @output_weights : tensor<32x8xf32>
  %z1 = arith.constant dense<0.0> : tensor<4x32xf32>
  %sums = linalg.matmul ins(%input, %w1 : tensor<4x16xf32>, tensor<16x32xf32>) outs(%z1 : tensor<4x32xf32>) -> tensor<4x32xf32>
  %hidden = call @rectify(%sums) : (tensor<4x32xf32>) -> tensor<4x32xf32>
  %z2 = arith.constant dense<0.0> : tensor<4x8xf32>
  %scores = linalg.matmul ins(%hidden, %w2 : tensor<4x32xf32>, tensor<32x8xf32>) outs(%z2 : tensor<4x8xf32>) -> tensor<4x8xf32>
  %room = tensor.empty() : tensor<4x8xf32>
  %odds = linalg.softmax dimension(1) ins(%scores : tensor<4x8xf32>) outs(%room : tensor<4x8xf32>) -> tensor<4x8xf32>
  return %odds : tensor<4x8xf32>
}

func.func @decay(%rate: tensor<32x8xf32>) {
  %old = util.global.load @output_weights : tensor<32x8xf32>
  %new = arith.mulf %old, %rate : tensor<32x8xf32>
  util.global.store %new, @output_weights : tensor<32x8xf32>
  return
}
