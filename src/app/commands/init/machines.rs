//! This module writes the skidder into a new project, and offers a yarder where much of the timber is steep.

use std::path::Path;

use super::draft::{ProjectDraft, quoted};
use crate::app::commands::example_machines::{SKIDDER_MAX_SLOPE_PCT, YARDER_FIGURES};
use crate::app::commands::machine_shares::MachineShares;
use crate::model::Notes;
use crate::read::{self, project};
use crate::terrain::Parting;
use crate::text::{Amount, Phrase, word};

/// Adds the machines. The draft must already hold all that decides which timber may be cut.
pub fn write(draft: &mut ProjectDraft, file: &Path, has_dem: bool) {
    if !has_dem {
        draft.line("\n[skidding]");
        return offer_skidder_keys(draft);
    }
    match shares_of_skidder(draft, file) {
        Some(shares) if shares.is_much_too_steep() => {
            // A `[[machine]]` replaces `[skidding]`, so the skidder must be one for the yarder to join it.
            let name = quoted(&word("skidder", draft.language));
            draft.line(format_args!("\n[[machine]]\nname = {name}"));
            skidder_on_slopes(draft, "machine.1.max_slope_pct");
            offer_yarder(draft, shares.too_steep_pct());
        }
        shares => {
            draft.line("\n[skidding]");
            skidder_on_slopes(draft, "skidding.max_slope_pct");
            if shares.is_none() {
                draft.tell("machine", Phrase::SlopesNotMeasured);
            }
        }
    }
}

/// Reads the draft as `check` would, with the skidder as its only machine. Returns `None` if it cannot be read yet.
/// That is no failure of `init`, since the user needs the file to mend it.
fn shares_of_skidder(draft: &ProjectDraft, file: &Path) -> Option<MachineShares> {
    // The draft's paths lead from its folder, so they hold only once that is there.
    std::fs::create_dir_all(file.parent()?).ok()?;
    let overrides = [
        format!("skidding.max_slope_pct={SKIDDER_MAX_SLOPE_PCT}"),
        // The landings may be far off or still unknown, and have no bearing on the slopes.
        "landings={}".into(),
    ];
    let (mut project, _) = project::parse_leniently(&draft.text, file, &overrides).ok()?;
    if !project.keep_readable() {
        return None;
    }
    let lease = read::read(&project, None, &mut Notes::default()).ok()?;
    MachineShares::new(&lease, &Parting::of_lease(&lease).ok()?)
}

/// Sets the skidder's slope limit, whose full name is `key`, and offers its other keys.
fn skidder_on_slopes(draft: &mut ProjectDraft, key: &str) {
    let limit = SKIDDER_MAX_SLOPE_PCT.into();
    draft.tell(key, Phrase::SkidderSlopeIs { limit });
    draft.line(format_args!("max_slope_pct = {SKIDDER_MAX_SLOPE_PCT}"));
    draft.offer("max_climb_pct = 15", Phrase::OnSkidClimb);
    offer_skidder_keys(draft);
}

fn offer_skidder_keys(draft: &mut ProjectDraft) {
    draft.offer("max_distance_m = 300", Phrase::OnSkidLimit);
    draft.offer("cost_per_m3_km = 400", Phrase::OnSkidRate);
    draft.offer("setup_cost = 25000", Phrase::OnSetupCost);
}

fn offer_yarder(draft: &mut ProjectDraft, steep_pct: f64) {
    draft.line("");
    let share_pct = Amount(steep_pct, 0);
    draft.tell("machine", Phrase::YarderIsOffered { share_pct });
    let name = quoted(&word("yarder", draft.language));
    draft.line(format_args!(
        "# [[machine]]\n# name = {name}\n# cable = true"
    ));
    for (key, figure, meaning) in YARDER_FIGURES {
        draft.offer(&format!("{key} = {figure}"), meaning);
    }
}
