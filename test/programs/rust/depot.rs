//! Closures, drops, an async function, a const fn and promoted constants, for the MIR reader.
use std::future::Future;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

struct Guard(String);

impl Drop for Guard {
    fn drop(&mut self) {
        println!("_1 = {} // bb2 -> bb3;", self.0);
    }
}

enum Parcel {
    Letter,
    Carton { width: u32, height: u32 },
    Tube(u32),
}

const fn double(n: u32) -> u32 {
    n * 2
}

const LIMIT: u32 = double(21);
static STEPS: [u32; 3] = [1, 2, 3];

fn area(parcel: &Parcel) -> u32 {
    match parcel {
        Parcel::Letter => 1,
        Parcel::Carton { width, height } if *width > 0 => width * height,
        Parcel::Carton { .. } => 0,
        Parcel::Tube(length) => double(*length),
    }
}

#[inline(never)]
fn total(parcels: &[Parcel], scale: u32) -> u32 {
    let _guard = Guard(String::from("total"));
    let weigh = |parcel: &Parcel| area(parcel) * scale;
    let mut sum = 0;
    let mut index = 0;
    while index < parcels.len() {
        sum += weigh(&parcels[index]);
        index += 1;
    }
    if sum > LIMIT { sum - STEPS[1] } else { sum }
}

async fn fetch(count: u32) -> u32 {
    let guard = Guard(String::from("fetch"));
    let extra = std::future::ready(count).await;
    drop(guard);
    extra + 1
}

fn quote() -> &'static (char, char) {
    &('"', '\'')
}

fn main() {
    let parcels = [Parcel::Letter, Parcel::Carton { width: 2, height: 3 }, Parcel::Tube(4)];
    let sum = total(&parcels, 3);
    let mut context = Context::from_waker(Waker::noop());
    match pin!(fetch(sum)).poll(&mut context) {
        Poll::Ready(answer) => println!("{answer} {}", quote().0),
        Poll::Pending => std::process::exit(1),
    }
}
