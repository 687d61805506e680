; The nuw on the addition is false for the value that is loaded. One pass folds the constants, and a later one the rest.
target triple = "x86_64-pc-linux-gnu"
@bits = global i8 0

define i32 @main() {
  %loaded = load volatile i8, ptr @bits
  %low = and i8 %loaded, 1
  %first = or i8 %low, 96
  %high = or i8 %first, 128
  %sum = add nuw i8 %high, 64
  %wide = zext i8 %sum to i32
  %status = add i32 %wide, 10
  ret i32 %status
}
