//! `lesovoz init`: writes a commented project file from the layers that it is given.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::model::FORMAT;
use crate::read::project::{TO_FILL_IN, default_classes};
use crate::read::{StandGuesses, VolumeGuess, check_layer, check_raster, guess_stands};
use crate::write::create_files;

#[derive(Debug, clap::Args)]
pub struct Layers {
    /// The inventory stands: polygons or points
    #[arg(long, value_name = "FILE")]
    stands: PathBuf,
    /// The layer of the stands, in a file that holds several
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// A layer of landings, or one landing as X,Y; may be repeated for more points
    #[arg(
        long,
        alias = "landing",
        value_name = "FILE|X,Y",
        allow_hyphen_values = true
    )]
    landings: Vec<String>,
    /// Existing roads
    #[arg(long, value_name = "FILE")]
    roads: Option<PathBuf>,
    /// The DEM, or its tiles
    #[arg(long, value_name = "FILE", num_args = 1..)]
    dem: Vec<PathBuf>,
    /// Rivers, as lines or polygons
    #[arg(long, value_name = "FILE")]
    rivers: Vec<PathBuf>,
    /// Bogs
    #[arg(long, value_name = "FILE")]
    bogs: Vec<PathBuf>,
    /// Other dear ground, such as water protection strips
    #[arg(long, value_name = "FILE")]
    zones: Vec<PathBuf>,
    /// Areas that no road may enter
    #[arg(long, value_name = "FILE")]
    no_go: Vec<PathBuf>,
}

/// The project file as it grows, and what the user is told about it.
struct Draft<'a> {
    folder: &'a Path,
    text: String,
    told: Vec<String>,
}

fn quoted(text: &str) -> String {
    // A JSON string is a TOML one too, and always on one line.
    serde_json::Value::from(text)
        .to_string()
        .replace('\x7f', "\\u007f")
}

