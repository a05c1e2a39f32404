//! Holds the colours that the QGIS styles and the report share.

use crate::accounts::{Broken, StandStatus};
use crate::model::{Rates, Season, caps};

pub const EXISTING_ROAD: &str = "#3d4451";
pub const FIXED_ROAD: &str = "#ffe14d";
pub const WATER: &str = "#4a90c2";
pub const BOG: &str = "#2f7fb5";
pub const CONTOUR: &str = "#a86f3c";
pub const QUARTER: &str = "#1f3d24";
pub const SHEET: &str = "#0b4fd0";
pub const ZONE: &str = "#c9a227";
pub const NO_GO: &str = "#a4508b";
pub const NO_CUT: &str = "#17756b";
pub const CROSSING: &str = "#12557f";
pub const ICE: &str = "#00b4d8";
pub const HAIRPIN: &str = "#5a3a12";
pub const LANDING: &str = "#1b1f27";
pub const VIOLATION: &str = "#ff00c8";
pub const CUTTING_AREA: &str = "#14301b";
pub const RECENT_CUT: &str = "#8b5a2b";
pub const CABLE_LINE: &str = "#14205c";
pub const LOADING_POINT: &str = "#ffffff";
/// A stand has this colour under its cutting areas.
pub const STAND_WITH_CUTS: &str = "#fbfbf4";

/// Returns the colour of that `index` among `count` that are spread evenly along a ramp through the stops. A
/// single colour is from the middle of the ramp.
fn ramp(stops: &[[u8; 3]], index: usize, count: usize) -> [u8; 3] {
    let last = stops.len() - 1;
    let position = if count > 1 {
        (last * index) as f64 / (count - 1) as f64
    } else {
        last as f64 / 2.0
    };
    let low = (position as usize).min(last - 1);
    std::array::from_fn(|channel| {
        let (from, to) = (stops[low][channel] as f64, stops[low + 1][channel] as f64);
        (from + (to - from) * (position - low as f64)) as u8
    })
}

fn in_hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Returns a warm colour for an all-season class and a cold one for a winter class. Higher classes are darker.
pub fn class_colour(class: usize, rates: &Rates) -> String {
    let season = rates.classes[class].season;
    let stops = match season {
        Season::Summer => [[0xe0, 0x7b, 0x00], [0xd0, 0x2c, 0x1e], [0x6e, 0x0b, 0x2e]],
        Season::Winter => [[0x7a, 0x4f, 0xe0], [0x54, 0x2f, 0xb8], [0x2c, 0x16, 0x85]],
    };
    let season_classes = rates.classes_of(season);
    in_hex(ramp(
        &stops,
        class - season_classes.start,
        season_classes.len(),
    ))
}

/// Holds the colour on paper of the roads of each stage, with AutoCAD's number for the nearest to it.
const ROAD_STAGES: [(&str, usize); caps::STAGES] = [
    ("#e31a1c", 1),
    ("#8a2be2", 202),
    ("#ffb000", 30),
    ("#0b4fd0", 5),
    ("#ff5ec4", 6),
    ("#8c510a", 36),
    ("#00b050", 102),
    ("#00d5e8", 4),
    ("#7a0030", 246),
    ("#f4f000", 2),
    ("#ff7a50", 21),
    ("#3c0a78", 196),
    ("#8f8a00", 54),
    ("#7fb0ff", 151),
    ("#c2007a", 222),
    ("#d9b48a", 33),
    ("#005c3c", 116),
    ("#00808f", 134),
    ("#ffc2c2", 11),
    ("#cfa8ff", 191),
];

/// Returns the colour on paper of the roads of a stage.
pub fn road_stage_colour(stage: usize) -> &'static str {
    ROAD_STAGES[stage % ROAD_STAGES.len()].0
}

/// Returns AutoCAD's number for the colour of a stage.
pub fn cad_stage_colour(stage: usize) -> usize {
    ROAD_STAGES[stage % ROAD_STAGES.len()].1
}

