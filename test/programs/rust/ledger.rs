//! One of each kind of body, in the Rust of 2020, so that old releases compile it.
#![crate_type = "lib"]
use std::fmt;

#[derive(Clone, PartialEq)]
pub enum Entry {
    Opening,
    Payment { cents: i64, memo: String },
    Refund(u32),
}

pub struct Ledger<T> {
    pub entries: Vec<T>,
    pub on_close: Box<dyn Fn(usize)>,
}

impl<T> Drop for Ledger<T> {
    fn drop(&mut self) {
        (self.on_close)(self.entries.len())
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Entry::Payment { memo, .. } if !memo.is_empty() => write!(out, "{}; // bb1 -> _2", memo),
            _ => out.write_str("-"),
        }
    }
}

pub const fn fee(cents: i64) -> i64 {
    cents * 3 + 1
}

pub const FLOOR: i64 = fee(7);
pub const DAYS: usize = 3;
pub static RATES: [i64; DAYS + 1] = [1, 2, 3, 5];

#[inline(never)]
pub fn balance(entries: &[Entry], day: usize) -> i64 {
    let mut sum = FLOOR;
    let mut index = 0;
    while index < entries.len() {
        sum += match entries[index] {
            Entry::Opening => 0,
            Entry::Payment { cents, .. } => fee(cents),
            Entry::Refund(cents) => -i64::from(cents),
        };
        index += 1;
    }
    assert!(sum != 0);
    sum / RATES[day]
}

#[inline(never)]
pub fn close(ledger: Ledger<Entry>, floor: u32) -> bool {
    let is_large = |cents: u32| cents > floor;
    apply(is_large, ledger.entries.len() as u32)
}

pub fn apply<F: FnOnce(u32) -> bool>(test: F, cents: u32) -> bool {
    test(cents)
}

#[inline(never)]
pub fn twice(pair: &(String, u8)) -> (String, u8) {
    pair.clone()
}

pub fn limits() -> &'static [u8; 2] {
    &[1 + 1, 9]
}

#[inline(never)]
pub fn refunder() -> fn(u32) -> Entry {
    Entry::Refund
}

pub async fn rate(day: usize) -> i64 {
    RATES[day & 3]
}

pub async fn settle(memo: String) -> usize {
    let due = rate(1).await;
    memo.len() + due as usize
}

#[inline(never)]
pub fn abandon(memo: String) {
    drop(settle(memo))
}

#[track_caller]
pub fn audit(cents: u32) -> u32 {
    if cents > 9 { std::process::abort() } else { cents + 1 }
}

#[inline(never)]
pub fn auditor() -> fn(u32) -> u32 {
    audit
}

pub trait Spend {
    fn spend(self: Box<Self>, sign: char) -> u8;
}

impl Spend for Entry {
    fn spend(self: Box<Self>, sign: char) -> u8 {
        match sign {
            ']' => 1,
            '"' => 2,
            _ => 3,
        }
    }
}
