//! A scratch folder with small layers in it, and the program to run there.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use gdal::vector::{FieldValue, Geometry, LayerAccess};
use serde_json::{Value, json};

/// Test layers are drawn in metres from this point of UTM zone 46N.
pub const ORIGIN: [f64; 2] = [500_000.0, 6_500_000.0];

/// Stands in `stands.geojson` with a field `V`, worth 1000 a m³; a landing at the origin; no skidding.
pub const PROJECT: &str = "[stands]\npath = 'stands.geojson'\nvolume = 'V'\nprice = 2000\nharvest_cost = 1000\n\
    [landings]\npoints = [[500000, 6500000]]\n[skidding]\nmax_distance_m = 0\n";

/// A metre costs 1000 to build and 300 to restore; haul is free.
pub const ONE_CLASS: &str = "[[class]]\nname = 'road'\nbuild_per_km = 1000000\nrestore_per_km = 300000\nhaul_per_m3_km = 0\n";

pub struct Lab {
    folder: tempfile::TempDir,
    /// The settings of the search's tuning values, which are empty for a user.
    tuning: &'static str,
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    /// To run it again.
    command: Command,
}

pub struct Row {
    pub fields: Value,
    /// From the origin.
    pub line: Vec<[f64; 3]>,
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs() + 1e-6,
        "{found} is not within {share} of {expected}"
    );
}

pub fn rectangle(west: f64, south: f64, east: f64, north: f64) -> String {
    format!("POLYGON(({west} {south},{east} {south},{east} {north},{west} {north},{west} {south}))")
}

pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

fn shift(value: &mut Value) {
    match value {
        Value::Array(items) if items.first().is_some_and(Value::is_number) => {
            (0..2).for_each(|axis| items[axis] = json!(number(&items[axis]) + ORIGIN[axis]))
        }
        Value::Array(items) => items.iter_mut().for_each(shift),
        Value::Object(members) => members.values_mut().for_each(shift),
        _ => {}
    }
}

/// The words with a dot between Latin letters.
fn files_and_keys(text: &str) -> BTreeSet<&str> {
    let words = text.split(|letter: char| !letter.is_ascii_alphabetic() && !"._".contains(letter));
    words
        .map(|word| word.trim_matches('.'))
        .filter(|word| word.contains('.'))
        .collect()
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        let said = format!("{}{}", self.stdout, self.stderr);
        words
            .iter()
            .for_each(|word| assert!(said.contains(word), "`{word}` is not in:\n{said}"));
        self
    }

    #[track_caller]
    pub fn never_says(self, word: &str) -> Self {
        assert!(
            !self.stdout.contains(word) && !self.stderr.contains(word),
            "{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// The words are English. The command then runs again in Russian, and must name the same things.
    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        assert_eq!(self.status, Some(1), "{}{}", self.stdout, self.stderr);
        let Self {
            stderr: english,
            mut command,
            ..
        } = self.says(words);
        command.args(["--lang", "ru"]);
        let Self {
            status,
            stderr: russian,
            ..
        } = Self::of(command);
        assert_eq!(status, Some(1), "{russian}");
        assert_eq!(
            russian.matches("ошибка: ").count(),
            english.matches("error: ").count(),
            "{russian}"
        );
        let is_russian = |line: &str| {
            line.trim_start_matches("ошибка: ")
                .contains(|letter| matches!(letter, 'а'..='я'))
        };
        assert!(russian.lines().all(is_russian), "{russian}");
        assert_eq!(
            files_and_keys(&russian),
            files_and_keys(&english),
            "{russian}"
        );
    }

    pub fn of(mut command: Command) -> Self {
        let done = command.output().unwrap();
        Self {
            status: done.status.code(),
            stdout: String::from_utf8(done.stdout).unwrap(),
            stderr: String::from_utf8(done.stderr).unwrap(),
            command,
        }
    }
}

