//! The values that trade time for quality. None changes what is allowed or what it costs.
//!
//! They are the fields of [`Tuning`], which every part of the search finds in its task. A trial sets them
//! in the environment, and needs no rebuild:
//!
//! ```sh
//! LESOVOZ_TUNING="sketch.heat=0.2 off=junction" make bench ONLY=suite
//! ```

/// Defines a group of tuning values, with its defaults and a way to set each by name.
macro_rules! tuning_group {
    (
        $(#[$group_doc:meta])*
        $group:ident { $($(#[$doc:meta])* $name:ident: $kind:ty = $default:expr,)* }
    ) => {
        $(#[$group_doc])*
        #[derive(Debug, Clone)]
        pub struct $group {
            $($(#[$doc])* pub $name: $kind,)*
        }

        impl $group {
            pub(super) const DEFAULT: Self = Self { $($name: $default,)* };

            /// Returns `None` for an unknown name, or a value that is not JSON of the field's type.
            pub(super) fn set(&mut self, name: &str, value: &str) -> Option<()> {
                match name {
                    $(stringify!($name) => self.$name = serde_json::from_str(value).ok()?,)*
                    _ => return None,
                }
                Some(())
            }
        }
    };
}

mod moves;
mod routes;
mod sketch;
mod smoothing;
mod strategy;
mod switch;
mod timetable;
mod work;

use crate::error::{Failure, Result};
use crate::text::Fault;
use moves::MoveTuning;
use strategy::{GrowthTuning, StrategyTuning};
use work::WorkTuning;

pub use routes::RouteTuning;
pub use sketch::SketchTuning;
pub use smoothing::SmoothingTuning;
pub use switch::Switch;
pub use timetable::TimetableTuning;
pub use work::{SECOND, Workload};

/// The environment variable in which a trial sets values.
const VARIABLE: &str = "LESOVOZ_TUNING";

/// Every tuning value of the search.
#[derive(Debug, Clone)]
pub struct Tuning {
    pub work: WorkTuning,
    pub strategy: StrategyTuning,
    pub growth: GrowthTuning,
    pub routes: RouteTuning,
    pub moves: MoveTuning,
    pub sketch: SketchTuning,
    pub timetable: TimetableTuning,
    pub smoothing: SmoothingTuning,
    /// The moves and steps that a trial does without.
    off: Vec<Switch>,
}

/// The values with which every plan is made, unless a trial changes them.
pub static DEFAULT_TUNING: Tuning = Tuning {
    work: WorkTuning::DEFAULT,
    strategy: StrategyTuning::DEFAULT,
    growth: GrowthTuning::DEFAULT,
    routes: RouteTuning::DEFAULT,
    moves: MoveTuning::DEFAULT,
    sketch: SketchTuning::DEFAULT,
    timetable: TimetableTuning::DEFAULT,
    smoothing: SmoothingTuning::DEFAULT,
    off: Vec::new(),
};

impl Tuning {
    /// Returns the defaults, with the changes that the environment asks for.
    pub fn from_environment() -> Result<Self> {
        Self::with_settings(&std::env::var(VARIABLE).unwrap_or_default())
    }

    /// Returns the defaults, changed by settings that are parted by spaces. Each is `group.field=value`
    /// or `off=switch`. The values are for developers, and only their type is checked.
    pub fn with_settings(settings: &str) -> Result<Self> {
        let mut tuning = DEFAULT_TUNING.clone();
        for setting in settings.split_whitespace() {
            if tuning.apply(setting).is_none() {
                let setting = setting.into();
                return Err(Failure::new(VARIABLE, Fault::UnknownTuning { setting }));
            }
        }
        Ok(tuning)
    }

    fn apply(&mut self, setting: &str) -> Option<()> {
        let (path, value) = setting.split_once('=')?;
        if path == "off" {
            self.off.push(serde_json::from_value(value.into()).ok()?);
            return Some(());
        }
        let (group, name) = path.split_once('.')?;
        match group {
            "work" => self.work.set(name, value),
            "strategy" => self.strategy.set(name, value),
            "growth" => self.growth.set(name, value),
            "routes" => self.routes.set(name, value),
            "moves" => self.moves.set(name, value),
            "sketch" => self.sketch.set(name, value),
            "timetable" => self.timetable.set(name, value),
            "smoothing" => self.smoothing.set(name, value),
            _ => None,
        }
    }

    /// Whether the search makes that move or takes that step.
    #[inline]
    pub fn is_on(&self, switch: Switch) -> bool {
        !self.off.contains(&switch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_sets_values_and_switches_moves_off() {
        let settings = "sketch.heat=0.25 smoothing.easing_cells=[1,2,3] off=junction";
        let tuning = Tuning::with_settings(settings).unwrap();
        assert_eq!(tuning.sketch.heat, 0.25);
        assert_eq!(tuning.smoothing.easing_cells, [1.0, 2.0, 3.0]);
        assert!(!tuning.is_on(Switch::Junction) && tuning.is_on(Switch::Shake));
    }

    #[test]
    fn a_setting_that_would_change_nothing_is_refused() {
        for setting in [
            "sketch.haet=1",
            "heat=1",
            "sketch.heat=warm",
            "off=all",
            "sketch.heat",
        ] {
            assert!(Tuning::with_settings(setting).is_err(), "{setting}");
        }
    }
}
