//! This module writes the `[stands]` and `[species]` tables of a new project from guessed fields.

use super::draft::{ProjectDraft, inline_table, quoted};
use super::harvest;
use crate::app::arguments::InitFlags;
use crate::error::Result;
use crate::model::Species;
use crate::read::project::{Composition, OTHER, TO_FILL_IN, placeholder_species};
use crate::read::{
    CompositionGuess, StandGuesses, VolumeGuess, WetnessGuess, guess_layer, guess_stands,
};
use crate::text::{Amount, Message, Phrase};

/// Adds the stands. Each key is set where its field could be guessed, and otherwise only offered. Returns the
/// guesses, on which the later tables depend.
pub fn write(draft: &mut ProjectDraft, flags: &InitFlags) -> Result<StandGuesses> {
    draft.table("[stands]", &flags.stands);
    let layer = match &flags.layer {
        Some(layer) => {
            draft.line(format_args!("layer = {}", quoted(layer)));
            Some(layer.clone())
        }
        None => draft.layer("stands", guess_layer("stands", &flags.stands)?),
    };
    let guesses = guess_stands(&flags.stands, layer)?;
    write_guesses(draft, &guesses, flags.winter);
    Ok(guesses)
}

fn write_guesses(draft: &mut ProjectDraft, guesses: &StandGuesses, has_winter: bool) {
    let crs = guesses
        .crs
        .clone()
        .map_or(Phrase::NoCrsFound, |crs| Phrase::MeasuredIn { crs });
    draft.tell(
        "stands",
        Phrase::StandsFound {
            count: guesses.count,
            encoding: guesses.encoding.clone(),
            crs: crs.into(),
        },
    );
    names(draft, guesses);
    volume(draft, guesses);
    match &guesses.price {
        Some(field) => draft.guess("stands", "price", field, |field| Phrase::GuessPrice {
            field,
        }),
        None => match &guesses.composition {
            Some(guess) => composition(draft, &guess.fields),
            None => draft.offer("price = 2000", Phrase::OnPrice),
        },
    }
    match &guesses.harvest_cost {
        Some(field) => draft.guess("stands", "harvest_cost", field, |field| {
            Phrase::GuessHarvestCost { field }
        }),
        None => draft.offer("harvest_cost = 1100", Phrase::OnPrice),
    }
    match &guesses.stage {
        Some(field) => draft.guess("stands", "stage", field, |field| Phrase::GuessStage {
            field,
        }),
        None => draft.offer("stage = \"STAGE\"", Phrase::OnStage),
    }
    season(draft, guesses.wetness.as_ref(), has_winter);
    harvest::stand_keys(draft, &guesses.harvest);
    tell_what_is_missing(draft, guesses, has_winter);
    // A field of prices leaves no use for prices by species.
    if guesses.price.is_none()
        && let Some(guess) = &guesses.composition
    {
        species(draft, guess);
    }
}

/// Names the keys for which no field was found, and lists the fields to choose from. The stock has
/// been asked for already.
fn tell_what_is_missing(draft: &mut ProjectDraft, guesses: &StandGuesses, has_winter: bool) {
    let harvest = &guesses.harvest;
    let subjects = [
        (guesses.quarter.is_none(), Phrase::MissingQuarter),
        (guesses.number.is_none(), Phrase::MissingNumber),
        (
            guesses.price.is_none() && guesses.composition.is_none(),
            Phrase::MissingComposition,
        ),
        (harvest.age.is_none(), Phrase::MissingAge),
        (
            harvest.section.is_none() && harvest.main_species.is_none(),
            Phrase::MissingSection,
        ),
        (
            has_winter && guesses.wetness.is_none(),
            Phrase::MissingWetness,
        ),
    ];
    let missing = subjects.iter().filter(|(is_missing, _)| *is_missing);
    let subjects =
        Vec::from_iter(missing.map(|(_, subject)| subject.say(draft.language))).join("; ");
    if !subjects.is_empty() {
        let fields = guesses.fields.join(", ");
        draft.tell("stands", Phrase::NotGuessed { subjects, fields });
    }
}

/// Adds the fields that identify a stand, and those that are carried into the plan.
fn names(draft: &mut ProjectDraft, guesses: &StandGuesses) {
    if let Some(field) = &guesses.quarter {
        draft.guess("stands", "quarter", field, |field| Phrase::GuessQuarter {
            field,
        });
    }
    if let Some(field) = guesses.number.clone() {
        let id: Vec<_> = guesses
            .quarter
            .iter()
            .chain([&field])
            .map(|name| quoted(name))
            .collect();
        draft.tell("stands.id", Phrase::GuessNumber { field });
        draft.line(format_args!("id = [{}]", id.join(", ")));
    }
    if let Some(field) = guesses.area.clone() {
        draft.tell("stands", Phrase::GuessArea { field });
    }
    if guesses.carried.is_empty() {
        return draft.offer("carry = [\"LESNICH\"]", Phrase::OnCarry);
    }
    draft.tell(
        "stands.carry",
        Phrase::GuessCarried {
            fields: guesses.carried.join(", "),
        },
    );
    let fields = Vec::from_iter(guesses.carried.iter().map(|name| quoted(name)));
    draft.line(format_args!("carry = [{}]", fields.join(", ")));
}