/// Returns the colour of what is cut in a stage. A few stages are greens, of which the later are paler. More
/// could not be told apart so, and run from blue through green to yellow. Beyond ten, two stages share a hue,
/// and the later is paler.
pub fn stage_colour(stage: usize, stages: usize) -> String {
    const GREENS: [[u8; 3]; 3] = [[0x6f, 0xb5, 0x80], [0xa8, 0xd6, 0x93], [0xe0, 0xee, 0xb0]];
    const HUES: [[u8; 3]; 10] = [
        [0x2b, 0x35, 0x8f],
        [0x25, 0x76, 0xd9],
        [0x55, 0xcc, 0xf5],
        [0x12, 0xa0, 0x98],
        [0x14, 0x63, 0x2e],
        [0x45, 0xbd, 0x45],
        [0xb8, 0xe0, 0x4a],
        [0xff, 0xee, 0x22],
        [0xf0, 0xa8, 0x10],
        [0x8f, 0x74, 0x10],
    ];
    in_hex(match stages {
        ..=4 => ramp(&GREENS, stage, stages),
        5..=10 => ramp(&HUES, stage, stages),
        _ => ramp(
            &[ramp(&HUES, stage / 2, stages.div_ceil(2)), [0xff; 3]],
            2 * (stage % 2),
            6,
        ),
    })
}

/// Describes the hatching over the ground that a machine works, under which the colours of the stages show.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Hatch {
    pub colour: &'static str,
    /// The lines are turned anticlockwise from level by this much.
    pub angle_deg: u16,
}

/// Returns the hatching of a machine. The first has none, since it works the usual ground.
pub fn machine_hatch(machine: u8) -> Option<Hatch> {
    const COLOURS: [&str; 7] = [
        "#3d4fb5", "#a8326e", "#0b6b6b", "#7a4a00", "#6a2fa0", "#333333", "#b33a00",
    ];
    let number = usize::from(machine.checked_sub(1)?);
    Some(Hatch {
        colour: COLOURS[number % COLOURS.len()],
        angle_deg: [90, 135, 0][number % 3],
    })
}

/// Returns the colour of a violation. Those of the harvest lie on top of each other and of the roads' own, so
/// each has its colour.
pub fn violation_colour(kind: Broken) -> &'static str {
    match kind {
        Broken::Opening => "#ff2a00",
        Broken::AllowableCut => "#7a00ff",
        Broken::WinterHaul => "#00a2ff",
        Broken::Budget => "#b8005c",
        Broken::Machine => "#00d0c0",
        _ => VIOLATION,
    }
}

/// Returns the colour of a stand that is left standing.
pub fn status_colour(status: StandStatus) -> &'static str {
    match status {
        StandStatus::Unprofitable => "#d8c7a4",
        StandStatus::Unreachable => "#e59a9a",
        StandStatus::OverAllowableCut => "#b5a9dc",
        StandStatus::Protected => "#8fc4bb",
        StandStatus::Immature => "#c3ced6",
        StandStatus::GreenUp => "#fbc9a5",
        StandStatus::TooSteep => "#b08f80",
        StandStatus::OverBudget => "#e6a9d7",
        StandStatus::OverWinterHaul => "#b5e6ee",
        StandStatus::Cut | StandStatus::PartlyCut | StandStatus::NoTimber => "#f1efe9",
    }
}

/// Describes how the roads are drawn that a certain share of the scenarios build.
pub struct ShareBand {
    /// A road is in the first band for which its share exceeds this.
    pub above: f64,
    pub label_id: &'static str,
    pub colour: &'static str,
}

pub const SHARE_BANDS: [ShareBand; 3] = [
    ShareBand {
        above: 0.999,
        label_id: "in_all",
        colour: "#1b1f27",
    },
    ShareBand {
        above: 0.5,
        label_id: "in_most",
        colour: "#2b7bba",
    },
    ShareBand {
        above: 0.0,
        label_id: "in_few",
        colour: "#f08a24",
    },
];

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_stage_has_colours_of_its_own() {
        for stages in 1..=caps::STAGES {
            let of_cuts = BTreeSet::from_iter((0..stages).map(|stage| stage_colour(stage, stages)));
            let of_roads = BTreeSet::from_iter((0..stages).map(road_stage_colour));
            assert_eq!([of_cuts.len(), of_roads.len()], [stages; 2]);
        }
    }
}
