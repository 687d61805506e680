// Structured control flow on integers, with calls that are inlined.
module {
  func.func private @report(i32)

  func.func private @clamp(%x: i32, %low: i32, %high: i32) -> i32 {
    %below = arith.cmpi slt, %x, %low : i32
    %r = scf.if %below -> i32 {
      scf.yield %low : i32
    } else {
      %m = arith.minsi %x, %high : i32
      scf.yield %m : i32
    }
    return %r : i32
  }

  func.func @gcd(%a: i32, %b: i32) -> i32 {
    %zero = arith.constant 0 : i32
    %r:2 = scf.while (%x = %a, %y = %b) : (i32, i32) -> (i32, i32) {
      %more = arith.cmpi ne, %y, %zero : i32
      scf.condition(%more) %x, %y : i32, i32
    } do {
    ^bb0(%x: i32, %y: i32):
      %rest = arith.remui %x, %y : i32
      scf.yield %y, %rest : i32, i32
    }
    return %r#0 : i32
  }

  func.func @collatz(%start: i32) -> (i32, i32) {
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %two = arith.addi %one, %one : i32
    %three = arith.addi %two, %one : i32
    %r:3 = scf.while (%n = %start, %steps = %zero, %peak = %start) : (i32, i32, i32) -> (i32, i32, i32) {
      %more = arith.cmpi sgt, %n, %one : i32
      scf.condition(%more) %n, %steps, %peak : i32, i32, i32
    } do {
    ^bb0(%n: i32, %steps: i32, %peak: i32):
      %bit = arith.andi %n, %one : i32
      %odd = arith.cmpi eq, %bit, %one : i32
      %next = scf.if %odd -> i32 {
        %t = arith.muli %n, %three : i32
        %u = arith.addi %t, %one : i32
        func.call @report(%u) : (i32) -> ()
        scf.yield %u : i32
      } else {
        %h = arith.divui %n, %two : i32
        scf.yield %h : i32
      }
      %counted = arith.addi %steps, %one : i32
      %higher = arith.maxsi %peak, %next : i32
      scf.yield %next, %counted, %higher : i32, i32, i32
    }
    return %r#1, %r#2 : i32, i32
  }

  func.func @interpret(%code: memref<?xi32>, %seed: i32, %scale: i32) -> i32 {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %low = arith.constant -100 : i32
    %high = arith.constant 100 : i32
    %size = memref.dim %code, %c0 : memref<?xi32>
    %result = scf.for %at = %c0 to %size step %c1 iter_args(%acc = %seed) -> i32 {
      %word = memref.load %code[%at] : memref<?xi32>
      %kind = arith.index_cast %word : i32 to index
      %square = arith.muli %scale, %scale : i32
      %next = scf.index_switch %kind -> i32
      case 0 {
        %v = arith.addi %acc, %square : i32
        scf.yield %v : i32
      }
      case 1 {
        %again = arith.muli %scale, %scale : i32
        %v = arith.subi %acc, %again : i32
        scf.yield %v : i32
      }
      case 7 {
        %v = func.call @gcd(%acc, %scale) : (i32, i32) -> i32
        scf.yield %v : i32
      }
      default {
        func.call @report(%word) : (i32) -> ()
        scf.yield %acc : i32
      }
      %kept = func.call @clamp(%next, %low, %high) : (i32, i32, i32) -> i32
      scf.yield %kept : i32
    }
    return %result : i32
  }
}
