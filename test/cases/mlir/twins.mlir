// Two GPU modules that each hold a @kern, a quoted name, a declaration, and a resource.
#flip = affine_map<(i) -> (7 - i)>
module attributes {gpu.container_module} {
  memref.global "private" constant @table : memref<2xi32> = dense_resource<blob>
  memref.global "private" @unused : memref<2xf32> = uninitialized
  func.func private @outside(i32) -> i32

  gpu.module @left {
    gpu.func @kern(%out: memref<8xf32>, %x: f32) kernel {
      %t = gpu.thread_id x
      %a = arith.addf %x, %x : f32
      %b = arith.addf %x, %x : f32
      %c = arith.mulf %a, %b : f32
      memref.store %c, %out[%t] : memref<8xf32>
      gpu.return
    }
  }

  gpu.module @right {
    gpu.func @kern(%out: memref<8xi32>, %x: i32) kernel {
      %t = gpu.thread_id y
      %zero = arith.constant 0 : i32
      %a = arith.addi %x, %zero : i32
      %at = affine.apply #flip(%t)
      memref.store %a, %out[%at] : memref<8xi32>
      gpu.return
    }
  }

  func.func @"odd name {%0}"(%x: i32) -> i32 {
    %one = arith.constant 1 : i32
    %a = arith.muli %x, %one : i32
    %table = memref.get_global @table : memref<2xi32>
    %b = func.call @outside(%a) : (i32) -> i32
    return %b : i32
  }
}

{-#
  dialect_resources: {
    builtin: {
      blob: "0x040000000100000002000000"
    }
  }
#-}
