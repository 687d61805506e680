; Typed pointers and constant expressions that only LLVM 14 and before have.
%node = type { %node*, i32 (%node*)* }
%0 = type { %node }
@head = global %node zeroinitializer
declare i32 @print(i8*, ...)

define %node* @walk(%node* %node, %0*, %node* (%node*)* %step, %node addrspace(1)* %far) {
  %slot = getelementptr inbounds %node, %node* %node, i64 0, i32 1
  %method = load i32 (%node*)*, i32 (%node*)** %slot
  %count = call i32 %method(%node* nonnull %node)
  %2 = bitcast %0* %0 to %node*
  %next = call %node* %step(%node* %2)
  %near = addrspacecast %node addrspace(1)* %far to %node*
  %same = icmp eq %node* %near, %next
  %3 = call i32 bitcast (i32 (i8*, ...)* @print to i32 (%node*, i32)*)(%node* %next, i32 %count)
  %4 = select i1 icmp ult (%node* @head, %node* inttoptr (i64 8 to %node*)), %node* %next, %node* @head
  callbr void asm "", "r,i"(i1 %same, i8* blockaddress(@walk, %taken))
          to label %plain [label %taken]
plain:
  ret %node* %4
taken:
  ret %node* null
}
