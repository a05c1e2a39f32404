//! `scenarios.html`: one file, with its maps drawn into it.

use std::fmt::Write;

use geo::{LineString, Simplify};
use serde_json::json;

use super::outcome::{Outcome, share};
use super::table::{decimals, figures, signed};
use crate::accounts::{Figure, RoadStatus};
use crate::geometry::{Bounds, Xy};
use crate::text::label;
use crate::write::frame::{map_extent, round_number};
use crate::write::words::{all_headings, heading};
use crate::write::{palette, record, templates};

/// The longer side of a map, in the units of its paths.
const SIDE: f64 = 4000.0;

pub fn render(all: &[Outcome], has_road: &[Vec<bool>]) -> Result<String, minijinja::Error> {
    let (lease, language) = (all[0].lease, all[0].lease.language);
    let row = |figure: Figure| {
        let base = figure.1(&all[0].plan.summary.totals);
        let cell = |own: &Outcome| {
            let value = figure.1(&own.plan.summary.totals);
            let percent =
                (base != 0.0).then(|| signed(100.0 * (value - base) / base.abs(), 1, language));
            json!([
                language.number(value, decimals(figure)),
                signed(value - base, decimals(figure), language),
                percent
            ])
        };
        json!([
            heading(figure.0, lease, language),
            Vec::from_iter(all.iter().map(cell))
        ])
    };
    let about = |own: &Outcome| json!({ "name": own.title(language), "link": link_to(&own.folder), "set": Vec::from_iter(own.set.iter().map(|text| record::describe_override(text, language))), "from": own.plan.summary.inputs.from, "warnings": Vec::from_iter(own.plan.summary.warnings.iter().map(|text| record::reworded_warning(text, own.lease))) });
    let context = json!({
        "w": all_headings(lease),
        "name": lease.name,
        "version": all[0].plan.summary.version,
        "scenarios": Vec::from_iter(all.iter().map(about)),
        "rows": Vec::from_iter(figures(all).into_iter().map(row)),
        "maps": lease.ground().map(|_| maps(all, has_road)),
        "style": include_str!("../report/report.css"),
    });
    templates::render("scenarios.html", language, &context)
}

/// Every byte is escaped, so no name can be taken for a scheme.
fn link_to(folder: &str) -> String {
    String::from_iter(folder.bytes().map(|byte| format!("%{byte:02X}"))) + "/"
}

fn maps(all: &[Outcome], has_road: &[Vec<bool>]) -> serde_json::Value {
    let (base, language) = (&all[0], all[0].lease.language);
    let pen = Pen(all
        .iter()
        .map(|own| map_extent(own.lease, own.plan))
        .fold(Bounds::EMPTY, Bounds::union));
    let of_share = |band: &palette::ShareBand| {
        let holds = |road: usize| {
            palette::SHARE_BANDS
                .iter()
                .find(|other| share(has_road, road) > other.above)
                .is_some_and(|first| first.label_id == band.label_id)
        };
        json!({ "label": label(band.label_id, language), "colour": band.colour, "roads": pen.roads(base, holds) })
    };
    let of_scenario = |(own, has_road): (&Outcome, &Vec<bool>)| {
        let is_in_base = own.roads_in(base);
        json!({ "name": own.name, "added": pen.roads(own, |road| !is_in_base[road]), "dropped": pen.roads(base, |road| !has_road[road]), "landings": pen.landings(own) })
    };
    let (bar_m, existing) = (
        round_number(pen.0.size().x / 4.0),
        base.lease
            .ground()
            .iter()
            .flat_map(|own| &own.roads)
            .map(|own| own.line.clone())
            .collect::<Vec<_>>(),
    );
    json!({
        "size": pen.point(crate::geometry::xy(pen.0.max.x, pen.0.min.y)),
        "stands": pen.path(base.lease.stands.iter().flat_map(|stand| stand.shape.rings().cloned())),
        "existing": pen.path(existing),
        "landings": pen.landings(base),
        "bar": [bar_m * pen.per_m(), bar_m / 1e3],
        "shares": Vec::from_iter(palette::SHARE_BANDS.iter().map(of_share)),
        "others": Vec::from_iter(all.iter().zip(has_road).skip(1).map(of_scenario)),
    })
}

/// Draws what lies within some bounds.
struct Pen(Bounds);

impl Pen {
    fn per_m(&self) -> f64 {
        SIDE / self.0.longer_side()
    }

    fn point(&self, at: Xy) -> [i64; 2] {
        [at.x - self.0.min.x, self.0.max.y - at.y]
            .map(|metres| (metres * self.per_m()).round() as i64)
    }

    fn path(&self, lines: impl IntoIterator<Item = LineString>) -> String {
        let mut path = String::new();
        for line in lines {
            let mut last = None;
            for [x, y] in line
                .simplify(1.0 / self.per_m())
                .0
                .into_iter()
                .map(|at| self.point(at))
            {
                _ = match last.replace([x, y]) {
                    None => write!(path, "M{x} {y}"),
                    Some([from_x, from_y]) => write!(path, "l{} {}", x - from_x, y - from_y),
                };
            }
        }
        path
    }

    /// Those that are built, of the ones that are wanted: the spurs and the higher classes apart, and their kilometres.
    fn roads(&self, own: &Outcome, is_wanted: impl Fn(usize) -> bool) -> serde_json::Value {
        let (plan, rates) = (own.plan, &own.lease.rates);
        let roads =
            plan.roads.iter().enumerate().filter(|(number, road)| {
                road.status() != RoadStatus::Existing && is_wanted(*number)
            });
        let (low, high): (Vec<_>, Vec<_>) = roads
            .map(|own| own.1)
            .partition(|road| road.class == rates.classes_of(road.season).start);
        let km = low
            .iter()
            .chain(&high)
            .fold(0.0, |sum, road| sum + road.piece.length_m / 1e3);
        let [low, high] = [low, high]
            .map(|roads| self.path(roads.into_iter().map(|road| plan.line(road).collect())));
        json!({ "low": low, "high": high, "km": km })
    }

    fn landings(&self, own: &Outcome) -> Vec<[i64; 2]> {
        own.lease
            .ground()
            .iter()
            .flat_map(|ground| &ground.landings)
            .map(|landing| self.point(landing.at))
            .collect()
    }
}
