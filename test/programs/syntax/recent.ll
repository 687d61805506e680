; What LLVM 19 and later have: target types, debug records, new flags, and numbers that skip.
declare target("spirv.Image", float, 1, 0) @image(target("spirv.Event"))
declare i32 @work(i32)
@table = constant [4 x ptr] zeroinitializer

define target("spirv.Image", float, 1, 0) @extension(target("spirv.Event") %event, i1 %c) {
entry:
  %image = call target("spirv.Image", float, 1, 0) @image(target("spirv.Event") %event)
  br label %next
next:
  %same = phi target("spirv.Image", float, 1, 0) [ %image, %entry ]
  %either = select i1 %c, target("spirv.Image", float, 1, 0) %same, target("spirv.Image", float, 1, 0) poison
  ret target("spirv.Image", float, 1, 0) %either
}

define range(i32 0, 9) i32 @flags(i32 %a, ptr %p, <2 x i32> %v, float nofpclass(nan sub) %f) memory(argmem: readwrite) {
  %10 = or disjoint i32 %a, 1
  %20 = zext nneg i32 %10 to i64
  %21 = getelementptr nusw nuw i8, ptr %p, i64 %20
  store ptr getelementptr inbounds inrange(-8, 8) ([4 x ptr], ptr @table, i64 0, i64 1), ptr %21
  %22 = add <2 x i32> splat (i32 3), %v
  %23 = call range(i32 0, 9) i32 @work(i32 range(i32 1, 5) %10) memory(argmem: read)
  %24 = callbr i32 asm "", "=r,r,!i"(i32 %23)
          to label %30 [label %40]
30:
  ret i32 %24
40:
  ret i32 %24
}

define i32 @records(i32 %a, ptr %p) !dbg !3 {
    #dbg_value(i32 %a, !5, !DIExpression(DW_OP_plus_uconst, 1, DW_OP_stack_value), !6)
  %b = add i32 %a, 1, !dbg !6
    #dbg_value(!DIArgList(i32 %a, i32 %b), !5, !DIExpression(DW_OP_LLVM_arg, 0, DW_OP_LLVM_arg, 1, DW_OP_plus, DW_OP_stack_value), !6)
  store i32 %b, ptr %p, !dbg !DILocation(line: 2, scope: !3), !nontemporal !{i32 1}
  ret i32 %b, !dbg !6
}

!llvm.dbg.cu = !{!0}
!llvm.module.flags = !{!2}
!0 = distinct !DICompileUnit(language: DW_LANG_C, file: !1, emissionKind: FullDebug)
!1 = !DIFile(filename: "recent.c", directory: ".")
!2 = !{i32 2, !"Debug Info Version", i32 3}
!3 = distinct !DISubprogram(name: "records", file: !1, type: !4, unit: !0, spFlags: DISPFlagDefinition)
!4 = !DISubroutineType(types: !{})
!5 = !DILocalVariable(name: "a", scope: !3)
!6 = !DILocation(line: 1, scope: !3)
