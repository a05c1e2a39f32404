//! What a plan was made from, as rows of a name and a value for the report and the workbook.

use serde_json::Value;

use super::words::{crs_name, heading};
use crate::accounts::Plan;
use crate::model::{DefaultUsed, Fingerprint, Lease, Stand};
use crate::text::{Amount, Language, Message, Phrase, key_title, with_key_titles, word};

/// The run, and the prices that it had.
pub fn of_run(lease: &Lease, plan: &Plan) -> Vec<[String; 2]> {
    let (summary, inputs, language) = (&plan.summary, &plan.summary.inputs, lease.language);
    let number = |value: f64| language.number(value, if value.fract() == 0.0 { 0 } else { 2 });
    let range = |of: fn(&Stand) -> f64| {
        let values = lease
            .stands
            .iter()
            .filter(|stand| stand.volume_m3 > 0.0)
            .map(of);
        let (least, most) = (
            number(values.clone().reduce(f64::min)?),
            number(values.reduce(f64::max)?),
        );
        Some(if least == most {
            least
        } else {
            format!("{least} – {most}")
        })
    };
    let landings = lease
        .ground()
        .filter(|_| lease.has_premiums())
        .map(|ground| ground.landings.iter().map(|own| number(own.premium)));
    let rows = [
        ("version", Some(summary.version.clone())),
        ("method", Some(word(&summary.method, language))),
        (
            "effort",
            inputs.effort.as_ref().map(|own| word(own, language)),
        ),
        ("seed", inputs.seed.map(|seed| seed.to_string())),
        (
            "started_from",
            inputs.from.as_ref().map(|own| word(own, language)),
        ),
        (
            "overrides",
            (!inputs.overrides.is_empty()).then(|| {
                Vec::from_iter(inputs.overrides.iter().map(|own| assignment(own, language)))
                    .join("; ")
            }),
        ),
        ("price", range(|stand| stand.price)),
        ("harvest_per_m3", range(|stand| stand.harvest_cost)),
        (
            "premium",
            landings.map(|premiums| Vec::from_iter(premiums).join("; ")),
        ),
    ];
    rows.into_iter()
        .filter_map(|(id, value)| Some([heading(id, lease, language), value?]))
        .collect()
}

/// A key of the project, for people and as it is typed.
#[derive(serde::Serialize)]
pub struct Setting {
    pub title: String,
    pub value: String,
    pub key: String,
    pub is_placeholder: bool,
}

pub fn keys(lease: &Lease, plan: &Plan) -> Vec<Setting> {
    let keys = plan.summary.inputs.keys.iter();
    keys.map(|(key, value)| Setting::new(key, value, lease.language))
        .collect()
}

pub fn defaults(lease: &Lease) -> Vec<Setting> {
    let setting = |used: &DefaultUsed| Setting {
        is_placeholder: used.is_price,
        ..Setting::new(&used.key, &typed(&used.value), lease.language)
    };
    lease.notes.defaults.iter().map(setting).collect()
}

/// As near as the text of `--set` comes to JSON.
fn typed(text: &str) -> Value {
    let value = text
        .trim()
        .parse::<toml::Value>()
        .ok()
        .and_then(|own| serde_json::to_value(own).ok());
    value.unwrap_or_else(|| text.trim().into())
}

/// One `KEY=VALUE`.
pub fn assignment(text: &str, language: Language) -> String {
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    let Setting { title, value, .. } = Setting::new(key.trim(), &typed(value), language);
    format!("{title} — {value}")
}

impl Setting {
    fn new(key: &str, value: &Value, language: Language) -> Self {
        let is_choice = [
            "season", "repeated", "language", "class", "unit", "currency",
        ]
        .iter()
        .any(|own| key.ends_with(own));
        let words = Words {
            language,
            are_choices: is_choice || key.starts_with("class."),
        };
        Self {
            title: key_title(key, language),
            value: words.of(value),
            key: key.into(),
            is_placeholder: false,
        }
    }
}

struct Words {
    language: Language,
    /// Whether a text may be one of the program's own words.
    are_choices: bool,
}

impl Words {
    fn of(&self, value: &Value) -> String {
        let language = self.language;
        let entry = |(key, value): (&String, &Value)| match value.as_object() {
            Some(map) => Vec::from_iter(
                map.iter()
                    .map(|(from, to)| format!("{from} → {}", self.of(to))),
            )
            .join(", "),
            None => format!(
                "{} {}",
                key_title(key, language).to_lowercase(),
                self.of(value)
            ),
        };
        match value {
            Value::String(text) if self.are_choices => word(text, language),
            Value::String(text) => text.clone(),
            Value::Bool(flag) => word(&flag.to_string(), language),
            Value::Number(number) => {
                let value = number.as_f64().unwrap_or_default();
                let decimals = value
                    .to_string()
                    .split_once('.')
                    .map_or(0, |own| own.1.len());
                // A year has no gap for thousands.
                if decimals == 0 && value.abs() < 1e4 {
                    value.to_string()
                } else {
                    language.number(value, decimals)
                }
            }
            Value::Array(items) => Vec::from_iter(items.iter().map(|own| self.of(own))).join("; "),
            Value::Object(entries) => Vec::from_iter(entries.iter().map(entry)).join("; "),
            Value::Null => String::new(),
        }
    }
}

/// A warning for the readers of the files. Keys are English words, so other languages get their titles.
pub fn reworded(text: &str, lease: &Lease) -> String {
    match lease.language {
        Language::English => text.into(),
        other => crs_name(&with_key_titles(text, other), other),
    }
}

pub fn files(lease: &Lease, plan: &Plan) -> Vec<[String; 2]> {
    let row = |file: &Fingerprint| {
        let about = Phrase::FileIs {
            bytes: Amount(file.bytes as f64, 0),
            crc: file.crc32.clone().unwrap_or("—".into()),
        };
        [file.name.clone(), about.say(lease.language)]
    };
    plan.summary.inputs.files.iter().map(row).collect()
}