/// Adds the field of the stock, with its unit, or asks the user to fill it in.
fn volume(draft: &mut ProjectDraft, guesses: &StandGuesses) {
    let Some(VolumeGuess {
        field,
        is_per_ha,
        scale,
        median_m3_per_ha,
    }) = &guesses.volume
    else {
        draft.tell(
            "stands.volume",
            Phrase::FillInVolume {
                fields: guesses.fields.join(", "),
            },
        );
        draft.line(format_args!("volume = \"{TO_FILL_IN}\""));
        return draft.offer(
            "join = { path = \"stock.xlsx\", on = [\"KV\", \"NOM\"] }",
            Phrase::OnJoin,
        );
    };
    let guess = Phrase::GuessStock {
        field: field.clone(),
        is_per_ha: *is_per_ha,
        is_in_tens: *scale != 1.0,
    };
    let evidence = median_m3_per_ha.map(|median| Phrase::MedianStock {
        median: Amount(median, 0),
    });
    let clauses: Vec<_> = [guess]
        .iter()
        .chain(&evidence)
        .map(|clause| clause.say(draft.language))
        .collect();
    let key = if *is_per_ha {
        "volume_per_ha"
    } else {
        "volume"
    };
    draft.tell(
        &format!("stands.{key}"),
        Phrase::verbatim(clauses.join("; ") + "."),
    );
    let field = quoted(field);
    draft.line(match *scale {
        1.0 => format!("{key} = {field}"),
        scale => format!("{key} = {{ field = {field}, scale = {scale} }}"),
    });
}

/// Adds the fields that give the share of each species.
fn composition(draft: &mut ProjectDraft, fields: &Composition) {
    draft.tell(
        "stands.composition",
        Phrase::GuessComposition {
            fields: fields.fields().join(", "),
        },
    );
    let pair = |[species, share]: &[String; 2]| format!("[{}, {}]", quoted(species), quoted(share));
    let value = match fields {
        Composition::Pairs(pairs) => {
            format!("[{}]", Vec::from_iter(pairs.iter().map(pair)).join(", "))
        }
        Composition::Formula(field) | Composition::Rows(field) => quoted(field),
    };
    draft.line(format_args!("composition = {value}"));
}

/// Adds a rule that cuts wet sites in winter. It is only offered, unless the project has winter
/// roads and a field of site types was found.
fn season(draft: &mut ProjectDraft, guess: Option<&WetnessGuess>, has_winter: bool) {
    let setting = |field: &str, wet: &[String]| {
        let map = inline_table(wet.iter().map(|code| (code, quoted("winter"))));
        let field = quoted(field);
        format!("season = {{ field = {field}, map = {map}, default = \"any\" }}")
    };
    match guess {
        Some(WetnessGuess { field, wet }) if has_winter => {
            draft.tell(
                "stands.season",
                Phrase::GuessWetness {
                    field: field.clone(),
                    codes: wet.join(", "),
                },
            );
            draft.line(setting(field, wet));
        }
        Some(WetnessGuess { field, wet }) => draft.offer(&setting(field, wet), Phrase::OnSeason),
        None => draft.offer(
            &setting("TLU", &["A4".into(), "A5".into()]),
            Phrase::OnSeason,
        ),
    }
}

/// Adds the `[species]` table, with a line for each species that was found and one for all others.
fn species(draft: &mut ProjectDraft, guess: &CompositionGuess) {
    draft.line("\n[species]");
    let codes =
        Vec::from_iter(guess.species.iter().map(|species| species.code.as_str())).join(", ");
    draft.tell("species", Phrase::SpeciesFound { codes });
    if !guess.unknown_codes.is_empty() {
        let codes = guess.unknown_codes.join(", ");
        draft.tell("species", Phrase::GroupsNotGuessed { codes });
    }
    let listed = guess
        .species
        .iter()
        .filter(|species| !species.code.eq_ignore_ascii_case(OTHER));
    for species in listed.chain([&placeholder_species(OTHER)]) {
        let Species {
            price,
            merchantable,
            is_conifer,
            ..
        } = species;
        let name = if species.name.is_empty() {
            String::new()
        } else {
            format!(", name = {}", quoted(&species.name))
        };
        let mut terms = format!("price = {price}, merchantable = {merchantable}");
        if !guess.unknown_codes.contains(&species.code) {
            terms += &format!(", conifer = {is_conifer}");
        }
        draft.line(format_args!(
            "{} = {{ {terms}{name} }}",
            quoted(&species.code)
        ));
    }
}
