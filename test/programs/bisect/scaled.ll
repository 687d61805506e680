; Defined for every input, and exits with 0. LLVM 22.1's x86 back end narrows the multiply wrongly, but only once
; SimplifyCFG has put it in one block with the extension.
target triple = "x86_64-pc-linux-gnu"
@samples = global <8 x i16> splat (i16 -3000)
@scaled = global <8 x i16> zeroinitializer

define i32 @main() {
read:
  %samples = load volatile <8 x i16>, ptr @samples
  %long = sext <8 x i16> %samples to <8 x i64>
  br label %gain
gain:
  %product = mul nsw <8 x i64> %long, splat (i64 20000)
  %high = lshr <8 x i64> %product, splat (i64 18)
  %short = trunc <8 x i64> %high to <8 x i16>
  store volatile <8 x i16> %short, ptr @scaled
  %lane = load volatile i16, ptr @scaled
  %wrong = icmp ne i16 %lane, -229
  %status = zext i1 %wrong to i32
  ret i32 %status
}
