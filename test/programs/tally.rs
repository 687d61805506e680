pub enum Token {
    Number(u32),
    Word(Box<str>),
    End,
}

pub fn tally(tokens: Vec<Token>, weigh: fn(&str) -> u32) -> u32 {
    let mut total = 0u32;
    for token in tokens {
        match token {
            Token::Number(number) => total = total.wrapping_add(number),
            Token::Word(word) => total ^= weigh(&word),
            Token::End => break,
        }
    }
    total
}
