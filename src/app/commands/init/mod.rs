//! `lesovoz init`: writes a commented project file from the layers that it is given.

mod draft;
mod stands;

use std::path::Path;

use crate::app::arguments::Layers;
use crate::error::{Error, Result};
use crate::model::{Class, FORMAT, Season};
use crate::read::project::{TO_FILL_IN, default_classes, default_winter_classes, rates_of};
use crate::read::{check_raster, guess_layer};
use crate::text::{Fault, Language, Message, Phrase};
use crate::write::create_files;
use draft::{Draft, quoted};

/// Writes the project file, and returns what the user should know about it.
pub fn init(layers: &Layers, file: &Path, language: Language) -> Result<String> {
    let file = if file.is_dir() {
        file.join("project.toml")
    } else {
        file.into()
    };

    let draft = &mut Draft::new(&file, language);
    draft.comment(Phrase::ProjectHeading);
    let name = layers
        .stands
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    draft.line(format_args!("format = {FORMAT}\nname = {}", quoted(&name)));
    let meaning = Phrase::OnLanguage.say(language);
    draft.line(format_args!(
        "language = \"{}\"  # {meaning}",
        language.code()
    ));
    draft.line("# currency = \"руб.\"");
    stands::write(draft, layers)?;
    landings(draft, layers)?;
    other_layers(draft, layers)?;
    dem(draft, layers)?;
    settings(draft);
    classes(draft, layers.winter);
    draft.line("");
    draft.comment(Phrase::OnScenarios);
    draft.line("# [[scenario]]\n# name = \"8 %\"\n# set = { \"terrain.max_grade_pct\" = 8 }");
    create_files(&[(file.clone(), draft.text.as_bytes())])?;
    let next = Phrase::ProjectWritten {
        file: file.display().to_string(),
    };
    Ok(format!(
        "{}\n\n{}\n",
        draft.told.join("\n"),
        next.say(language)
    ))
}

fn layer(draft: &mut Draft, key: &str, heading: &str, path: &Path) -> Result<()> {
    draft.table(heading, path);
    draft.layer(key, guess_layer(key, path)?);
    Ok(())
}

fn landings(draft: &mut Draft, layers: &Layers) -> Result<()> {
    let point = |text: &String| {
        let (x, y) = text.split_once(',')?;
        let [x, y] = [x, y].map(|number| number.trim().parse::<f64>().ok());
        (x? + y?)
            .is_finite()
            .then_some(format!("[{:?}, {:?}]", x?, y?))
    };
    let points: Option<Vec<_>> = layers.landings.iter().map(point).collect();
    match (points, layers.landings.as_slice()) {
        (_, []) if layers.roads.is_some() => draft.tell(Phrase::NoLandingGiven),
        (_, []) => {
            draft.line("\n[landings]");
            draft.tell(Phrase::FillInLandings);
            draft.line(format_args!("points = \"{TO_FILL_IN}\""));
        }
        (Some(points), _) => draft.line(format!("\n[landings]\npoints = [{}]", points.join(", "))),
        (None, [file]) => layer(draft, "landings", "[landings]", file.as_ref())?,
        (None, _) => return Err(Error::new("--landings", Fault::FilesAndPoints)),
    }
    if !layers.landings.is_empty() {
        draft.offer("premium = 0", Phrase::OnPremium);
    }
    Ok(())
}

