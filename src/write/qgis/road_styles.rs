//! Colour tells the class, width the flow. Winter roads are dashed, old roads grey, and an upgrade has a grey casing.

use super::symbols::{Rule, Stroke, line, quoted, rule, stroke};
use crate::accounts::{Plan, RoadStatus};
use crate::model::{Lease, Season};
use crate::text::label;
use crate::write::palette::{self, class_colour};
use crate::write::words::class_name;

pub fn road_rules(lease: &Lease, plan: &Plan) -> Vec<Rule> {
    let heaviest_m3 = plan
        .roads
        .iter()
        .map(|road| road.flow_m3())
        .fold(1.0, f64::max);
    let pen = Pen { lease, heaviest_m3 };
    let classes = Season::ALL
        .into_iter()
        .flat_map(|season| lease.rates.classes_of(season).rev());
    let kinds = [RoadStatus::New, RoadStatus::Upgraded]
        .into_iter()
        .flat_map(|status| classes.clone().map(move |class| (status, class)));
    let is_shown = |&kind: &(RoadStatus, usize)| {
        kind == (RoadStatus::New, 0)
            || plan
                .roads
                .iter()
                .any(|road| (road.status(), road.class) == kind)
    };
    let has_old = |&season: &Season| {
        season == Season::Summer
            || plan
                .roads
                .iter()
                .any(|road| (road.status(), road.season) == (RoadStatus::Existing, season))
    };
    let old = Season::ALL
        .into_iter()
        .filter(has_old)
        .map(|season| pen.of_existing(season));
    kinds
        .filter(is_shown)
        .map(|(status, class)| pen.of_class(status, class))
        .chain(old)
        .chain(lease.has_fixed_roads().then(|| pen.of_fixed()))
        .collect()
}

struct Pen<'a> {
    lease: &'a Lease,
    heaviest_m3: f64,
}

impl Pen<'_> {
    fn by_flow(&self, stroke: Stroke, extra_mm: f64, pass: usize) -> Stroke {
        let width = format!(
            "{} + 1.2 * sqrt(\"flow_m3\" / {:.0})",
            0.3 + extra_mm,
            self.heaviest_m3
        );
        Stroke {
            width_expression: Some(width),
            pass,
            ..stroke
        }
    }

    fn of_class(&self, status: RoadStatus, class: usize) -> Rule {
        let (rates, language) = (&self.lease.rates, self.lease.language);
        let (season, name) = (
            rates.classes[class].season,
            quoted(&rates.classes[class].name),
        );
        let legend_mm = 0.45 + 0.35 * (class - rates.classes_of(season).start) as f64;
        let casing = match status {
            RoadStatus::New => self.by_flow(line("#ffffff", legend_mm + 0.35, "solid"), 0.35, 0),
            _ => self.by_flow(
                line(palette::EXISTING_ROAD, legend_mm + 0.7, "solid"),
                0.7,
                1,
            ),
        };
        let own = self.by_flow(
            road_line(&class_colour(class, rates), legend_mm, season),
            0.0,
            3 + class,
        );
        let legend = format!(
            "{}, {}",
            class_name(class, self.lease, language),
            label(status.code(), language)
        );
        rule(
            format!("\"status\" = '{}' AND \"class\" = {name}", status.code()),
            legend,
            vec![casing, own],
        )
    }

    /// A halo under the road's own line.
    fn of_fixed(&self) -> Rule {
        rule(
            "\"fixed\" = 1",
            label("fixed", self.lease.language),
            vec![self.by_flow(line(palette::FIXED_ROAD, 1.8, "solid"), 1.3, 0)],
        )
    }

    fn of_existing(&self, season: Season) -> Rule {
        let filter = format!(
            "\"status\" = 'existing' AND \"season\" = '{}'",
            season.road_code()
        );
        let legend = label(
            ["existing", "existing_winter"][season as usize],
            self.lease.language,
        );
        rule(
            filter,
            legend,
            vec![self.by_flow(road_line(palette::EXISTING_ROAD, 0.8, season), 0.0, 2)],
        )
    }
}

fn road_line(colour: &str, width_mm: f64, season: Season) -> Stroke {
    let mut own = line(colour, width_mm, "solid");
    if season == Season::Winter {
        own.options.retain(|(name, _)| *name != "capstyle");
        let dashed = [
            ("capstyle", "flat"),
            ("use_custom_dash", "1"),
            ("customdash", "1.4;0.7"),
            ("customdash_unit", "MM"),
        ];
        own.options.extend(stroke(&dashed).options);
    }
    own
}
