//! `lesovoz init` writes a commented project file from the layers that it is given.

mod draft;
mod harvest;
mod machines;
mod stands;

use std::path::Path;

use crate::app::answer::Answer;
use crate::app::arguments::InitFlags;
use crate::error::{Failure, Result};
use crate::model::{Class, FORMAT, Season};
use crate::read::project::{TO_FILL_IN, default_classes, default_winter_classes, rates_of};
use crate::read::{check_raster, guess_layer};
use crate::text::{Fault, Language, Message, Phrase};
use crate::write::create_files;
use draft::{ProjectDraft, quoted};

/// Writes the project file, and returns what the user should know about it.
pub fn init(flags: &InitFlags, file: &Path, language: Language) -> Result<Answer> {
    let file = if file.is_dir() {
        file.join("project.toml")
    } else {
        file.into()
    };

    let draft = &mut ProjectDraft::new(&file, language);
    draft.comment(Phrase::ProjectHeading);
    let name = flags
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
    let stand_guesses = stands::write(draft, flags)?;
    landings(draft, flags)?;
    other_layers(draft, flags)?;
    dem(draft, flags)?;
    settings(draft);
    harvest::stages(draft, &stand_guesses);
    harvest::felling(draft, &stand_guesses.harvest);
    machines::write(draft, &file, !flags.dem.is_empty());
    classes(draft, flags.winter);
    draft.line("");
    draft.comment(Phrase::OnScenarios);
    draft.line("# [[scenario]]\n# name = \"8 %\"\n# set = { \"terrain.max_grade_pct\" = 8 }");
    create_files(&[(file.clone(), draft.text.as_bytes())])?;
    let next = Phrase::ProjectWritten {
        file: file.display().to_string(),
    };
    let guesses = std::mem::take(&mut draft.told);
    let lines = Vec::from_iter(guesses.iter().map(|note| note.text.as_str()));
    let text = format!("{}\n\n{}\n", lines.join("\n"), next.say(language));
    Ok(Answer {
        guesses,
        ..text.into()
    })
}

/// Starts the table `key` under `heading`, with its file and the layer that is guessed in it.
fn layer_table(draft: &mut ProjectDraft, key: &str, heading: &str, path: &Path) -> Result<()> {
    draft.table(heading, path);
    draft.layer(key, guess_layer(key, path)?);
    Ok(())
}

/// Adds the landings, which are given as points or as one file. With none, the existing roads
/// serve, or else the user must fill them in.
fn landings(draft: &mut ProjectDraft, flags: &InitFlags) -> Result<()> {
    let point = |text: &String| {
        let (x, y) = text.split_once(',')?;
        let x: f64 = x.trim().parse().ok()?;
        let y: f64 = y.trim().parse().ok()?;
        (x + y).is_finite().then(|| format!("[{x:?}, {y:?}]"))
    };
    let points: Option<Vec<_>> = flags.landings.iter().map(point).collect();
    match (points, flags.landings.as_slice()) {
        (_, []) if flags.roads.is_some() => draft.tell("landings", Phrase::NoLandingGiven),
        (_, []) => {
            draft.line("\n[landings]");
            draft.tell("landings.points", Phrase::FillInLandings);
            draft.line(format_args!("points = \"{TO_FILL_IN}\""));
        }
        (Some(points), _) => draft.line(format!("\n[landings]\npoints = [{}]", points.join(", "))),
        (None, [file]) => layer_table(draft, "landings", "[landings]", file.as_ref())?,
        (None, _) => return Err(Failure::new("--landings", Fault::FilesAndPoints)),
    }
    if !flags.landings.is_empty() {
        draft.offer("premium = 0", Phrase::OnPremium);
    }
    Ok(())
}

