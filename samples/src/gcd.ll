define i32 @gcd(i32 %a, i32 %b) nounwind {
entry:
  %trivial = icmp eq i32 %b, 0
  br i1 %trivial, label %done, label %loop

loop:
  %x = phi i32 [ %a, %entry ], [ %y, %loop ]
  %y = phi i32 [ %b, %entry ], [ %rest, %loop ]
  %rest = urem i32 %x, %y
  %over = icmp eq i32 %rest, 0
  br i1 %over, label %done, label %loop

done:
  %result = phi i32 [ %a, %entry ], [ %y, %loop ]
  ret i32 %result
}
