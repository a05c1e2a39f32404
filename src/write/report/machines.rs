//! Makes the report's tables of the machines: their work, and their keys.

use crate::accounts::{MachineWork, Plan, machine_work};
use crate::model::{Lease, Machine};
use crate::text::{label, short_key_title};
use crate::write::machines::tabulates_machines;
use crate::write::record::decimals_of;
use crate::write::terminal::named_row;
use crate::write::words::{heading, stage_name};

/// Returns the table of the work by machine and stage. A sum that would repeat the row above it is left out.
pub fn work_table(lease: &Lease, plan: &Plan) -> Option<Vec<Vec<String>>> {
    if !tabulates_machines(lease) {
        return None;
    }
    let language = lease.language;
    let has_stages = lease.rates.stage_count() > 1;
    let name_of = |work: &MachineWork| {
        let Some(machine) = work.machine else {
            return (lease.skidding.machines.len() > 1).then(|| label("total", language));
        };
        let title = lease.machine_title(machine);
        let period = match work.stage {
            _ if !has_stages => return work.stage.is_none().then_some(title),
            Some(stage) => stage_name(stage, lease, language),
            None => label("all_stages", language),
        };
        Some(format!("{title}, {}", period.to_lowercase()))
    };
    let headings = [
        "machine",
        "area_ha",
        "volume_m3",
        "loading_point_count",
        "skid_m",
        "skid_cost",
        "of_which_setup_cost",
    ];
    let mut rows = vec![headings.map(|id| heading(id, lease, language)).into()];
    for work in machine_work(lease, plan) {
        let cells = [
            (Some(work.area_ha), 1),
            (Some(work.volume_m3), 0),
            (Some(work.loading_point_count as f64), 0),
            (work.skid_m(), 0),
            (Some(work.skid_cost), 0),
            (Some(work.setup_cost), 0),
        ]
        .map(|(value, decimals)| {
            value.map_or("—".into(), |value| language.number(value, decimals))
        });
        rows.extend(name_of(&work).map(|name| named_row(name, cells)));
    }
    Some(rows)
}

/// Pairs a key of `[[machine]]` with a function that reads its value.
type MachineKey = (&'static str, fn(&Machine) -> f64);

const NUMERIC_KEYS: [MachineKey; 8] = [
    ("max_slope_pct", |machine| machine.max_slope_pct),
    ("max_climb_pct", |machine| machine.max_climb_pct),
    ("max_hump_m", |machine| {
        if machine.is_cable {
            machine.max_hump_m
        } else {
            f64::INFINITY
        }
    }),
    ("max_distance_m", |machine| machine.reach_m),
    ("cost_per_m3_km", |machine| machine.cost_per_m3_km),
    ("cost_per_m3", |machine| machine.cost_per_m3),
    ("setup_cost", |machine| machine.setup_cost),
    ("loading_point_ha", |machine| machine.loading_point_ha),
];

/// Returns a table with a column for each machine and a row for each key. A limit that is not set is a dash.
pub fn key_table(lease: &Lease) -> Option<Vec<Vec<String>>> {
    if !tabulates_machines(lease) {
        return None;
    }
    let language = lease.language;
    let machines = lease.skidding.machines.iter();
    let title = |key| short_key_title("machine", key, language);
    let names = machines
        .clone()
        .map(|machine| lease.machine_title(machine.number));
    let has_cable =
        |machine: &Machine| label(if machine.is_cable { "yes" } else { "no" }, language);
    let mut rows = vec![
        named_row(label("machine", language), names),
        named_row(title("cable"), machines.clone().map(has_cable)),
    ];
    for (key, value_of) in NUMERIC_KEYS {
        let cells = machines.clone().map(value_of).map(|value| {
            if value.is_finite() {
                language.number(value, decimals_of(value).min(4))
            } else {
                "—".into()
            }
        });
        rows.push(named_row(title(key), cells));
    }
    Some(rows)
}
