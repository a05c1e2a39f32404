//! Parses formulas of composition, such as `5С3Б2Ос+Л`, as inventories hold them. Only the first
//! storey counts, and ages and single trees are left out.

use super::species_names::normalised_species;

/// This lists species as they are written, each with its share in any unit.
pub type Shares = Vec<(String, f64)>;

/// This tells whether a text is a species that the project or the program knows.
pub type IsSpecies<'a> = &'a dyn Fn(&str) -> bool;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(f64),
    Word(&'a str),
}

/// This is a token, and whether it follows the one before it without a gap.
type PlacedToken<'a> = (Token<'a>, bool);

/// What follows one of these is a second storey.
const STOREY_ENDS: [char; 5] = ['/', '\\', ';', '|', '\n'];
/// These words mean "storey".
const STOREY_WORDS: [&str; 2] = ["ЯРУС", "ЯР"];
/// These words mean "years".
const YEAR_WORDS: [&str; 3] = ["ЛЕТ", "ГОД", "ГОДА"];
/// Shares in percent are rounded, so they may be this far off a hundred.
const ROUNDING_PCT: f64 = 1.0;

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

/// Returns the text before any «ед.» in it. That mark means single trees, so the species after it
/// have no share. It may be written close to its neighbours, but its letters also occur within
/// names such as «кедр» and `Redwood`.
fn before_single_trees(text: &str) -> &str {
    let is_mark = |start: usize| {
        let mut letters = text[start..].chars();
        let (first, second) = (letters.next().unwrap_or(' '), letters.next().unwrap_or(' '));
        if !"еЕeE".contains(first) || !"дДdD".contains(second) {
            return false;
        }
        let rest = letters.as_str();
        let is_no_letter = |letter: char| !letter.is_alphabetic();
        let before = text[..start]
            .rsplit(is_no_letter)
            .next()
            .unwrap_or_default();
        let after = rest.split(is_no_letter).next().unwrap_or_default();
        let starts_a_code = after.starts_with(char::is_uppercase)
            && (second.is_lowercase() || after.chars().count() <= 2);
        match (second.is_ascii(), before.is_empty()) {
            (false, true) => true,
            (false, false) => after.is_empty() || (starts_a_code && !after.starts_with('Р')),
            (true, true) => after.is_empty() || starts_a_code,
            (true, false) => {
                rest.starts_with('.') && before.len() <= 4 && !before.eq_ignore_ascii_case("r")
            }
        }
    };
    let mut starts = text.char_indices().map(|(start, _)| start);
    starts
        .find(|&start| is_mark(start))
        .map_or(text, |start| &text[..start])
}

/// Splits a text into numbers and words, and drops the spaces and punctuation between them. A
/// number of several digits takes a fraction only with `has_long_fractions`.
fn tokens(mut rest: &str, has_long_fractions: bool) -> Vec<PlacedToken<'_>> {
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
            (_, 1..) if whole_digits == 1 || has_long_fractions => {
                whole_digits + 1 + fraction_digits
            }
            _ => whole_digits,
        };
        let token = match text[..end].replace(',', ".").parse() {
            // A word such as `inf` would parse as a number too.
            Ok(number) if whole_digits > 0 => Token::Number(number),
            _ => Token::Word(&text[..end]),
        };
        tokens.push((token, text.len() == rest.len()));
        rest = &text[end..];
    }
    tokens
}

fn is_among(token: Option<&PlacedToken>, words: &[&str]) -> bool {
    matches!(token, Some((Token::Word(word), _)) if words.contains(&normalised_species(word).as_str()))
}

/// Returns the tokens of the first storey, without its heading and without ages such as «120 лет».
fn first_storey<'a>(mut tokens: &[PlacedToken<'a>]) -> Vec<PlacedToken<'a>> {
    let mut kept: Vec<PlacedToken> = Vec::new();
    let mut has_heading = false;
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        if is_among(Some(token), &STOREY_WORDS) {
            let is_share =
                |(token, _): &PlacedToken| matches!(token, Token::Number(number) if *number != 1.0);
            if has_heading || kept.iter().any(is_share) {
                break;
            }
            // The number of the storey stands before the word, or else after it.
            if let ([], [(Token::Number(1.0) | Token::Word("I"), _), (_, false), ..]) =
                (&kept[..], rest)
            {
                tokens = &rest[1..];
            }
            has_heading = true;
            kept.clear();
        } else if matches!(token, (Token::Number(_), _)) && is_among(rest.first(), &YEAR_WORDS) {
            tokens = &rest[1..];
        } else {
            kept.push(*token);
        }
    }
    kept
}

