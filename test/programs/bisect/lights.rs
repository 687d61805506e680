// Safe code. In rustc 1.95, SimplifyComparisonIntegral drops a comparison whose result is still used.
use std::hint::black_box;
#[derive(Clone, Copy, PartialEq)]
enum Light { Red, Amber, Green }
struct Trip { stops: u64 }
impl Trip {
    #[inline]
    fn meets(&mut self, light: Light, wanted: Light) -> bool {
        let same = light == wanted;
        self.stops += same as u64;
        same
    }
}
#[inline(never)]
fn drive(light: Light, mut trip: Trip) -> u64 {
    if !trip.meets(light, Light::Red) { return 0; }
    trip.stops
}
// Its two calls return to one block, which -Zmir-opt-bisect-limit alone cannot compile.
#[cfg(guards)]
#[inline(never)]
fn either(which: u8, _dropped: String) -> u8 { match which { 0 => black_box(1), _ => either(0, String::new()) } }
fn main() {
    black_box((Light::Amber, Light::Green));
    #[cfg(guards)]
    either(black_box(1), String::new());
    std::process::exit((drive(black_box(Light::Red), Trip { stops: black_box(6) }) != 7) as i32);
}
