; Shifts by 40, which gives poison, but which x86 takes for a shift by 8. One pass finds the constant, and a later one folds.
target triple = "x86_64-pc-linux-gnu"
@bits = global i32 10752

define i32 @main() {
  %slot = alloca i32
  store i32 20, ptr %slot
  %half = load i32, ptr %slot
  %amount = add i32 %half, 20
  %bits = load volatile i32, ptr @bits
  %status = lshr i32 %bits, %amount
  ret i32 %status
}