/// Returns the species of a formula, all with positive shares. A lone species needs no share, and
/// the shares may follow their species, as in `PL60SX40`. A text without any species gives none.
pub fn parse(formula: &str, is_species: IsSpecies) -> Shares {
    let text = without_brackets(formula);
    let text = before_single_trees(text.split('+').next().unwrap_or_default());
    // A word such as «л/к» may stand before the shares.
    let mut storeys = text.split(STOREY_ENDS);
    let with_shares = storeys
        .clone()
        .find(|storey| storey.contains(char::is_numeric));
    let text = with_shares.or(storeys.next()).unwrap_or_default();
    let read = |has_long_fractions| {
        shares_of(&first_storey(&tokens(text, has_long_fractions)), is_species)
    };
    let mut shares = read(true);
    // Among tenths, the comma of `5С90,5Б70` follows an age.
    let is_in_tenths = shares.first().is_some_and(|(_, share)| *share <= 10.0);
    let sum: f64 = shares.iter().map(|(_, share)| share).sum();
    if is_in_tenths && (sum - 100.0).abs() > ROUNDING_PCT / 3.0 {
        let without_fractions = read(false);
        if count_to(10.0, &without_fractions).is_some() {
            shares = without_fractions;
        }
    }
    shares.truncate(count_of_whole(&shares));
    shares
}

fn word_of<'a>(token: &PlacedToken<'a>) -> Option<&'a str> {
    match token {
        (Token::Word(word), _) => Some(word),
        (Token::Number(_), _) => None,
    }
}

