; Calls, exceptions and what a function's first line may hold. It has opaque pointers, which LLVM 14 needs a flag for.
%pair = type { i32, i32 }
%0 = type { i8, %pair }
%"odd; type" = type <{ i8, i32 }>
$shared = comdat any

declare i32 @personality(...)
declare i32 @work(i32)
declare void @sink(...)
declare void @make(ptr sret(%0), ptr byval(%pair))
declare void @llvm.assume(i1)
declare void @llvm.va_start(ptr)

define linkonce_odr hidden fastcc { i32, i32 } @headed(i32 signext %a, %pair %pair, ptr byval(%0) align 4) unnamed_addr addrspace(0) cold "a;b"="{" section "x}" comdat($shared) align 16 gc "shadow-stack" prefix { i32, i8 } { i32 1, i8 2 } prologue %pair { i32 3, i32 4 } personality ptr @personality {
  %first = extractvalue %pair %pair, 0
  %2 = load %0, ptr %0
  %3 = extractvalue %0 %2, 1, 1
  %4 = insertvalue { i32, i32 } { i32 7, i32 undef }, i32 %3, 1
  %5 = insertvalue { i32, i32 } %4, i32 %first, 0
  ret { i32, i32 } %5
}

define i32 @bundles(i32 %a, ptr %p, ptr %callee, %pair %both) {
  call void @llvm.assume(i1 true) [ "align"(ptr %p, i64 8), "nonnull"(ptr %p) ]
  %r = call i32 @work(i32 %a) [ "deopt"(%pair %both, i32 %a), "100%"() ]
  %s = notail call %pair %callee(i32 %r) nounwind
  %t = tail call %pair (i32, ...) %callee(i32 %r, %pair %s, %"odd; type" zeroinitializer)
  %u = call i32 asm sideeffect "mov %eax, $0 ; \22%a\22 }", "=r,r"(i32 %a)
  call void (...) @sink(%pair %t, i32 %u, [2 x %pair] zeroinitializer)
  ret i32 %u
}

define void @forwards(ptr %to, ...) {
  musttail call void (ptr, ...) %to(ptr %to, ...)
  ret void
}

define %pair @varying(ptr %list) {
  %pair = va_arg ptr %list, %pair
  ret %pair %pair
}

define i32 @lands(i32 %a) personality ptr @personality {
entry:
  %r = invoke i32 @work(i32 %a) [ "deopt"(i32 %a) ]
          to label %fine unwind label %pad
fine:
  ret i32 %r
pad:
  %caught = landingpad %pair
          cleanup
          catch ptr @work
          filter [1 x ptr] [ptr @sink]
          catch ptr null
  resume %pair %caught
}

define void @funclets(ptr %object) personality ptr @personality {
entry:
  invoke void (...) @sink() to label %done unwind label %dispatch
dispatch:
  %switch = catchswitch within none [label %first, label %second] unwind label %clean
first:
  %one = catchpad within %switch [ptr null, i32 64, ptr %object]
  invoke void (...) @sink() [ "funclet"(token %one) ] to label %leave unwind label %inner
inner:
  %nested = cleanuppad within %one []
  cleanupret from %nested unwind label %clean
leave:
  catchret from %one to label %done
second:
  %two = catchpad within %switch []
  catchret from %two to label %done
clean:
  %pad = cleanuppad within none []
  cleanupret from %pad unwind to caller
done:
  ret void
}
