// Sorting, searching and hashing in buffers, with loops of every kind.
module {
  func.func private @swap(%data: memref<?xi32>, %i: index, %j: index) {
    %a = memref.load %data[%i] : memref<?xi32>
    %b = memref.load %data[%j] : memref<?xi32>
    memref.store %b, %data[%i] : memref<?xi32>
    memref.store %a, %data[%j] : memref<?xi32>
    return
  }

  func.func @selection_sort(%data: memref<?xi32>) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %n = memref.dim %data, %c0 : memref<?xi32>
    scf.for %i = %c0 to %n step %c1 {
      %first = memref.load %data[%i] : memref<?xi32>
      %from = arith.addi %i, %c1 : index
      %end = memref.dim %data, %c0 : memref<?xi32>
      %best:2 = scf.for %j = %from to %end step %c1 iter_args(%at = %i, %least = %first) -> (index, i32) {
        %v = memref.load %data[%j] : memref<?xi32>
        %less = arith.cmpi slt, %v, %least : i32
        %where = arith.select %less, %j, %at : index
        %again = arith.cmpi slt, %v, %least : i32
        %what = arith.select %again, %v, %least : i32
        scf.yield %where, %what : index, i32
      }
      %moved = arith.cmpi ne, %best#0, %i : index
      scf.if %moved {
        func.call @swap(%data, %i, %best#0) : (memref<?xi32>, index, index) -> ()
      }
    }
    return
  }

  func.func @lower_bound(%data: memref<?xi32>, %key: i32) -> index {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %c2 = arith.constant 2 : index
    %n = memref.dim %data, %c0 : memref<?xi32>
    %r:2 = scf.while (%low = %c0, %high = %n) : (index, index) -> (index, index) {
      %open = arith.cmpi ult, %low, %high : index
      scf.condition(%open) %low, %high : index, index
    } do {
    ^bb0(%low: index, %high: index):
      %width = arith.subi %high, %low : index
      %half = arith.floordivsi %width, %c2 : index
      %middle = arith.addi %low, %half : index
      %v = memref.load %data[%middle] : memref<?xi32>
      %before = arith.cmpi slt, %v, %key : i32
      %next:2 = scf.if %before -> (index, index) {
        %past = arith.addi %middle, %c1 : index
        scf.yield %past, %high : index, index
      } else {
        scf.yield %low, %middle : index, index
      }
      scf.yield %next#0, %next#1 : index, index
    }
    return %r#0 : index
  }

  func.func @histogram(%bytes: memref<64xi8>, %counts: memref<16xi32>, %seed: i32) -> i32 {
    %zero = arith.constant 0 : i32
    affine.for %i = 0 to 16 {
      affine.store %zero, %counts[%i] : memref<16xi32>
    }
    %hash = affine.for %i = 0 to 64 iter_args(%h = %seed) -> i32 {
      %one = arith.constant 1 : i32
      %mask = arith.constant 15 : i32
      %prime = arith.constant 16777619 : i32
      %salt = arith.xori %seed, %prime : i32
      %byte = affine.load %bytes[%i] : memref<64xi8>
      %wide = arith.extui %byte : i8 to i32
      %mixed = arith.xori %h, %wide : i32
      %scaled = arith.muli %mixed, %prime : i32
      %salted = arith.addi %scaled, %salt : i32
      %bits = arith.andi %salted, %mask : i32
      %slot = arith.index_cast %bits : i32 to index
      %old = memref.load %counts[%slot] : memref<16xi32>
      %new = arith.addi %old, %one : i32
      memref.store %new, %counts[%slot] : memref<16xi32>
      affine.yield %salted : i32
    }
    return %hash : i32
  }
}
