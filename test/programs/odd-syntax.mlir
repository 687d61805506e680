// Operations whose syntax is unlike the rest: several regions, arguments in the first line, text over several lines.
func.func private @ext(i32) -> i32
func.func @f(%a: i32 {foo.bar = "x}%a"}, %m: memref<8xf32>, %t: tensor<8xf32>, %n: index) -> i32 attributes {a.b = {c = 1}} {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %z = arith.constant -1 : i32
  %r:2 = scf.while (%x = %a, %y = %z) : (i32, i32) -> (i32, i32) {
    %c = arith.cmpi slt, %x, %y : i32
    scf.condition(%c) %x, %y : i32, i32
  } do {
  ^bb0(%p: i32, %q: i32):
    %k = func.call @ext(%p) : (i32) -> i32
    scf.yield %k, %q : i32, i32
  }
  %u = linalg.map ins(%t : tensor<8xf32>) outs(%t : tensor<8xf32>) (%in: f32, %o: f32) {
    %e = math.exp %in : f32
    %e2 = math.exp %e : f32
    linalg.yield %e2 : f32
  }
  scf.index_switch %n
  case 2 { scf.yield }
  default { %l = memref.load %m[%c0] : memref<8xf32> }
  affine.if affine_set<(d0) : (d0 - 1 >= 0)>(%n) { } else { %l = memref.load %m[%c0] : memref<8xf32> }
  %pr = scf.parallel (%i) = (%c0) to (%n) step (%c1) init (%z) -> i32 {
    scf.reduce(%a : i32) { ^bb0(%l: i32, %rr: i32): %s = arith.addi %l, %rr : i32
     scf.reduce.return %s : i32 }
  }
  gpu.launch blocks(%bx, %by, %bz) in (%g1 = %c1, %g2 = %c1, %g3 = %c1) threads(%tx, %ty, %tz) in (%b1 = %c1, %b2 = %c1, %b3 = %c1) { gpu.terminator }
  %b, %off, %sz, %st = memref.extract_strided_metadata %m : memref<8xf32> -> memref<f32>, index, index, index
  "foo.bar"() ({}, {^bb0: "foo.x"() : () -> ()}) {x = 1} : () -> ()
  cf.switch %a : i32, [default: ^bb1(%a : i32), 4: ^bb1(%z : i32)]
^bb1(%v: i32):
  return %v : i32
}
