#[inline(never)]
fn weight(names: &Vec<String>) -> usize {
    names.capacity()
}

pub fn tally(names: Vec<String>, limit: usize) -> usize {
    let mut sum = 0;
    while sum < limit {
        sum += weight(&names) + limit / 2 + limit / 2;
    }
    sum
}