impl Lab {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            tuning: "",
        }
    }

    /// Gives the search a tenth of its usual work, for a test of what must hold however long it searches.
    pub fn hurried(self) -> Self {
        Self {
            tuning: "work.least_seconds=0.4 work.least_seconds_on_steep=0.5",
            ..self
        }
    }

    /// [`PROJECT`] and `more`, with a point stand for each `(x, y, volume)`.
    pub fn with_stands(stands: &[(f64, f64, f64)], more: &str) -> Self {
        let lab = Self::new();
        lab.layer(
            "stands",
            stands
                .iter()
                .map(|(x, y, volume)| (format!("POINT({x} {y})"), json!({ "V": volume }))),
        );
        lab.write("project.toml", format!("{PROJECT}{more}"));
        lab
    }

    /// Twenty stands of 9 ha in three stages on hills, which is enough for a sketch. Field `P` has their prices.
    pub fn with_forest(more: &str) -> Self {
        let lab = Self::new();
        let stand = |number: usize| {
            let (west, south) = (
                300.0 + 420.0 * (number % 5) as f64,
                150.0 + 450.0 * (number / 5) as f64,
            );
            let fields = json!({ "V": 1200 + 170 * (number * 7 % 10), "P": 1500 + 300 * (number * 3 % 4), "S": 1 + number % 3 });
            (rectangle(west, south, west + 300.0, south + 300.0), fields)
        };
        lab.layer("stands", (0..20).map(stand));
        lab.dem(30.0, 100, |x, y| {
            24.0 * (x / 260.0).sin() * (y / 340.0).cos()
        });
        let stands = "[stands]\npath = 'stands.geojson'\nvolume = 'V'\nprice = 'P'\nharvest_cost = 1000\nstage = 'S'\n";
        let rest = "[landings]\npoints = [[500200, 6500100]]\n[dem]\npath = 'dem.tif'\n[stages]\ndiscount_pct = 4\n";
        lab.write("project.toml", format!("{stands}{rest}{more}"));
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Writes `NAME.geojson` from WKT and properties; empty WKT is a null geometry.
    pub fn layer(&self, name: &str, features: impl IntoIterator<Item = (impl AsRef<str>, Value)>) {
        let feature = |(wkt, properties): (&str, Value)| {
            let mut geometry = if wkt.is_empty() {
                Value::Null
            } else {
                serde_json::from_str(&Geometry::from_wkt(wkt).unwrap().json().unwrap()).unwrap()
            };
            shift(&mut geometry);
            json!({ "type": "Feature", "properties": properties, "geometry": geometry })
        };
        let features: Vec<_> = features
            .into_iter()
            .map(|(wkt, properties)| feature((wkt.as_ref(), properties)))
            .collect();
        let crs =
            json!({ "type": "name", "properties": { "name": "urn:ogc:def:crs:EPSG::32646" } });
        self.write(
            &format!("{name}.geojson"),
            json!({ "type": "FeatureCollection", "crs": crs, "features": features }).to_string(),
        );
    }

    pub fn shapes(&self, name: &str, shapes: &[&str]) {
        self.layer(name, shapes.iter().map(|wkt| (wkt, json!({}))));
    }

    /// Writes `dem.tif` of `cells` a side, with the origin at the centre of the eleventh cell from its south-west corner.
    pub fn dem(&self, cell_m: f64, cells: usize, height: impl Fn(f64, f64) -> f64) {
        let corner = ORIGIN.map(|axis| axis - 10.5 * cell_m);
        let at = |index: usize| (index as f64 - 10.0) * cell_m;
        let rows = (0..cells).rev().map(|row| {
            (0..cells)
                .map(|col| format!("{:.4} ", height(at(col), at(row))))
                .collect::<String>()
                + "\n"
        });
        self.write(
            "dem.asc",
            format!(
                "ncols {cells}\nnrows {cells}\nxllcorner {}\nyllcorner {}\ncellsize {cell_m}\n{}",
                corner[0],
                corner[1],
                rows.collect::<String>()
            ),
        );
        self.tool("gdal_translate -q -a_srs EPSG:32646 dem.asc dem.tif");
    }

    /// Runs a shell command in the folder.
    pub fn tool(&self, command: &str) {
        let done = Command::new("sh")
            .args(["-ec", command])
            .current_dir(self.path(""))
            .output()
            .unwrap();
        assert!(
            done.status.success(),
            "{command}: {}",
            String::from_utf8_lossy(&done.stderr)
        );
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lesovoz"));
        command.current_dir(self.path(""));
        command
            .env("LESOVOZ_TUNING", self.tuning)
            .env_remove("LANGUAGE")
            .env("LC_ALL", "C")
            .env("LANG", "C")
            .env_remove("LC_MESSAGES");
        command
    }

    pub fn run<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Run {
        let mut command = self.command();
        command.args(arguments);
        Run::of(command)
    }

    /// Plans `project.toml` into `out`. A `KEY=VALUE` among the options is a `--set`.
    pub fn plan(&self, options: &[&str]) -> Run {
        let options = options.iter().flat_map(|&option| {
            (option.contains('=') && !option.starts_with("--"))
                .then_some("--set")
                .into_iter()
                .chain([option])
        });
        self.run(
            "plan project.toml --out out --only gpkg"
                .split(' ')
                .chain(options),
        )
    }

    /// As [`Self::plan`], with the least search; it must succeed.
    #[track_caller]
    pub fn quick(&self, options: &[&str]) -> Run {
        self.plan(&[&["--effort", "quick"], options].concat()).ok()
    }

    /// Changes the text of the project file.
    #[track_caller]
    pub fn edit(&self, old: &str, new: &str) {
        let text = self.text("project.toml");
        assert!(text.contains(old), "{text}");
        self.write("project.toml", text.replace(old, new));
    }

    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_slice(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    pub fn figure(&self, key: &str) -> f64 {
        number(&self.summary("out")[key])
    }

    #[track_caller]
    pub fn npv(&self, options: &[&str]) -> f64 {
        self.plan(options).ok();
        self.figure("npv")
    }

    pub fn rows(&self, layer: &str) -> Vec<Row> {
        self.rows_of("out/plan.gpkg", layer)
    }

    pub fn rows_of(&self, file: &str, layer: &str) -> Vec<Row> {
        let package = gdal::Dataset::open(self.path(file)).unwrap();
        let row = |feature: gdal::vector::Feature| {
            let value = |value| match value {
                Some(FieldValue::StringValue(text)) => json!(text),
                Some(FieldValue::Integer64Value(number)) => json!(number),
                Some(FieldValue::RealValue(number)) => json!(number),
                _ => Value::Null,
            };
            let mut points = Vec::new();
            feature
                .geometry()
                .filter(|shape| layer != "stands" && shape.geometry_count() == 0)
                .map(|shape| shape.get_points(&mut points));
            Row {
                fields: feature
                    .fields()
                    .map(|(name, own)| (name, value(own)))
                    .collect(),
                line: points
                    .into_iter()
                    .map(|(x, y, z)| [x - ORIGIN[0], y - ORIGIN[1], z])
                    .collect(),
            }
        };
        package
            .layer_by_name(layer)
            .unwrap()
            .features()
            .map(row)
            .collect()
    }

    pub fn sum(&self, layer: &str, field: &str) -> f64 {
        self.rows(layer).iter().map(|row| row.number(field)).sum()
    }

    pub fn column(&self, layer: &str, field: &str) -> Value {
        self.rows(layer)
            .into_iter()
            .map(|row| row.fields[field].clone())
            .collect()
    }
}

impl Row {
    pub fn number(&self, field: &str) -> f64 {
        number(&self.fields[field])
    }
}

/// Checks, from the vertices alone, the pieces, grades and bends of new roads, and that the roads join up.
pub fn assert_drivable(roads: &[Row], cell_m: f64, max_grade_pct: f64, radius_m: f64) {
    for road in roads {
        let next = roads
            .iter()
            .find(|other| other.fields["id"] == road.fields["next_id"]);
        assert!(next.is_none_or(|next| next.line[0] == road.line[road.line.len() - 1]));
        let is_only_feeder = roads
            .iter()
            .filter(|other| other.fields["next_id"] == road.fields["next_id"])
            .count()
            == 1;
        let onward = next
            .filter(|next| is_only_feeder && next.fields["status"] == "new")
            .map(|next| &next.line[1]);
        let line: Vec<_> = road
            .line
            .iter()
            .chain(onward)
            .filter(|_| road.fields["status"] == "new")
            .collect();
        let steps: Vec<_> = line
            .windows(2)
            .map(|ends| [0, 1, 2].map(|axis| ends[1][axis] - ends[0][axis]))
            .collect();
        let length = |step: &[f64; 3]| step[0].hypot(step[1]);
        assert!(steps.iter().all(|step| length(step) <= 2.5 * cell_m + 0.01
            && 100.0 * step[2].abs() / length(step) <= max_grade_pct + 0.01));
        for pair in steps.windows(2) {
            let (a, b) = (pair[0], pair[1]);
            let turn = (a[0] * b[1] - a[1] * b[0])
                .atan2(a[0] * b[0] + a[1] * b[1])
                .abs();
            assert!(
                radius_m * (turn / 2.0).tan() <= length(&a).min(length(&b)) / 2.0 + 0.01,
                "a turn of {turn} rad"
            );
        }
    }
}
