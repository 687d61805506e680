//! Bodies whose MIR is easy to misread: modules, impls, macros, inline assembly and fields named like locals.
#![crate_type = "lib"]

pub mod stack {
    pub struct Stack<T>(pub T);

    impl<T: Clone> Stack<T> {
        pub fn new(item: T) -> Self {
            Stack(item)
        }
        pub fn top(&self) -> T {
            self.0.clone()
        }
    }

    pub fn size() -> u8 {
        Stack::new(1u8).top()
    }
}

pub mod queue {
    pub fn size() -> u8 {
        crate::stack::size() + 1
    }
}

pub trait Weigh {
    fn weigh(&self) -> u8;
}

macro_rules! weighs {
    ($($kind:ty),*) => { $(impl Weigh for $kind { fn weigh(&self) -> u8 { *self as u8 } })* };
}
weighs!(u16, u32);

pub struct Pair {
    pub _0: u8,
    pub _1: u8,
}

pub fn pair(étage: u8, apply: fn(u8) -> u8) -> Pair {
    Pair { _0: apply(étage), _1: 7u16.weigh() }
}

pub fn shadow(n: u8) -> u8 {
    let n = n / 2;
    if n > 9 { std::process::abort() } else { n }
}

pub fn spin(mut turns: u32) -> u32 {
    unsafe { std::arch::asm!("/* {0} \"_1 -> bb0;", "}}", "*/ nop", inout(reg) turns) };
    turns
}

#[track_caller]
pub fn third(n: u8) -> u8 {
    n / 3
}

pub fn pointer() -> fn(u8) -> u8 {
    third
}
