//! This module declares and reads `[skidding]` and `[[machine]]`. Without the second, the first is the one machine.

use crate::model::{Machine, Skidding, caps};
use crate::read::project::key::{Key, KeyOr, ProjectTable, TableFile, TableForm, common, rare};
use crate::read::project::kinds::{Between, FLAG, NOT_NEGATIVE, POSITIVE, TEXT};
use crate::read::project::reader::TableReader;
use crate::text::{Fault, Phrase, Warning};

const NAME: Key<String> = common("name", TEXT);
const CABLE: KeyOr<bool> = common("cable", FLAG).or_unlisted(false);
pub const MAX_SLOPE_PCT: Key<f64> = common("max_slope_pct", POSITIVE);
const MAX_CLIMB_PCT: Key<f64> = common("max_climb_pct", NOT_NEGATIVE);
const MAX_HUMP_M: KeyOr<f64> = rare("max_hump_m", NOT_NEGATIVE).or_placeholder(10.0);
pub const MAX_DISTANCE_M: KeyOr<f64> = common("max_distance_m", NOT_NEGATIVE).or(300.0);
const COST_PER_M3_KM: KeyOr<f64> = common("cost_per_m3_km", NOT_NEGATIVE).or_placeholder(400.0);
const COST_PER_M3: KeyOr<f64> = common("cost_per_m3", NOT_NEGATIVE).or_unlisted(0.0);
const SETUP_COST: KeyOr<f64> = common("setup_cost", NOT_NEGATIVE).or_unlisted(0.0);
const LOADING_POINT_HA: KeyOr<f64> = rare("loading_point_ha", &Between(0.0, 10.0)).or(0.15);
const MAX_PART_HA: KeyOr<f64> = rare("max_part_ha", POSITIVE).or(25.0);

pub const TABLE: ProjectTable = ProjectTable {
    name: "skidding",
    form: TableForm::Single,
    file: TableFile::None,
    is_common: true,
    keys: &[
        &MAX_DISTANCE_M,
        &COST_PER_M3_KM,
        &MAX_SLOPE_PCT,
        &MAX_CLIMB_PCT,
        &SETUP_COST,
        &LOADING_POINT_HA,
        &MAX_PART_HA,
    ],
};

pub const MACHINES: ProjectTable = ProjectTable {
    name: "machine",
    form: TableForm::Repeated,
    file: TableFile::None,
    is_common: true,
    keys: &[
        &NAME,
        &CABLE,
        &MAX_SLOPE_PCT,
        &MAX_CLIMB_PCT,
        &MAX_DISTANCE_M,
        &COST_PER_M3_KM,
        &COST_PER_M3,
        &SETUP_COST,
        &MAX_HUMP_M,
        &LOADING_POINT_HA,
    ],
};

/// Reads the machines. `has_dem` tells whether their limits on slopes can have any effect.
pub fn read(top: &TableReader, has_dem: bool) -> Skidding {
    let table = &top.table_or_empty(TABLE.name);
    let machine_tables = top.repeated_tables(MACHINES.name);
    let mut skidding = Skidding {
        machines: Vec::new(),
        names: Vec::new(),
        max_part_ha: 0.0,
    };
    if machine_tables.is_empty() {
        skidding.machines.push(read_shared_keys(table));
    } else {
        warn_of_replaced_keys(table);
    }
    if machine_tables.len() > caps::MACHINES {
        let fault = Fault::TooManyMachines {
            count: machine_tables.len(),
            most: caps::MACHINES,
        };
        top.fault(MACHINES.name, fault);
    }
    for machine_table in &machine_tables {
        add_machine(machine_table, &mut skidding);
    }
    skidding.max_part_ha = MAX_PART_HA.read(table);
    let has_slope_limit =
        |machine: &Machine| machine.max_slope_pct.min(machine.max_climb_pct).is_finite();
    if !has_dem && skidding.machines.iter().any(has_slope_limit) {
        top.warn(Warning::SlopeLimitsWithoutDem);
    }
    skidding
}

/// Returns the full name of a key of the machine of that number, from 0.
pub fn key_of(skidding: &Skidding, machine: usize, key: &str) -> String {
    if skidding.names.is_empty() {
        TABLE.full_key(key)
    } else {
        MACHINES.full_key(&format!("{}.{key}", machine + 1))
    }
}

/// Reads the keys that `[skidding]` and a `[[machine]]` have in common.
fn read_shared_keys(table: &TableReader) -> Machine {
    let reach_m = MAX_DISTANCE_M.read(table);
    Machine {
        reach_m,
        cost_per_m3_km: COST_PER_M3_KM.read_noting_if(table, reach_m > 0.0),
        max_slope_pct: MAX_SLOPE_PCT.read(table).unwrap_or(f64::INFINITY),
        max_climb_pct: MAX_CLIMB_PCT.read(table).unwrap_or(f64::INFINITY),
        setup_cost: SETUP_COST.read(table),
        loading_point_ha: LOADING_POINT_HA.read(table),
        ..Machine::default()
    }
}

/// Reads one `[[machine]]`, and checks it against those before it.
fn add_machine(table: &TableReader, skidding: &mut Skidding) {
    table.require(NAME.name, Phrase::NameTheMachine);
    let name = NAME.read(table).unwrap_or_default();
    let first_default = table.findings.defaults.borrow().len();
    let is_cable = CABLE.read(table);
    let machine = Machine {
        number: skidding.machines.len() as u8,
        is_cable,
        max_hump_m: MAX_HUMP_M.read_noting_if(table, is_cable),
        cost_per_m3: COST_PER_M3.read(table),
        ..read_shared_keys(table)
    };
    if !name.is_empty() {
        // The keys that a plan records go by the machine's name, and so must its defaults.
        for used in &mut table.findings.defaults.borrow_mut()[first_default..] {
            used.key = used.key.replacen(&table.name, &MACHINES.full_key(&name), 1);
        }
    }
    if !is_cable && table.has(MAX_HUMP_M.name) {
        table.fault(MAX_HUMP_M.name, Fault::HumpWithoutCable);
    }
    if !name.is_empty() && skidding.names.contains(&name) {
        table.fault(NAME.name, Fault::MachineNamedTwice { name: name.clone() });
    }
    if let Some(earlier) = skidding.machine_for(machine.max_slope_pct) {
        table.warn(Warning::MachineNeverUsed {
            name: name.clone(),
            earlier: skidding.names[usize::from(earlier.number)].clone(),
        });
    }
    skidding.machines.push(machine);
    skidding.names.push(name);
}

/// Warns of the keys of `[skidding]` that the machines take the place of.
fn warn_of_replaced_keys(table: &TableReader) {
    let stated = [
        (MAX_DISTANCE_M.name, MAX_DISTANCE_M.read_stated(table)),
        (COST_PER_M3_KM.name, COST_PER_M3_KM.read_stated(table)),
        (MAX_SLOPE_PCT.name, MAX_SLOPE_PCT.read_stated(table)),
        (MAX_CLIMB_PCT.name, MAX_CLIMB_PCT.read_stated(table)),
        (SETUP_COST.name, SETUP_COST.read_stated(table)),
        (LOADING_POINT_HA.name, LOADING_POINT_HA.read_stated(table)),
    ];
    let keys = Vec::from_iter(
        stated
            .iter()
            .filter(|(_, value)| value.is_some())
            .map(|(key, _)| TABLE.full_key(key)),
    );
    if !keys.is_empty() {
        table.warn(Warning::SkiddingReplaced {
            keys: keys.join(", "),
        });
    }
}
