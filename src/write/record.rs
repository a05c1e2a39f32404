//! What a plan was made from, as rows of a name and a value for the report and the workbook.

use super::words::heading;
use crate::accounts::Plan;
use crate::model::{Fingerprint, Lease, Stand};
use crate::text::{Amount, Message, Phrase};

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
        ("method", Some(summary.method.clone())),
        ("effort", inputs.effort.clone()),
        ("seed", inputs.seed.map(|seed| seed.to_string())),
        ("started_from", inputs.from.clone()),
        (
            "overrides",
            (!inputs.overrides.is_empty()).then(|| inputs.overrides.join("; ")),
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

pub fn keys(plan: &Plan) -> Vec<[String; 2]> {
    let row = |(key, value): (&String, &serde_json::Value)| {
        [
            key.clone(),
            value
                .as_str()
                .map_or_else(|| value.to_string(), String::from),
        ]
    };
    plan.summary.inputs.keys.iter().map(row).collect()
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