fn other_layers(draft: &mut Draft, layers: &Layers) -> Result<()> {
    if let Some(path) = &layers.roads {
        layer(draft, "roads", "[roads]", path)?;
        draft.offer("class = \"branch\"", Phrase::OnRoadClass);
        draft.offer("restore = false", Phrase::OnRestore);
    }
    for path in &layers.fixed_roads {
        layer(draft, "fixed_roads", "[[fixed_roads]]", path)?;
        draft.offer("class = \"branch\"", Phrase::OnLeastClass);
        draft.offer("stage = 1", Phrase::OnLatestStage);
    }
    let crossing = ("crossing_cost = 400000", Phrase::OnCrossing);
    let bridge = ("bridge_per_m = 300000", Phrase::OnBridge);
    let buffer = ("buffer_m = 50", Phrase::OnBuffer);
    for (key, paths, offers) in [
        (
            "rivers",
            &layers.rivers,
            vec![
                crossing,
                bridge,
                ("winter_crossing_cost = 30000", Phrase::OnIce),
                ("winter_bridge_per_m = 3000", Phrase::OnIcePerMetre),
            ],
        ),
        (
            "bogs",
            &layers.bogs,
            vec![
                ("factor = 3", Phrase::OnFactor),
                ("winter_factor = 1", Phrase::OnWinterFactor),
            ],
        ),
        (
            "zones",
            &layers.zones,
            vec![("factor = 2", Phrase::OnFactor), buffer.clone()],
        ),
        ("no_go", &layers.no_go, vec![buffer.clone()]),
        ("no_cut", &layers.no_cut, vec![buffer]),
    ] {
        for path in paths {
            layer(draft, key, &format!("[[{key}]]"), path)?;
            offers
                .iter()
                .for_each(|(setting, meaning)| draft.offer(setting, meaning.clone()));
        }
    }
    Ok(())
}

fn dem(draft: &mut Draft, layers: &Layers) -> Result<()> {
    layers.dem.iter().try_for_each(|path| check_raster(path))?;
    match layers.dem.as_slice() {
        [] => draft.tell(Phrase::NoDemGiven),
        [only] => draft.table("[dem]", only),
        tiles => {
            let paths: Vec<_> = tiles.iter().map(|tile| draft.path(tile)).collect();
            draft.line(format_args!("\n[dem]\npath = [{}]", paths.join(", ")));
        }
    }
    Ok(())
}

fn settings(draft: &mut Draft) {
    draft.line("");
    draft.comment(Phrase::OnDefaults);
    draft.line("\n[output]");
    draft.offer("crs = \"EPSG:28416\"", Phrase::OnOutputCrs);
    draft.line("\n[terrain]");
    draft.offer("cell_m = 30", Phrase::OnCell);
    draft.offer("max_grade_pct = 10", Phrase::OnGrade);
    draft.offer("max_climb_pct = 8", Phrase::OnClimb);
    draft.offer("min_radius_m = 20", Phrase::OnRadius);
    draft.offer("max_depth_m = 10", Phrase::OnDepth);
    draft.offer("depth_cost = 0.3", Phrase::OnDepthCost);
    draft.offer("max_side_slope_pct = 65", Phrase::OnSideSlope);
    draft.line(format_args!(
        "bench_cost = 0.002  # {}",
        Phrase::OnBench.say(draft.language)
    ));
    draft.line("\n[skidding]");
    draft.offer("max_distance_m = 300", Phrase::OnSkidLimit);
    draft.offer("cost_per_m3_km = 400", Phrase::OnSkidRate);
    draft.line("\n[stages]");
    draft.offer("years = 5", Phrase::OnYears);
    draft.offer("discount_pct = 0", Phrase::OnDiscount);
    draft.offer("first_year = 2030", Phrase::OnFirstYear);
    draft.offer("allowable_cut_m3 = 100000", Phrase::OnAllowableCut);
    draft.offer("yearly_lot_m3 = 10000", Phrase::OnYearlyLot);
}

/// Own classes replace the default ones, so winter classes need all of them switched on.
fn classes(draft: &mut Draft, has_winter: bool) {
    let mark = if has_winter { "" } else { "# " };
    let write = |draft: &mut Draft, class: Class| {
        draft.line(format_args!(
            "\n{mark}[[class]]\n{mark}name = \"{}\"",
            class.name
        ));
        if class.season == Season::Winter {
            draft.line(format_args!("{mark}season = \"winter\""));
        }
        for (key, rate) in rates_of(&class) {
            draft.line(format_args!("{mark}{key} = {rate}"));
        }
    };
    draft.line("");
    draft.comment(Phrase::OnClasses);
    default_classes(draft.language)
        .into_iter()
        .for_each(|class| write(draft, class));
    draft.line("");
    draft.comment(Phrase::OnWinterClasses);
    default_winter_classes(draft.language)
        .into_iter()
        .for_each(|class| write(draft, class));
    draft.line(format_args!("\n{mark}[seasons]"));
    draft.offer("winter_cost_per_m3 = 100", Phrase::OnWinterCost);
    draft.offer("summer_m3 = 20000", Phrase::OnSummerDemand);
}
