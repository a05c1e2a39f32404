//! Formulas of composition, such as `5С3Б2Ос+Л`, as inventories hold them.

/// The form in which species are matched: in capitals, with Latin look-alikes made Cyrillic.
pub fn species_key(code: &str) -> String {
    let alike = |letter: char| {
        let mut pairs = "ABCEHKMOPTXYЁ".chars().zip("АВСЕНКМОРТХУЕ".chars());
        pairs
            .find(|pair| pair.0 == letter)
            .map_or(letter, |pair| pair.1)
    };
    code.trim()
        .trim_end_matches('.')
        .to_uppercase()
        .chars()
        .map(alike)
        .collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(f64),
    Word(&'a str),
}

/// What follows one of these is a second storey, or trees too few for a share.
const ENDS: [char; 6] = ['+', '/', '\\', ';', '|', '\n'];

fn without_brackets(text: &str) -> String {
    let mut depth = 0usize;
    let outside = |letter: char| {
        depth += usize::from("([".contains(letter));
        let kept = if depth == 0 { letter } else { ' ' };
        depth = depth.saturating_sub(")]".contains(letter).into());
        kept
    };
    text.chars().map(outside).collect()
}

fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let is_gap = |letter: char| letter.is_whitespace() || ".,:-–—%_*".contains(letter);
    let digits = |text: &str| {
        text.find(|letter: char| !letter.is_ascii_digit())
            .unwrap_or(text.len())
    };
    let mut tokens = Vec::new();
    while let text = rest.trim_start_matches(is_gap)
        && !text.is_empty()
    {
        let whole = digits(text);
        let fraction = text[whole..].strip_prefix(['.', ',']).map_or(0, digits);
        let end = match (whole, fraction) {
            (0, _) => text
                .find(|letter: char| is_gap(letter) || letter.is_ascii_digit())
                .unwrap_or(text.len()),
            // In `5С90,5Б70` the comma follows an age.
            (1, 1..) => whole + 1 + fraction,
            _ => whole,
        };
        let number = text[..end]
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|_| whole > 0);
        tokens.push(number.map_or(Token::Word(&text[..end]), Token::Number));
        rest = &text[end..];
    }
    tokens
}

/// The word up to an «ед.» in it, and whether there was one: the species after that have no share.
fn before_single_trees(word: &str) -> (&str, bool) {
    let is_mark = |&(start, _): &(usize, char)| {
        let (key, is_cedar) = (
            species_key(&word[start..]),
            species_key(word).starts_with("КЕДР"),
        );
        (key.starts_with("ЕД") || key.starts_with("ЕD")) && !is_cedar
    };
    word.char_indices()
        .find(is_mark)
        .map_or((word, false), |(start, _)| (&word[..start], true))
}

fn is_among(token: Option<&Token>, words: &[&str]) -> bool {
    matches!(token, Some(Token::Word(word)) if words.contains(&species_key(word).as_str()))
}

/// The tokens of the first storey that are shares or species.
fn first_storey<'a>(mut tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut kept = Vec::new();
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        match *token {
            _ if is_among(rest.first(), &["ЯРУС", "ЯР"]) && kept.is_empty() => {
                tokens = &rest[1..]
            }
            Token::Number(_) if is_among(rest.first(), &["ЛЕТ", "ГОД", "ГОДА"]) => {
                tokens = &rest[1..]
            }
            _ if is_among(Some(token), &["ЯРУС", "ЯР"]) => break,
            Token::Number(_) => kept.push(*token),
            Token::Word(word) => {
                let (species, ends) = before_single_trees(word);
                kept.extend((!species.is_empty()).then_some(Token::Word(species)));
                if ends {
                    break;
                }
            }
        }
    }
    kept
}

/// Each species as it is written, with its share in any unit. A lone species needs no share, and the
/// shares may follow their species, as in `PL60SX40`.
pub fn parse(formula: &str) -> Vec<(String, f64)> {
    let text = without_brackets(formula);
    let tokens = first_storey(&tokens(text.split(ENDS).next().unwrap_or_default()));
    let share = |pair: &[Token]| match (tokens[0], pair) {
        (Token::Number(_), &[Token::Number(share), Token::Word(code)])
        | (Token::Word(_), &[Token::Word(code), Token::Number(share)]) => {
            Some((code.to_string(), share))
        }
        _ => None,
    };
    let mut shares: Vec<_> = tokens.windows(2).filter_map(share).collect();
    if let (true, Some(Token::Word(_))) = (shares.is_empty(), tokens.first()) {
        let words = tokens.iter().filter_map(|token| {
            if let Token::Word(word) = token {
                Some(*word)
            } else {
                None
            }
        });
        return vec![(Vec::from_iter(words).join(" "), 1.0)];
    }
    shares.retain(|(_, share)| *share > 0.0);
    shares.truncate(whole_count(&shares));
    shares
}

/// How many of the shares make up the whole, in tenths or in percent; the rest is of another storey.
fn whole_count(shares: &[(String, f64)]) -> usize {
    let sums = |sum: &mut f64, (_, share): &(String, f64)| {
        *sum += share;
        Some(*sum)
    };
    let sums: Vec<_> = shares.iter().scan(0.0, sums).collect();
    let count_to = |whole: f64| {
        sums.iter()
            .position(|sum| (sum - whole).abs() < 1e-6)
            .map(|last| last + 1)
    };
    // After a whole ten, «90л» is 90 years, though it would also make up a hundred.
    let in_percent =
        count_to(100.0).filter(|&count| count == shares.len() && shares[count - 1].0 != "л");
    // In tenths that do not add up, a greater number is an age.
    let before_age = shares
        .iter()
        .position(|own| own.1 > 10.0)
        .filter(|&place| place > 0 && sums[place - 1] <= 10.0 && shares[place].1 >= 100.0);
    in_percent
        .or(count_to(10.0))
        .or(count_to(100.0))
        .or(before_age)
        .unwrap_or(shares.len())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(formula: &str) -> String {
        String::from_iter(
            parse(formula)
                .iter()
                .map(|(code, share)| format!("{share}{}", species_key(code))),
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
