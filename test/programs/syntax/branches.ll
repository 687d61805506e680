; A loop, a jump table and a call: what gives each target's branches, and block operands that are none.
declare i32 @work(i32)

define i32 @f(i32 %which, ptr %p, i32 %n) {
entry:
  %any = icmp sgt i32 %n, 0
  br i1 %any, label %loop, label %choose
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ]
  store volatile i32 %i, ptr %p
  %next = add nsw i32 %i, 1
  %again = icmp slt i32 %next, %n
  br i1 %again, label %loop, label %choose
choose:
  switch i32 %which, label %done [
    i32 0, label %a
    i32 1, label %b
    i32 2, label %c
    i32 3, label %d
    i32 4, label %e
  ]
a:
  %called = call i32 @work(i32 %n)
  br label %done
b:
  %loaded = load volatile i32, ptr %p
  br label %done
c:
  store volatile i32 7, ptr %p
  br label %done
d:
  store volatile i32 %n, ptr %p
  ret i32 9
e:
  %last = tail call i32 @work(i32 3)
  ret i32 %last
done:
  %r = phi i32 [ %called, %a ], [ %loaded, %b ], [ 1, %c ], [ %which, %choose ]
  ret i32 %r
}