impl Draft<'_> {
    fn line(&mut self, line: impl std::fmt::Display) {
        _ = writeln!(self.text, "{line}");
    }

    /// A comment that the terminal shows too.
    fn tell(&mut self, note: String) {
        let note: String = note.chars().filter(|letter| !letter.is_control()).collect();
        self.line(format_args!("# {note}"));
        self.told.push(note);
    }

    fn path(&self, path: &Path) -> String {
        let whole = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .unwrap_or(path.into())
        };
        let (path, folder) = (whole(path), whole(self.folder));
        let shared = path
            .components()
            .zip(folder.components())
            .take_while(|(a, b)| a == b)
            .count();
        let is_near = path
            .components()
            .take(shared)
            .any(|part| matches!(part, Component::Normal(_)));
        let up = folder
            .components()
            .skip(shared)
            .map(|_| Component::ParentDir);
        let shown = if is_near {
            up.chain(path.components().skip(shared)).collect()
        } else {
            path
        };
        quoted(&shown.to_string_lossy().replace('\\', "/"))
    }

    fn table(&mut self, heading: &str, path: &Path) {
        self.line(format!("\n{heading}\npath = {}", self.path(path)));
    }

    fn stands(&mut self, layers: &Layers, guesses: &StandGuesses) {
        self.table("[stands]", &layers.stands);
        layers
            .layer
            .iter()
            .for_each(|layer| self.line(format_args!("layer = {}", quoted(layer))));
        self.tell(format!(
            "{} stands; text read as {}; {}.",
            guesses.count, guesses.encoding, guesses.crs
        ));
        let id: Vec<_> = guesses
            .quarter
            .iter()
            .chain(&guesses.number)
            .map(|field| quoted(field))
            .collect();
        guesses
            .quarter
            .iter()
            .for_each(|field| self.guess("quarter", field, "the quarter"));
        if let Some(field) = &guesses.number {
            self.tell(format!("Guess: {field} is the stand number."));
            self.line(format_args!("id = [{}]", id.join(", ")));
        }
        guesses.area.iter().for_each(|field| {
            self.tell(format!(
                "Guess: {field} is the area. It is not needed; areas are measured on the map."
            ))
        });
        match &guesses.volume {
            Some(VolumeGuess {
                field,
                is_per_ha,
                scale,
                median_m3_per_ha,
            }) => {
                let (key, per) = if *is_per_ha {
                    ("volume_per_ha", "per hectare")
                } else {
                    ("volume", "of the whole stand")
                };
                let evidence = median_m3_per_ha.map_or(String::new(), |median| {
                    format!("; the median stand then has {median:.0} m³ per ha")
                });
                self.tell(format!(
                    "Guess: {field} is the stock {per}, in {}m³{evidence}.",
                    if *scale == 1.0 { "" } else { "tens of " }
                ));
                self.line(if *scale == 1.0 {
                    format!("{key} = {}", quoted(field))
                } else {
                    format!("{key} = {{ field = {}, scale = {scale} }}", quoted(field))
                });
            }
            None => {
                self.tell(format!("TO FILL IN: stands.volume, the field with each stand's stock in m³ (rename the key volume_per_ha if it is per hectare). The fields are: {}.", guesses.fields.join(", ")));
                self.line(format_args!("volume = \"{TO_FILL_IN}\"\n# If the stock is in another table: join = {{ path = \"stock.xlsx\", on = [\"KV\", \"NOM\"] }}"));
            }
        }
        for (key, field, meaning, example) in [
            (
                "price",
                &guesses.price,
                "the price per m³",
                "2000  # per m³; a placeholder until you set it",
            ),
            (
                "harvest_cost",
                &guesses.harvest_cost,
                "the harvest cost per m³",
                "1100  # per m³; a placeholder until you set it",
            ),
            (
                "stage",
                &guesses.stage,
                "the stage",
                "\"STAGE\"  # a field that numbers the stages from 1",
            ),
        ] {
            match field {
                Some(field) => self.guess(key, field, meaning),
                None => self.line(format_args!("# {key} = {example}")),
            }
        }
        self.line("# where = \"AGE >= 100\"  # plan only some of the stands");
    }

    fn guess(&mut self, key: &str, field: &str, meaning: &str) {
        self.tell(format!("Guess: {field} is {meaning}."));
        self.line(format_args!("{key} = {}", quoted(field)));
    }

    fn landings(&mut self, layers: &Layers) -> Result<()> {
        let point = |text: &String| {
            text.split_once(',')
                .and_then(|(x, y)| {
                    x.trim()
                        .parse::<f64>()
                        .ok()
                        .zip(y.trim().parse::<f64>().ok())
                })
                .filter(|(x, y)| (x + y).is_finite())
        };
        match (
            layers
                .landings
                .iter()
                .map(point)
                .collect::<Option<Vec<_>>>(),
            layers.landings.as_slice(),
        ) {
            (_, []) if layers.roads.is_some() => {
                self.tell("No landing was given, so timber goes to any existing road.".into())
            }
            (_, []) => {
                self.line("\n[landings]");
                self.tell("TO FILL IN: landings.points, where the timber goes, such as [[412000.0, 6078600.0]]; or give path = \"landing.shp\" in its place.".into());
                self.line(format_args!("points = \"{TO_FILL_IN}\""));
            }
            (Some(points), _) => self.line(format_args!(
                "\n[landings]\npoints = [{}]",
                points
                    .iter()
                    .map(|(x, y)| format!("[{x:?}, {y:?}]"))
                    .collect::<Vec<_>>()
                    .join(", ")
            )),
            (None, [file]) => self.layer("landings", "[landings]", file.as_ref(), "")?,
            (None, _) => {
                return Err(Error::new(
                    "--landings",
                    "files and points cannot be mixed",
                    "Give one file, or X,Y for each landing.",
                ));
            }
        }
        Ok(())
    }

    fn layer(&mut self, key: &str, heading: &str, path: &Path, hints: &str) -> Result<()> {
        let layer = check_layer(key, path)?;
        self.table(heading, path);
        layer.iter().for_each(|layer| self.guess_layer(layer, key));
        self.text += hints;
        Ok(())
    }

    fn guess_layer(&mut self, layer: &str, key: &str) {
        self.guess("layer", layer, &format!("the layer of the {key}"));
    }
}

