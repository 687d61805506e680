// The weights are an expression of constants, which IREE compiles and runs in the middle of the compile.
func.func @scale(%x: tensor<4xf32>) -> tensor<4xf32> {
  %raw = arith.constant dense<[[1.0, 2.0], [3.0, 4.0], [5.0, 6.0], [7.0, 8.0]]> : tensor<4x2xf32>
  %zero = arith.constant dense<0.0> : tensor<4xf32>
  %weights = linalg.reduce { arith.addf } ins(%raw : tensor<4x2xf32>) outs(%zero : tensor<4xf32>) dimensions = [1]
  %y = arith.mulf %x, %weights : tensor<4xf32>
  return %y : tensor<4xf32>
}
