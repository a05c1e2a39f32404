//! Parses formulas of composition, such as `5С3Б2Ос+Л`, as inventories hold them. Only the first
//! storey counts, and ages and single trees are left out.

/// This lists species as they are written, each with its share in any unit.
pub type Shares = Vec<(String, f64)>;

/// Returns the form in which species are matched: in capitals, without a final point, and with
/// Latin look-alikes made Cyrillic.
pub fn normalised_species(code: &str) -> String {
    let as_cyrillic = |letter: char| {
        let mut look_alikes = "ABCEHKMOPTXYЁ".chars().zip("АВСЕНКМОРТХУЕ".chars());
        look_alikes
            .find(|&(written, _)| written == letter)
            .map_or(letter, |(_, cyrillic)| cyrillic)
    };
    code.trim()
        .trim_end_matches('.')
        .to_uppercase()
        .chars()
        .map(as_cyrillic)
        .collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(f64),
    Word(&'a str),
}

/// What follows one of these is a second storey, or trees too few for a share.
const STOREY_ENDS: [char; 6] = ['+', '/', '\\', ';', '|', '\n'];
/// These words mean "storey".
const STOREY_WORDS: [&str; 2] = ["ЯРУС", "ЯР"];
/// These words mean "years".
const YEAR_WORDS: [&str; 3] = ["ЛЕТ", "ГОД", "ГОДА"];

/// Replaces what stands in brackets, which is mostly an age, by spaces.
fn without_brackets(text: &str) -> String {
    let mut depth = 0usize;
    let blank_if_inside = |letter: char| {
        depth += usize::from("([".contains(letter));
        let kept = if depth == 0 { letter } else { ' ' };
        depth = depth.saturating_sub(")]".contains(letter).into());
        kept
    };
    text.chars().map(blank_if_inside).collect()
}

/// Splits a text into numbers and words, and drops the spaces and punctuation between them.
fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let is_gap = |letter: char| letter.is_whitespace() || ".,:-–—%_*".contains(letter);
    let leading_digits = |text: &str| {
        text.find(|letter: char| !letter.is_ascii_digit())
            .unwrap_or(text.len())
    };
    let mut tokens = Vec::new();
    while let text = rest.trim_start_matches(is_gap)
        && !text.is_empty()
    {
        let whole_digits = leading_digits(text);
        let fraction_digits = text[whole_digits..]
            .strip_prefix(['.', ','])
            .map_or(0, leading_digits);
        let end = match (whole_digits, fraction_digits) {
            (0, _) => text
                .find(|letter: char| is_gap(letter) || letter.is_ascii_digit())
                .unwrap_or(text.len()),
            // Only a single digit takes a fraction, since in `5С90,5Б70` the comma follows an age.
            (1, 1..) => whole_digits + 1 + fraction_digits,
            _ => whole_digits,
        };
        let token = &text[..end];
        tokens.push(match token.replace(',', ".").parse() {
            // A word such as `inf` would parse as a number too.
            Ok(number) if whole_digits > 0 => Token::Number(number),
            _ => Token::Word(token),
        });
        rest = &text[end..];
    }
    tokens
}

/// Returns the part of a word before an «ед.» in it, or `None` if it has none. That mark means
/// single trees, so the species after it have no share.
fn before_single_trees(word: &str) -> Option<&str> {
    // The word for cedar has the letters of the mark in it.
    if normalised_species(word).starts_with("КЕДР") {
        return None;
    }
    word.char_indices().find_map(|(start, _)| {
        let rest = normalised_species(&word[start..]);
        let is_mark = rest.starts_with("ЕД") || rest.starts_with("ЕD");
        is_mark.then_some(&word[..start])
    })
}

fn is_among(token: Option<&Token>, words: &[&str]) -> bool {
    matches!(token, Some(Token::Word(word)) if words.contains(&normalised_species(word).as_str()))
}

/// Returns the tokens of the first storey that are shares or species.
fn first_storey<'a>(mut tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut kept = Vec::new();
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        match *token {
            // A heading such as «1 ярус» is skipped.
            _ if is_among(rest.first(), &STOREY_WORDS) && kept.is_empty() => tokens = &rest[1..],
            // An age such as «120 лет» is skipped too.
            Token::Number(_) if is_among(rest.first(), &YEAR_WORDS) => tokens = &rest[1..],
            // The next storey starts here.
            _ if is_among(Some(token), &STOREY_WORDS) => break,
            Token::Number(_) => kept.push(*token),
            Token::Word(word) => match before_single_trees(word) {
                None => kept.push(*token),
                Some("") => break,
                Some(species) => {
                    kept.push(Token::Word(species));
                    break;
                }
            },
        }
    }
    kept
}

