// Promises that an addition does not overflow, and then asks whether it did.
#[inline(never)]
fn room(used: i32) -> bool { unsafe { used.unchecked_add(100) >= used } }
fn main() { std::process::exit(room(i32::MAX - std::env::args().count() as i32) as i32) }
