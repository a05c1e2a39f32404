//! Describes what a plan was made from, as rows of a name and a value for the report and the workbook.

use serde_json::Value;

use super::words::{crs_name, heading, range_over_stands, section_title, whole_or_hundredths};
use crate::accounts::Plan;
use crate::model::{DefaultUsed, Fingerprint, Lease, Stand};
use crate::text::{Amount, Language, Message, Phrase, key_title, with_key_titles, word};

/// This key may hold a table by section.
const ALLOWABLE_CUT: &str = "stages.allowable_cut_m3";

/// Returns the rows that describe the run and the prices that it had. One without a value is left out.
pub fn run_rows(lease: &Lease, plan: &Plan) -> Vec<[String; 2]> {
    let summary = &plan.summary;
    let inputs = &summary.inputs;
    let language = lease.language;
    let number = |value: f64| whole_or_hundredths(value, language);
    let translated = |code: &String| word(code, language);
    let range = |value_of: fn(&Stand) -> f64| range_over_stands(lease, language, value_of);
    let joined = |texts: Vec<String>| (!texts.is_empty()).then(|| texts.join("; "));
    let overrides = inputs
        .overrides
        .iter()
        .map(|text| describe_override(text, language));
    let premiums = match lease.ground() {
        Some(ground) if lease.has_premiums() => Vec::from_iter(
            ground
                .landings
                .iter()
                .map(|landing| number(landing.premium)),
        ),
        _ => Vec::new(),
    };
    let rows = [
        ("version", Some(summary.version.clone())),
        ("method", Some(word(&summary.method, language))),
        ("effort", inputs.effort.as_ref().map(translated)),
        ("seed", inputs.seed.map(|seed| seed.to_string())),
        ("started_from", inputs.from.as_ref().map(translated)),
        ("overrides", joined(overrides.collect())),
        ("price", range(|stand| stand.price)),
        ("harvest_per_m3", range(|stand| stand.harvest_cost)),
        ("premium", joined(premiums)),
    ];
    rows.into_iter()
        .filter_map(|(id, value)| Some([heading(id, lease, language), value?]))
        .collect()
}

/// Holds a key of the project and its value, in words for people.
#[derive(serde::Serialize)]
pub struct Setting {
    pub title: String,
    pub value: String,
    /// This is the key as it is typed.
    pub key: String,
    /// Tells whether the value is a default price, which the user should replace.
    pub is_placeholder: bool,
}

/// Returns the keys that were in force in the run.
pub fn key_settings(lease: &Lease, plan: &Plan) -> Vec<Setting> {
    let keys = plan.summary.inputs.keys.iter();
    keys.map(|(key, value)| Setting::new(key, value, lease.language))
        .collect()
}

/// Returns the keys that the project leaves to their defaults.
pub fn default_settings(lease: &Lease) -> Vec<Setting> {
    let setting = |used: &DefaultUsed| Setting {
        is_placeholder: used.is_price,
        ..Setting::new(&used.key, &parse_value(&used.value), lease.language)
    };
    lease.notes.defaults.iter().map(setting).collect()
}

/// Reads a value as `--set` does: as TOML if it is that, and else as plain text.
fn parse_value(text: &str) -> Value {
    let value = text
        .trim()
        .parse::<toml::Value>()
        .ok()
        .and_then(|parsed| serde_json::to_value(parsed).ok());
    value.unwrap_or_else(|| text.trim().into())
}

/// Puts one `KEY=VALUE` into words for people.
pub fn describe_override(text: &str, language: Language) -> String {
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    let Setting { title, value, .. } = Setting::new(key.trim(), &parse_value(value), language);
    format!("{title} — {value}")
}

impl Setting {
    fn new(key: &str, value: &Value, language: Language) -> Self {
        let is_choice = [
            "season", "repeated", "language", "class", "unit", "currency",
        ]
        .iter()
        .any(|ending| key.ends_with(ending));
        let wording = ValueWording {
            language,
            translates_texts: is_choice || key.starts_with("class."),
            names_sections: ["stands.section", ALLOWABLE_CUT]
                .iter()
                .any(|start| key.starts_with(start)),
        };
        // A section is named by the user, so its name must not be taken for a key.
        let title = match key.split_once(&format!("{ALLOWABLE_CUT}.")) {
            Some((_, section)) => format!(
                "{}, {}",
                key_title(ALLOWABLE_CUT, language),
                section_title(section, language)
            ),
            None => key_title(key, language),
        };
        Self {
            title,
            value: wording.describe(value),
            key: key.into(),
            is_placeholder: false,
        }
    }
}

/// Puts the value of a key into words.
struct ValueWording {
    language: Language,
    /// Tells whether a text may be one of the program's words, and not a name that the user chose.
    translates_texts: bool,
    /// Tells whether the texts, and the keys of a table of numbers, are the names of sections.
    names_sections: bool,
}

impl ValueWording {
    fn describe(&self, value: &Value) -> String {
        let language = self.language;
        match value {
            Value::String(text) if self.translates_texts => word(text, language),
            Value::String(text) if self.names_sections => section_title(text, language),
            Value::String(text) => text.clone(),
            Value::Bool(flag) => word(&flag.to_string(), language),
            Value::Number(number) => {
                let value = number.as_f64().unwrap_or_default();
                let decimals = decimals_of(value);
                // A year has no gap for thousands.
                if decimals == 0 && value.abs() < 1e4 {
                    value.to_string()
                } else {
                    language.number(value, decimals)
                }
            }
            Value::Array(items) => {
                Vec::from_iter(items.iter().map(|item| self.describe(item))).join("; ")
            }
            Value::Object(entries) => Vec::from_iter(
                entries
                    .iter()
                    .map(|(key, value)| self.describe_entry(key, value)),
            )
            .join("; "),
            Value::Null => String::new(),
        }
    }

    /// Describes one entry of a table. A table within it maps the user's values to others.
    fn describe_entry(&self, key: &str, value: &Value) -> String {
        if let Some(mapping) = value.as_object() {
            let pairs = mapping
                .iter()
                .map(|(from, to)| format!("{from} → {}", self.describe(to)));
            return Vec::from_iter(pairs).join(", ");
        }
        let title = if self.names_sections && value.is_number() {
            section_title(key, self.language)
        } else {
            key_title(key, self.language).to_lowercase()
        };
        format!("{title} {}", self.describe(value))
    }
}

/// Returns the number of decimals that it takes to write a value exactly.
pub fn decimals_of(value: f64) -> usize {
    value
        .to_string()
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len())
}

/// Rewords a warning for the readers of the files. Keys are English words, so other languages get their
/// titles.
pub fn reworded_warning(text: &str, lease: &Lease) -> String {
    match lease.language {
        Language::English => text.into(),
        other => crs_name(&with_key_titles(text, other), other),
    }
}

/// Returns a row for each input file, with its size and its checksum.
pub fn file_rows(lease: &Lease, plan: &Plan) -> Vec<[String; 2]> {
    let row = |file: &Fingerprint| {
        let description = Phrase::FileIs {
            bytes: Amount(file.bytes as f64, 0),
            crc: file.crc32.clone().unwrap_or("—".into()),
        };
        [file.name.clone(), description.say(lease.language)]
    };
    plan.summary.inputs.files.iter().map(row).collect()
}