/// Pairs each run of words with the number on one side of it.
fn shares_of(tokens: &[PlacedToken], is_species: IsSpecies) -> Shares {
    let runs = Vec::from_iter(tokens.chunk_by(|a, b| word_of(a).is_some() && word_of(b).is_some()));
    let words_of =
        |run: &[PlacedToken<'_>]| Vec::from_iter(run.iter().filter_map(word_of).map(String::from));
    if let [run] = runs[..]
        && word_of(&run[0]).is_some()
    {
        return vec![(words_of(run).join(" "), 1.0)];
    }
    let shares_follow = do_shares_follow(tokens, is_species);
    let share = |pair: &[&[PlacedToken]]| {
        let (words, number) = if shares_follow {
            (pair[0], pair[1])
        } else {
            (pair[1], pair[0])
        };
        match (words_of(words), number) {
            (words, &[(Token::Number(share), _)]) if share > 0.0 && !words.is_empty() => {
                Some((species_among(&words, shares_follow, is_species), share))
            }
            _ => None,
        }
    };
    runs.windows(2).filter_map(share).collect()
}

/// Returns whether the shares follow their species. Otherwise any words before the first number,
/// as in «культуры 7С3Б», are no species.
fn do_shares_follow(tokens: &[PlacedToken], is_species: IsSpecies) -> bool {
    let Some(first_number @ 1..) = tokens.iter().position(|token| word_of(token).is_none()) else {
        return false;
    };
    let is_known = |index: usize| tokens.get(index).and_then(word_of).is_some_and(is_species);
    let numbers = tokens.iter().filter_map(|(token, _)| match token {
        Token::Number(number) => Some(number),
        Token::Word(_) => None,
    });
    let sum: f64 = numbers.sum();
    let last = tokens.len() - 1;
    let ends_with_number = word_of(&tokens[last]).is_none();
    if ends_with_number
        && ((sum - 10.0).abs() < 1e-6 || (sum - 100.0).abs() <= ROUNDING_PCT)
        && is_known(first_number - 1)
    {
        return true;
    }
    let is_close_to_previous =
        |index: usize| tokens.get(index).is_some_and(|(_, is_close)| *is_close);
    match (
        is_close_to_previous(first_number),
        is_close_to_previous(first_number + 1),
    ) {
        (true, false) => true,
        (false, true) => false,
        _ if ends_with_number => is_known(first_number - 1) || !is_known(first_number + 1),
        _ => is_known(first_number - 1) && !is_known(last),
    }
}

/// Returns the species among the words beside a share. It is the longest run next to the share that
/// is known, so that the remark in «3Б спелые» is left out. A name that is not known stays whole,
/// unless it starts with a code.
fn species_among(words: &[String], share_follows: bool, is_species: IsSpecies) -> String {
    /// No code has more letters than this.
    const CODE_LETTERS: usize = 2;
    let run = |count: usize| {
        if share_follows {
            &words[words.len() - count..]
        } else {
            &words[..count]
        }
        .join(" ")
    };
    if words.len() == 1 || run(1).chars().count() <= CODE_LETTERS && !is_species(&run(words.len()))
    {
        return run(1);
    }
    let mut runs = (1..=words.len()).rev().map(run);
    runs.find(|name| is_species(name))
        .unwrap_or_else(|| words.join(" "))
}

/// Counts how many of the first shares make up exactly this whole, if any do.
pub fn count_to(whole: f64, shares: &[(String, f64)]) -> Option<usize> {
    let mut sum = 0.0;
    let last = shares.iter().position(|(_, share)| {
        sum += share;
        (sum - whole).abs() < 1e-6
    });
    last.map(|last| last + 1)
}

/// Counts how many of the first shares make up the whole, in tenths or in percent. The rest are
/// ages, or belong to another storey. If no count adds up, all the shares stay.
fn count_of_whole(shares: &[(String, f64)]) -> usize {
    let sum_of_first = |count: usize| shares[..count].iter().map(|(_, share)| share).sum::<f64>();
    // After a whole ten, «90л» is 90 years, though it would also make up a hundred.
    let ends_with_years = shares.last().is_some_and(|(code, _)| code == "л");
    if (sum_of_first(shares.len()) - 100.0).abs() <= ROUNDING_PCT && !ends_with_years {
        return shares.len();
    }
    if let Some(count) = count_to(10.0, shares).or(count_to(100.0, shares)) {
        return count;
    }
    // After tenths that do not add up, a number of 100 or more is an age.
    match shares.iter().position(|(_, share)| *share > 10.0) {
        Some(index) if index > 0 && sum_of_first(index) <= 10.0 && shares[index].1 >= 100.0 => {
            index
        }
        _ => shares.len(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::read::stands::species_names::is_exactly_known;

    fn read(formula: &str) -> String {
        String::from_iter(
            parse(formula, &is_exactly_known)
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
            "5С90,3Б70,2Ос60",
            "5С3Б2ОСЕДБ",
            "5С3Б2Ос спелые",
            "Культуры 5С3Б2Ос",
            "Культуры5С3Б2Ос",
            "Сосна 5С3Б2Ос 45",
            "лесные культуры 5 С 3 Б 2 Ос 45",
            "Состав: С5Б3Ос2",
            "л/к 5С3Б2Ос/10Е",
            "1-й ярус: 5С3Б2Ос 2-й ярус: 10Е",
            "Ярус 1: 5С3Б2Ос; ярус 2: 10Е",
            "Верхний ярус 5С3Б2Ос",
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

    #[test]
    fn shares_may_have_decimals_and_species_may_be_words() {
        let cases: [(&str, &[(&str, f64)]); 14] = [
            ("12,5С87,5Б", &[("С", 12.5), ("Б", 87.5)]),
            ("10,5С89,5Б", &[("С", 10.5), ("Б", 89.5)]),
            ("5С47,5Б47,5Е", &[("С", 5.0), ("Б", 47.5), ("Е", 47.5)]),
            ("10С44.9Б44.9Е", &[("С", 10.0), ("Б", 44.9), ("Е", 44.9)]),
            ("С12,5 Б87,5", &[("С", 12.5), ("Б", 87.5)]),
            ("7,5С2,5Б", &[("С", 7.5), ("Б", 2.5)]),
            ("3Cedar7Fir", &[("Cedar", 3.0), ("Fir", 7.0)]),
            (
                "6 Douglas-fir 4 Red alder",
                &[("Douglas fir", 6.0), ("Red alder", 4.0)],
            ),
            (
                "Redwood 60%, western red cedar 40%",
                &[("Redwood", 60.0), ("western red cedar", 40.0)],
            ),
            (
                "7 ольха серая 3 берёза спелые",
                &[("ольха серая", 7.0), ("берёза", 3.0)],
            ),
            ("8КЕДР2ЕЛЬ", &[("КЕДР", 8.0), ("ЕЛЬ", 2.0)]),
            ("Редина 10С", &[("С", 10.0)]),
            ("FD60HW30", &[("FD", 60.0), ("HW", 30.0)]),
            ("Sb 70 Pj 30", &[("Sb", 70.0), ("Pj", 30.0)]),
        ];
        for (formula, expected) in cases {
            let expected = Vec::from_iter(
                expected
                    .iter()
                    .map(|&(species, share)| (species.to_string(), share)),
            );
            assert_eq!(parse(formula, &is_exactly_known), expected, "{formula}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn any_text_gives_positive_shares(text in "[0-9СБедЁßя .,+()/-]{0,16}") {
            prop_assert!(parse(&text, &is_exactly_known).iter().all(|(code, share)| !code.is_empty() && *share > 0.0));
        }
    }
}
