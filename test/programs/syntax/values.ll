; Constants, memory and names. It has opaque pointers, which LLVM 14 needs a flag for.
%cell = type { i32, [2 x i16] }
@table = global [4 x %cell] zeroinitializer
@"a \22b\22" = addrspace(3) global i32 undef
@0 = global i8 0

define <4 x i32> @vectors(<4 x i32> %v, i32 %x, <vscale x 2 x i64> %wide, <2 x ptr> %places, i1 %c) {
entry:
  %sum = add nuw nsw <4 x i32> <i32 1, i32 2, i32 undef, i32 poison>, %v
  %put = insertelement <4 x i32> %sum, i32 %x, i64 0
  %twice = shl <vscale x 2 x i64> %wide, %wide
  %fields = getelementptr %cell, <2 x ptr> %places, i64 1, i32 0
  %null = icmp eq <2 x ptr> <ptr null, ptr null>, %fields
  %real = fadd fast double 0x7FF0000000000000, -1.5e+10
  %long = fadd x86_fp80 0xK3FFF8000000000000000, 0xK3FFF8000000000000000
  br i1 %c, label %more, label %join
more:
  %mixed = shufflevector <4 x i32> %put, <4 x i32> %v, <4 x i32> <i32 0, i32 5, i32 2, i32 7>
  br label %join
join:
  %r = phi <4 x i32> [ <i32 1, i32 2, i32 3, i32 4>, %entry ], [ %mixed, %more ]
  %cells = phi [1 x %cell] [ [%cell { i32 1, [2 x i16] [i16 2, i16 3] }], %entry ], [ zeroinitializer, %more ]
  %text = phi [3 x i8] [ c"%a;", %entry ], [ c"]\22,", %more ]
  %place = phi ptr [ getelementptr (%cell, ptr @table, i64 1), %entry ], [ @0, %more ]
  ret <4 x i32> %r
}

define i64 @expressions(i64 %x, ptr %cell) {
  %a = add i64 ptrtoint (ptr getelementptr inbounds ([4 x %cell], ptr @table, i64 0, i64 2) to i64), %x
  %b = xor i64 %a, sub (i64 ptrtoint (ptr @0 to i64), i64 ptrtoint (ptr @table to i64))
  store i64 %b, ptr addrspacecast (ptr addrspace(3) @"a \22b\22" to ptr)
  %far = addrspacecast ptr %cell to ptr addrspace(1)
  %many = alloca %cell, i64 %x, align 8
  %whole = load volatile %cell, ptr addrspace(1) %far
  %still = freeze %cell %whole
  %either = select i1 true, %cell %still, %cell %whole
  store %cell %either, ptr %many
  ret i64 %b
}

define i32 @atomics(ptr %p, i32 %x, float %f) {
  %a = load atomic volatile i32, ptr %p syncscope("one; as") acquire, align 4
  store atomic i32 %a, ptr %p release, align 4
  %b = atomicrmw volatile add ptr %p, i32 %x monotonic
  %c = atomicrmw xor ptr %p, i32 %b seq_cst, align 4
  %d = atomicrmw fadd ptr %p, float %f acq_rel
  %e = cmpxchg weak ptr %p, i32 %b, i32 %c syncscope("agent") acq_rel monotonic
  fence syncscope("singlethread") seq_cst
  %old = extractvalue { i32, i1 } %e, 0
  ret i32 %old
}

define i32 @"name with spaces"(i32 %"x y", i32 %"\01z", i32 %"1", i32 %a$b, i1 %-c) {
"first: block":
  %"%sum; \22" = add i32 %"x y", %"\01z"
  %"\61" = mul i32 %"%sum; \22", %"1"
  %label = sub i32 %a, %"a$b"
  br i1 %-c, label %"ret", label %"0"
"0":
  br label %ret
ret:
  %to = phi i32 [ %label, %"first: block" ], [ %a, %"0" ]
  ret i32 %to
}

define i32 @jumps(i32 %which, ptr %slot) {
entry:
  store ptr blockaddress(@jumps, %left), ptr %slot
  store ptr blockaddress(@elsewhere, %away), ptr %slot
  switch i32 %which, label %computed [ i32 0, label %left i32 1, label %left
                                       i32 -2, label %right ]
computed:
  %target = load ptr, ptr %slot
  indirectbr ptr %target, [label %left, label %right]
left:
  %from = phi i32 [ 0, %entry ], [ 0, %entry ], [ %which, %computed ]
  ret i32 %from
right:
  switch i32 %which, label %never []
never:
  unreachable
}

define void @elsewhere() {
  br label %away
away:
  ret void
}

define i32 @ordered(i32 %a) {
  %b = add i32 %a, 1
  %c = add i32 %a, %b
  ret i32 %c
  uselistorder i32 %a, { 1, 0 }
}
