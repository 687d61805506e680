; loop-deletion can remove `first` only once indvars has computed its result. It can remove `second` at once.
define i32 @f() {
entry:
  br label %first
first:
  %i = phi i32 [ 0, %entry ], [ %i.next, %first ]
  %i.next = add i32 %i, 1
  %more = icmp ult i32 %i.next, 10
  br i1 %more, label %first, label %between
between:
  %result = phi i32 [ %i.next, %first ]
  br label %second
second:
  %j = phi i32 [ 0, %between ], [ %j.next, %second ]
  %j.next = add i32 %j, 1
  %again = icmp ult i32 %j.next, 20
  br i1 %again, label %second, label %done
done:
  ret i32 %result
}