/// Adds a table for each layer of roads, rivers, bogs and zones, and offers its usual settings.
fn other_layers(draft: &mut ProjectDraft, flags: &InitFlags) -> Result<()> {
    if let Some(path) = &flags.roads {
        layer_table(draft, "roads", "[roads]", path)?;
        draft.offer("class = \"branch\"", Phrase::OnRoadClass);
        draft.offer("restore = false", Phrase::OnRestore);
    }
    for path in &flags.fixed_roads {
        layer_table(draft, "fixed_roads", "[[fixed_roads]]", path)?;
        draft.offer("class = \"branch\"", Phrase::OnLeastClass);
        draft.offer("stage = 1", Phrase::OnLatestStage);
    }
    let crossing = ("crossing_cost = 400000", Phrase::OnCrossing);
    let bridge = ("bridge_per_m = 300000", Phrase::OnBridge);
    let buffer = ("buffer_m = 50", Phrase::OnBuffer);
    for (key, paths, offers) in [
        (
            "rivers",
            &flags.rivers,
            vec![
                crossing,
                bridge,
                ("winter_crossing_cost = 30000", Phrase::OnIce),
                ("winter_bridge_per_m = 3000", Phrase::OnIcePerMetre),
            ],
        ),
        (
            "bogs",
            &flags.bogs,
            vec![
                ("factor = 3", Phrase::OnFactor),
                ("winter_factor = 1", Phrase::OnWinterFactor),
            ],
        ),
        (
            "zones",
            &flags.zones,
            vec![("factor = 2", Phrase::OnFactor), buffer.clone()],
        ),
        ("no_go", &flags.no_go, vec![buffer.clone()]),
        ("no_cut", &flags.no_cut, vec![buffer]),
    ] {
        for path in paths {
            layer_table(draft, key, &format!("[[{key}]]"), path)?;
            for (setting, meaning) in &offers {
                draft.offer(setting, meaning.clone());
            }
        }
    }
    Ok(())
}

/// Adds the DEM or its tiles, and fails if one of them is no raster.
fn dem(draft: &mut ProjectDraft, flags: &InitFlags) -> Result<()> {
    flags.dem.iter().try_for_each(|path| check_raster(path))?;
    match flags.dem.as_slice() {
        [] => draft.tell("dem", Phrase::NoDemGiven),
        [only] => draft.table("[dem]", only),
        tiles => {
            let paths: Vec<_> = tiles.iter().map(|tile| draft.path(tile)).collect();
            draft.line(format_args!("\n[dem]\npath = [{}]", paths.join(", ")));
        }
    }
    Ok(())
}

/// Adds the tables of the output and the terrain, and offers their usual settings.
fn settings(draft: &mut ProjectDraft) {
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
}

/// Adds the default and winter road classes, commented out unless `has_winter`. A project's classes
/// replace the default ones, so winter roads need all of them switched on.
fn classes(draft: &mut ProjectDraft, has_winter: bool) {
    let comment_mark = if has_winter { "" } else { "# " };
    let write = |draft: &mut ProjectDraft, class: Class| {
        draft.line(format_args!(
            "\n{comment_mark}[[class]]\n{comment_mark}name = \"{}\"",
            class.name
        ));
        if class.season == Season::Winter {
            draft.line(format_args!("{comment_mark}season = \"winter\""));
        }
        for (key, rate) in rates_of(&class) {
            draft.line(format_args!("{comment_mark}{key} = {rate}"));
        }
    };
    draft.line("");
    draft.comment(Phrase::OnClasses);
    for class in default_classes(draft.language) {
        write(draft, class);
    }
    draft.line("");
    draft.comment(Phrase::OnWinterClasses);
    for class in default_winter_classes(draft.language) {
        write(draft, class);
    }
    draft.line(format_args!("\n{comment_mark}[seasons]"));
    draft.offer("winter_cost_per_m3 = 100", Phrase::OnWinterCost);
    draft.offer("summer_m3 = 20000", Phrase::OnSummerDemand);
    draft.offer("max_winter_m3 = 80000", Phrase::OnWinterHaul);
}
