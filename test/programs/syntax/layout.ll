; Layouts that LLVM reads and never prints.
%pair = type { i32, i32 }
declare i32 @work(i32)
declare void @rest()
declare i32 @personality(...)

define i32 @one_line(i32 %a) { entry: %b = add i32 %a, 1 br label %next next: ret i32 %b }

define i32 @tight(i32%a,%pair%p,i1%c){
%b=add i32%a,%a
%d=extractvalue%pair%p,0
br i1%c,label%yes,label%no
yes:br label%no
no:%r=phi i32[%b,%0],[%d,%yes]
ret i32%r
}

define   i32
@loose (  i32   %a ,   ; the first
          i1 %c )
    nounwind
{
	%b   =	call i32 @work ( i32   %a )   ; a call
	%d =
	  add i32 %b ,
	          %a
	%e = select i1 %c
	   , i32 %d
	   ; a comment inside
	   , i32 %b
	switch i32 %e , label %out
	[
	  i32 1 , label %other
	]
  other:
	br
	  label %out
  out:	%r = phi i32 [ %e , %0 ] ,
	             [ %d , %other ]
	ret
	  i32 %r
}

define i32 @unnamed(i32, i1) {
  add i32 %0, 1
  call void @rest()
  call i32 @work(i32 %3)
  br i1 %1, label %5, label %7
  mul i32 %4, %3
  br label %7
  phi i32 [ %4, %2 ], [ %6, %5 ]
  ret i32 %8
}

define void @dead_block() {
  ret void

  unreachable
}

define i32 @invokes(i32 %a) personality i32 (...)* @personality {
  %r = invoke i32 @work(i32 %a)
    to label %fine
    unwind label %pad
fine: ret i32 %r
pad: %caught = landingpad %pair cleanup resume %pair %caught
}
