// Regions that print their operations with no dialect, beside operations that go on over several lines.
emitc.func @statements(%a: i32, %c: i1, %n: !emitc.size_t) {
  %v = "emitc.variable"() <{value = #emitc.opaque<"">}> : () -> !emitc.lvalue<i32>
  emitc.if %c {
    emitc.assign %a : i32 to %v : <i32>
  } else {
    emitc.verbatim "one();"
    emitc.call_opaque "two"() {args = [0 : i32]} : () -> ()
  }
  emitc.for %i = %n to %n step %n : !emitc.size_t {
    %x = emitc.load %v : <i32>
    emitc.switch %x : i32
    case 1 {
      emitc.verbatim "three();"
      emitc.if %c {
        emitc.assign %x : i32 to %v : <i32>
      }
      emitc.yield
    }
    default {
      emitc.verbatim "four();"
    }
    emitc.do {
      emitc.verbatim "five();"
    } while {
      %e = emitc.expression %a : (i32) -> i1 {
        %t = emitc.cmp lt, %a, %a : (i32, i32) -> i1
        emitc.yield %t : i1
      }
      emitc.yield %e : i1
    }
    emitc.switch %x : i32
    default {
      emitc.verbatim "six();"
    }
  }
  emitc.return
}
emitc.func @mixed(%c: i1) {
  %k = arith.constant 0 : index
  %m = memref.alloc() : memref<4xf32>
  scf.index_switch %k
  case 0 {
    scf.yield
  }
  default {
    scf.yield
  }
  emitc.if %c {
    linalg.map ins(%m : memref<4xf32>) outs(%m : memref<4xf32>) (%x: f32, %o: f32) {
      %y = arith.addf %x, %x : f32
      %z = arith.mulf %y, %x : f32
      linalg.yield %z : f32
    }
    emitc.if %c {
      emitc.verbatim "one();"
    }
  }
  emitc.return
}
pdl.pattern @rooted : benefit(1) {
  %o = pdl.operation "x.one"
  pdl.rewrite %o {
    pdl.erase %o
  }
}
pdl.pattern @rootless : benefit(1) {
  %o = pdl.operation "x.two"
  pdl.rewrite {
    pdl.erase %o
  }
}
func.func @solved() {
  smt.solver() : () -> () {
    %t = smt.constant true
    smt.assert %t
    smt.check sat {
    } unknown {
    } unsat {
    }
  }
  return
}