const SETTINGS: &str = "
# The keys below show their defaults. Remove the # to change one.

[terrain]
# cell_m = 30
# max_grade_pct = 10
# min_radius_m = 20

[skidding]
# max_distance_m = 300
# cost_per_m3_km = 400  # a placeholder

[stages]
# years = 5
# discount_pct = 0
# first_year = 2030  # no default; dates the tables
# allowable_cut_m3 = 100000  # a year; no default

# Road classes, cheapest first. These prices are placeholders: put in your own.";

/// Writes the project file, and returns what the user should know about it.
pub fn init(layers: &Layers, file: &Path) -> Result<String> {
    let file = if file.is_dir() {
        file.join("project.toml")
    } else {
        file.into()
    };
    let guesses = guess_stands(&layers.stands, layers.layer.clone())?;
    let mut draft = Draft {
        folder: file
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new(".")),
        text: String::new(),
        told: Vec::new(),
    };
    draft.line("# A lesovoz project. Check each guess, then run `lesovoz check` on this file.");
    draft.line(format_args!(
        "format = {FORMAT}\nname = {}",
        quoted(
            &layers
                .stands
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
        )
    ));
    draft.line(
        "# language = \"ru\"  # of the report, the tables and the map\n# currency = \"руб.\"",
    );
    draft.stands(layers, &guesses);
    draft.landings(layers)?;
    let hints = "# class = \"branch\"  # default: the highest class\n# restore = false  # for public roads\n";
    layers
        .roads
        .iter()
        .try_for_each(|path| draft.layer("roads", "[roads]", path, hints))?;
    for (key, paths, hints) in [
        (
            "rivers",
            &layers.rivers,
            "# crossing_cost = 400000  # for lines; a placeholder\n# bridge_per_m = 300000  # for polygons; a placeholder\n",
        ),
        (
            "bogs",
            &layers.bogs,
            "# factor = 3  # times the cost on dry ground; a placeholder\n",
        ),
        (
            "zones",
            &layers.zones,
            "# factor = 2  # a placeholder\n# buffer_m = 50\n",
        ),
        ("no_go", &layers.no_go, "# buffer_m = 50\n"),
    ] {
        paths
            .iter()
            .try_for_each(|path| draft.layer(key, &format!("[[{key}]]"), path, hints))?;
    }
    layers.dem.iter().try_for_each(|path| check_raster(path))?;
    match layers.dem.as_slice() {
        [] => draft.tell("No DEM was given, so the ground is taken as flat.".into()),
        [only] => draft.table("[dem]", only),
        tiles => draft.line(format!(
            "\n[dem]\npath = [{}]",
            tiles
                .iter()
                .map(|tile| draft.path(tile))
                .collect::<Vec<_>>()
                .join(", ")
        )),
    }
    draft.line(SETTINGS);
    for class in default_classes(Default::default()) {
        draft.line(format_args!(
            "\n# [[class]]\n# name = \"{}\"\n# build_per_km = {}",
            class.name, class.build_per_km
        ));
        draft.line(format_args!(
            "# restore_per_km = {}\n# haul_per_m3_km = {}",
            class.restore_per_km, class.haul_per_m3_km
        ));
        draft.text.extend(
            class
                .max_m3_per_year
                .is_finite()
                .then(|| format!("# max_m3_per_year = {}\n", class.max_m3_per_year)),
        );
    }
    create_files(&[(file.clone(), draft.text.as_bytes())])?;
    Ok(format!(
        "{}\n\nWrote {1}. Next: lesovoz plan {1} --out plan\n",
        draft.told.join("\n"),
        file.display()
    ))
}
