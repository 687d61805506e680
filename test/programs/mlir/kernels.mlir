// Globals, branches with operands, a switch, and kernels that are outlined into GPU modules.
module attributes {gpu.container_module} {
  memref.global "private" constant @weights : memref<4xi32> = dense<[1, 3, 5, 7]>
  memref.global @calls : memref<i32> = dense<0>
  memref.global "private" @unused : memref<2xf32> = uninitialized

  gpu.module @library {
    gpu.func @fill(%out: memref<128xf32>, %value: f32) kernel {
      %t = gpu.thread_id x
      %same = gpu.thread_id x
      %one = arith.constant 1.0 : f32
      %scaled = arith.mulf %value, %one : f32
      %old = memref.load %out[%same] : memref<128xf32>
      %new = arith.addf %old, %scaled : f32
      memref.store %new, %out[%t] : memref<128xf32>
      gpu.return
    }
  }

  func.func @classify(%kind: i32, %x: i32) -> i32 {
    %c0 = arith.constant 0 : index
    %c2 = arith.constant 2 : index
    %one = arith.constant 1 : i32
    %true = arith.constant true
    %slot = memref.alloca() : memref<i32>
    memref.store %x, %slot[] : memref<i32>
    %table = memref.get_global @weights : memref<4xi32>
    cf.switch %kind : i32, [
      default: ^done(%x : i32),
      0: ^weigh(%c0 : index),
      1: ^weigh(%c2 : index),
      5: ^count
    ]
  ^weigh(%at: index):
    %w = memref.load %table[%at] : memref<4xi32>
    %p = arith.muli %w, %x : i32
    memref.store %p, %slot[] : memref<i32>
    cf.cond_br %true, ^done(%w : i32), ^count
  ^count:
    %counter = memref.get_global @calls : memref<i32>
    %n = memref.load %counter[] : memref<i32>
    %m = arith.addi %n, %one : i32
    memref.store %m, %counter[] : memref<i32>
    %small = arith.cmpi slt, %m, %x : i32
    cf.cond_br %small, ^count, ^done(%m : i32)
  ^done(%r: i32):
    %kept = memref.load %slot[] : memref<i32>
    %sum = arith.addi %r, %kept : i32
    return %sum : i32
  }

  func.func @scale(%data: memref<128xf32>, %factor: f32, %limit: index) {
    %c1 = arith.constant 1 : index
    %c4 = arith.constant 4 : index
    %c32 = arith.constant 32 : index
    %c128 = arith.muli %c4, %c32 : index
    gpu.launch_func @library::@fill blocks in (%c1, %c1, %c1) threads in (%c128, %c1, %c1)
        args(%data : memref<128xf32>, %factor : f32)
    gpu.launch blocks(%bx, %by, %bz) in (%gx = %c4, %gy = %c1, %gz = %c1)
               threads(%tx, %ty, %tz) in (%sx = %c32, %sy = %c1, %sz = %c1) {
      %base = arith.muli %bx, %c32 : index
      %at = arith.addi %base, %tx : index
      %inside = arith.cmpi ult, %at, %limit : index
      scf.if %inside {
        %v = memref.load %data[%at] : memref<128xf32>
        %root = math.sqrt %v : f32
        %p = arith.mulf %root, %factor : f32
        memref.store %p, %data[%at] : memref<128xf32>
      }
      gpu.terminator
    }
    return
  }
}
