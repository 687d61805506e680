define i32 @0(i32 %x) minsize {
  %a = add i32 %x, 1001
  ret i32 %a
}
@keep = global [3 x i32 (i32)*] [i32 (i32)* @0, i32 (i32)* @1, i32 (i32)* @2]
define i32 @named(i32 %x) minsize {
  %a = add i32 %x, 2040
  ret i32 %a
}
define i32 @1(i32 %x) minsize {
  %a = mul i32 %x, 3003
  %b = call i32 @0(i32 %a)
  ret i32 %b
}
define i32 @2(i32 %x) minsize {
  %a = sub i32 4004, %x
  ret i32 %a
}
