//! This module holds the skidder and the yarder that `init` and the panel offer. Their figures are examples.

use serde_json::{Value, json};

use crate::text::{Language, Phrase, word};

pub const SKIDDER_MAX_SLOPE_PCT: u32 = 35;

/// Each of the yarder's figures has its key, its value, and what it means.
pub const YARDER_FIGURES: [(&str, u32, Phrase); 4] = [
    ("max_slope_pct", 70, Phrase::OnMachineSlope),
    ("max_distance_m", 450, Phrase::OnSkidLimit),
    ("cost_per_m3", 300, Phrase::OnYardingCost),
    ("setup_cost", 90_000, Phrase::OnSetupCost),
];

/// Returns the `[[machine]]` table of each example.
pub fn tables(language: Language) -> Value {
    let mut yarder = json!({ "name": word("yarder", language), "cable": true });
    for (key, figure, _) in YARDER_FIGURES {
        yarder[key] = figure.into();
    }
    json!({
        "skidder": { "name": word("skidder", language), "max_slope_pct": SKIDDER_MAX_SLOPE_PCT },
        "yarder": yarder,
    })
}