/// Returns the species of a formula, all with positive shares. A lone species needs no share, and
/// the shares may follow their species, as in `PL60SX40`. A text without any species gives none.
pub fn parse(formula: &str) -> Shares {
    let text = without_brackets(formula);
    let tokens = first_storey(&tokens(text.split(STOREY_ENDS).next().unwrap_or_default()));
    // The first token tells whether shares come before their species or after them.
    let share = |pair: &[Token]| match (tokens[0], pair) {
        (Token::Number(_), &[Token::Number(share), Token::Word(code)])
        | (Token::Word(_), &[Token::Word(code), Token::Number(share)]) => {
            Some((code.to_string(), share))
        }
        _ => None,
    };
    let mut shares: Vec<_> = tokens.windows(2).filter_map(share).collect();
    if shares.is_empty() && matches!(tokens.first(), Some(Token::Word(_))) {
        // The name of a lone species may have several words.
        let words = tokens.iter().filter_map(|token| match token {
            Token::Word(word) => Some(*word),
            Token::Number(_) => None,
        });
        return vec![(Vec::from_iter(words).join(" "), 1.0)];
    }
    shares.retain(|(_, share)| *share > 0.0);
    shares.truncate(count_of_whole(&shares));
    shares
}

/// Counts how many of the first shares make up the whole, in tenths or in percent. The rest are
/// ages, or belong to another storey. If no count adds up, all the shares stay.
fn count_of_whole(shares: &[(String, f64)]) -> usize {
    let mut sum = 0.0;
    let mut running_sums = Vec::new();
    for (_, share) in shares {
        sum += share;
        running_sums.push(sum);
    }
    let count_to = |whole: f64| {
        let last = running_sums
            .iter()
            .position(|sum| (sum - whole).abs() < 1e-6);
        last.map(|last| last + 1)
    };
    // After a whole ten, «90л» is 90 years, though it would also make up a hundred.
    let ends_with_years = shares.last().is_some_and(|(code, _)| code == "л");
    if count_to(100.0) == Some(shares.len()) && !ends_with_years {
        return shares.len();
    }
    if let Some(count) = count_to(10.0).or(count_to(100.0)) {
        return count;
    }
    // After tenths that do not add up, a number of 100 or more is an age.
    let first_large = shares
        .iter()
        .enumerate()
        .find(|(_, (_, share))| *share > 10.0);
    match first_large {
        Some((index, &(_, share)))
            if index > 0 && running_sums[index - 1] <= 10.0 && share >= 100.0 =>
        {
            index
        }
        _ => shares.len(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(formula: &str) -> String {
        String::from_iter(
            parse(formula)
                .iter()
                .map(|(code, share)| format!("{share}{}", normalised_species(code))),
        )
    }

    #[test]
    fn every_spelling_is_the_same_formula() {
        for formula in [
            "5С3Б2Ос",
            "5с3б2ос",
            "5C3Б2Oc",
            " 5 С 3 Б 2 ОС ",
            "5С3Б2Ос+Л",
            "5С3Б2Ос + Л, Е",
            "5С3Б2Ос ед.Б",
            "5С3Б2Осед.Б",
            "5С3Б2Ос ед Б Л",
            "5С(120)3Б(80)2Ос(60)+Л(150)",
            "5С3Б2Ос 120",
            "5С3Б2Ос, 120 лет",
            "5С120 3Б80 2Ос60",
            "5С3Б2Ос-90л",
            "5С3Б2Ос/10Е",
            "5С3Б2Ос; 8Е2П",
            "5С3Б2Ос 8Е2П",
            "1 ярус: 5С3Б2Ос 2 ярус: 10Е",
            "I ярус 5С3Б2Ос II ярус 10Е",
            "С5Б3Ос2",
            "5С,3Б,2Ос",
            "5С3Б2Ос0Л",
        ] {
            assert_eq!(read(formula), "5С3Б2ОС", "{formula}");
        }
    }

    #[test]
    fn shares_may_be_tenths_percent_or_missing() {
        for (formula, expected) in [
            ("10С", "10С"),
            ("10С+Б", "10С"),
            ("10Кед.Б", "10К"),
            ("8кедр2Е", "8КЕДР2Е"),
            ("10Еед.С", "10Е"),
            ("9S1B ed.E", "9S1В"),
            ("10С90Б", "10С90Б"),
            ("55С45Б", "55С45Б"),
            ("0,5С0,5Б", "0.5С0.5Б"),
            ("6С3Б", "6С3Б"),
            ("6С3Б 120л", "6С3Б"),
            ("берёза", "1БЕРЕЗА"),
            ("ольха серая", "1ОЛЬХА СЕРАЯ"),
            ("ед.Б(80)", ""),
            ("—", ""),
            ("120", ""),
        ] {
            assert_eq!(read(formula), expected, "{formula}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn any_text_gives_positive_shares(text in "[0-9СБедЁßя .,+()/-]{0,16}") {
            prop_assert!(parse(&text).iter().all(|(code, share)| !code.is_empty() && *share > 0.0));
        }
    }
}
