//! The keys of the road's bed, and the volumes of earth.

use crate::lab::*;

const DEM: &str = "[dem]\npath = 'dem.tif'\n";

/// One stand, a kilometre east of the landing, on a plane that rises to the north by `slope`.
fn hillside(slope: f64, classes: &str) -> Lab {
    let lab = Lab::with_stands(&[(1000.0, 0.0, 9000.0)], &format!("{DEM}{classes}"));
    lab.dem(30.0, 60, |_, y| slope * y);
    lab
}

#[test]
fn default_beds_and_batters_are_placeholders_where_there_is_a_dem() {
    for (name, width) in [("ус", 4.5), ("main road", 8.0), ("track", 6.0)] {
        let lab = hillside(0.0, &ONE_CLASS.replace("road", name));
        let bed = format!("class.{name}.bed_width_m = {width}");
        lab.quick(&[]).says(&[
            "placeholders",
            &bed,
            "terrain.cut_batter = 1",
            "terrain.fill_batter = 0.67",
        ]);
    }
    let lab = hillside(0.0, ONE_CLASS);
    let stated = [
        "class.bed_width_m=5",
        "terrain.cut_batter=2",
        "terrain.fill_batter=0.5",
    ];
    lab.quick(&stated)
        .never_says("bed_width_m")
        .never_says("batter");
    lab.edit(DEM, "");
    lab.quick(&[])
        .never_says("bed_width_m")
        .never_says("batter");
}

#[test]
fn a_batter_in_percent_and_a_bed_without_width_are_refused() {
    let lab = hillside(0.0, ONE_CLASS);
    lab.plan(&["terrain.fill_batter=67"])
        .refuses(&["terrain.fill_batter", "from 0.1 to 10"]);
    lab.plan(&["terrain.cut_batter=0"])
        .refuses(&["terrain.cut_batter", "from 0.1 to 10"]);
    lab.plan(&["class.bed_width_m=0"])
        .refuses(&["bed_width_m", "from 1 to 50"]);
}
