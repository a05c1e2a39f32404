//! Holds the colours that the QGIS styles and the report share.

use crate::accounts::StandStatus;
use crate::model::{Rates, Season};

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

/// Returns the colour of that `index` among `count` that are spread evenly along a ramp through three
/// stops. A single colour is the middle stop.
fn ramp(stops: [[u8; 3]; 3], index: usize, count: usize) -> String {
    let position = if count > 1 {
        2.0 * index as f64 / (count - 1) as f64
    } else {
        1.0
    };
    let low = (position as usize).min(1);
    let mix = |channel: usize| {
        let (from, to) = (stops[low][channel] as f64, stops[low + 1][channel] as f64);
        (from + (to - from) * (position - low as f64)) as u8
    };
    format!("#{:02x}{:02x}{:02x}", mix(0), mix(1), mix(2))
}

/// Returns a warm colour for an all-season class and a cold one for a winter class. Higher classes are darker.
pub fn class_colour(class: usize, rates: &Rates) -> String {
    let season = rates.classes[class].season;
    let stops = match season {
        Season::Summer => [[0xe0, 0x7b, 0x00], [0xd0, 0x2c, 0x1e], [0x6e, 0x0b, 0x2e]],
        Season::Winter => [[0x7a, 0x4f, 0xe0], [0x54, 0x2f, 0xb8], [0x2c, 0x16, 0x85]],
    };
    let season_classes = rates.classes_of(season);
    ramp(stops, class - season_classes.start, season_classes.len())
}

/// Returns the colour on paper of the roads of a stage. After six stages the colours repeat, and only a
/// road's label tells its stage.
pub fn road_stage_colour(stage: usize) -> &'static str {
    const COLOURS: [&str; 6] = [
        "#e31a1c", "#8a2be2", "#ffb000", "#0b4fd0", "#ff5ec4", "#8c510a",
    ];
    COLOURS[stage % COLOURS.len()]
}

/// Returns the green of the stands that are cut in a stage. Later stages are paler.
pub fn stage_colour(stage: usize, stages: usize) -> String {
    ramp(
        [[0x6f, 0xb5, 0x80], [0xa8, 0xd6, 0x93], [0xe0, 0xee, 0xb0]],
        stage,
        stages,
    )
}

/// Returns the colour of a stand that is left standing.
pub fn status_colour(status: StandStatus) -> &'static str {
    match status {
        StandStatus::Unprofitable => "#d8c7a4",
        StandStatus::Unreachable => "#e59a9a",
        StandStatus::OverAllowableCut => "#b5a9dc",
        StandStatus::Protected => "#8fc4bb",
        _ => "#f1efe9",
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
