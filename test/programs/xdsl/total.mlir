// Each pass of the tests' pipeline has something of its own to do here.
func.func @total(%a: memref<8xi32>, %k: i32) -> i32 {
  %zero = arith.constant 0 : i32
  %from = arith.constant 0 : index
  %to = arith.constant 8 : index
  %by = arith.constant 1 : index
  %sum = scf.for %i = %from to %to step %by iter_args(%acc = %zero) -> (i32) {
    %x = memref.load %a[%i] : memref<8xi32>
    %square = arith.muli %k, %k : i32
    %again = arith.muli %k, %k : i32
    %weight = arith.addi %square, %again : i32
    %term = arith.muli %x, %weight : i32
    %next = arith.addi %acc, %term : i32
    scf.yield %next : i32
  }
  func.return %sum : i32
}

func.func @five(%n: i32) -> i32 {
  %0 = arith.constant 2 : i32
  %1 = arith.constant 3 : i32
  %2 = arith.addi %0, %1 : i32
  %3 = arith.subi %n, %2 : i32
  func.return %3 : i32
}
