//! Calls and drops whose edges older releases print with no label, and a function with a shim.
#![crate_type = "lib"]

#[track_caller]
pub fn here(name: String, n: u32) -> u32 {
    if n > 4 { std::process::exit(1) } else { name.len() as u32 }
}

#[inline(never)]
pub fn table() -> fn(String, u32) -> u32 {
    here
}
