//! Guesses which fields of a stand layer mean what, for `lesovoz init`.

use std::collections::BTreeMap;
use std::path::Path;

use super::wetness::{self, WetnessGuess};
use crate::error::Result;
use crate::gis::crs::{self, Crs};
use crate::model::{Notes, Species};
use crate::read::ground::placement::{self, Frame};
use crate::read::ground::raster::{RasterKind, Tiles};
use crate::read::project::{Composition, Source, placeholder_species};
use crate::read::sources::layer::InputLayer;
use crate::read::sources::request::ReadRequest;
use crate::read::sources::{layer_choice, open};
use crate::read::stands::PLAUSIBLE_M3_PER_HA;
use crate::read::stands::composition;
use crate::read::stands::formula::species_key;
use crate::read::tables::numbers::{NumberColumn, median};
use crate::read::tables::table::AttributeTable;

// The usual names, the likeliest first. A DBF cuts names to ten bytes.
const QUARTER: &str = "KV KVRNOM NOMKVR NUM_KV KVR KVARTAL QUARTER COMPARTMENT КВ КВРНОМ НОМКВР НОМ_КВ НУМ_КВ КВР КВАРТАЛ КВАРТ";
const NUMBER: &str = "VYDNOM NOMVYD NUM_VD NOM VYD VYDEL VD STAND STAND_ID STANDID STAND_NO STANDNUMBER STANDNUMBE ADR_FOR ВЫДНОМ НОМВЫД НОМ_ВД НУМ_ВД НОМ ВЫД ВЫДЕЛ ВД НОМЕР ID";
const AREA: &str = "SQUARE PLSVYD PLV AREA AREA_HA ПЛСВЫД ПЛВ ПЛОЩАДЬ ПЛОЩА ПЛ";
const STOCK: &str = "ZAPVYD ЗАПВЫД ЗАПАС_ВЫД VOLUME VOLUME_M3 TOT_VOL TOTAL_VOL VOL STOCK ОБЪЕМ ОБЪЁМ ZAP ZAPAS STUR ЗАП ЗАПАС СТУР";
const STOCK_PER_HA: &str = "ZAPGA ZAP_GA ZAP1GA ЗАПГА ЗАП_ГА ЗАПАС_ГА VOL_HA VOL_PER_HA VOLUME_HA VOLUME_PER_HA VOLUME_PER M3_HA";
/// The forestry, its district, and what the forest is designated for.
const CARRIED: &str = "LESNICH LESNICHEST LESNICHESTVO LESHOZ ЛЕСНИЧЕСТВО ЛЕСНИЧЕСТВ ЛЕСНИЧ ЛЕСНИ UCH_LESN UCHLESN УЧ_ЛЕСН УЧЛЕСН UROCH УРОЧИЩЕ УРОЧИ CEL_NAZN CELNAZN ЦЕЛ_НАЗН ЦЕЛНАЗН KATZASH KAT_ZASH КАТЗАЩ КАТ_ЗАЩ";
const PRICE: &str = "PRICE CENA ЦЕНА";
const HARVEST_COST: &str = "HARVEST_COST HARVEST_CO";
const STAGE: &str = "STAGE ETAP OCHERED ЭТАП ОЧЕРЕДЬ";

const FORMULA: &str = "SOSTAV SOST СОСТАВ СОСТ FORMULA ФОРМУЛА COMPOSITION COMPOSITIO COMP A_FLA";
/// Of the fields for each species and its share, which end in its number.
const PAIRS: [(&str, &str); 8] = [
    ("MR", "KF"),
    ("МР", "КФ"),
    ("POR", "KF"),
    ("ПОР", "КФ"),
    ("PORODA", "KOEF"),
    ("ПОРОДА", "КОЭФ"),
    ("ПОРОДА", "ДОЛЯ"),
    ("SPECIES_CD_", "SPECIES_PCT_"),
];
const MOST_PAIRS: usize = 10;
const AGE: &str = "VOZRAST VOZR ВОЗРАСТ ВОЗР ВОЗРА AMZ1 AMZ АМЗ1 AGE PROJ_AGE_1 MEANAGE";
const AGE_CLASS: &str = "KLVOZR KL_VOZR КЛВОЗР КЛ_ВОЗР AGECL AKL AGE_CLASS PROJ_AGE_CLASS_CD_1";

/// What the names of layers hold, by key.
const LAYERS: [(&str, &str); 8] = [
    ("stands", "stand vyd videl выд"),
    ("landings", "landing sklad склад"),
    ("roads", "road dorog дорог"),
    ("rivers", "river stream reki рек"),
    ("bogs", "bog bolot болот"),
    ("zones", "zone зон"),
    ("no_cut", "no_cut protect охран защит"),
    ("no_go", "no_go reserve запрет оопт"),
];

pub struct StandGuesses {
    pub count: usize,
    pub encoding: String,
    /// The working one.
    pub crs: Option<String>,
    pub fields: Vec<String>,
    pub quarter: Option<String>,
    pub number: Option<String>,
    pub area: Option<String>,
    pub carried: Vec<String>,
    pub volume: Option<VolumeGuess>,
    pub price: Option<String>,
    pub harvest_cost: Option<String>,
    pub stage: Option<String>,
    pub composition: Option<CompositionGuess>,
    /// The field, and the least value of a mature stand.
    pub age: Option<(String, u32)>,
    pub wetness: Option<WetnessGuess>,
}

pub struct CompositionGuess {
    pub fields: Composition,
    /// With placeholders, the commonest first.
    pub species: Vec<Species>,
}

pub struct VolumeGuess {
    pub field: String,
    pub is_per_ha: bool,
    pub scale: f64,
    pub median_m3_per_ha: Option<f64>,
}

fn read(source: &Source, notes: &mut Notes) -> Result<InputLayer> {
    crs::check_database()?;
    open::read(source, ReadRequest::on_map(source), notes)
}

/// Which layer of a file `init` should name.
pub enum LayerGuess {
    /// The file has only one that fits.
    Needless,
    Likely(String),
    Among(Vec<String>),
}

/// Fails if the layer cannot be read. Of several it takes the one that is named for the key, or
/// for stands the only one with a stock.
pub fn guess_layer(key: &str, path: &Path) -> Result<LayerGuess> {
    let source = Source::of_file(key, path);
    let Err(error) = read(&source, &mut Notes::default()) else {
        return Ok(LayerGuess::Needless);
    };
    let names = layer_choice::fitting_names(&source)
        .ok()
        .filter(|names| names.len() > 1)
        .ok_or(error)?;
    let stems = LAYERS
        .iter()
        .find(|own| own.0 == key)
        .map_or("", |own| own.1);
    let is_named = |name: &&String| {
        stems
            .split(' ')
            .any(|stem| name.to_lowercase().contains(stem))
    };
    let has_stock = |name: &&String| {
        key == "stands"
            && guess_stands(path, Some(name.to_string())).is_ok_and(|own| own.volume.is_some())
    };
    let only = |found: Vec<&String>| Some((*found.first()?).clone()).filter(|_| found.len() == 1);
    let likely = only(names.iter().filter(has_stock).collect())
        .or_else(|| only(names.iter().filter(is_named).collect()));
    Ok(likely.map_or(LayerGuess::Among(names), LayerGuess::Likely))
}

pub fn guess_stands(path: &Path, layer: Option<String>) -> Result<StandGuesses> {
    let notes = &mut Notes::default();
    let mut layer = read(
        &Source {
            layer,
            ..Source::of_file("stands", path)
        },
        notes,
    )?;
    let mut footprint = placement::footprint(&mut layer, None, notes)?;
    let frame = Frame::choose(None, &mut footprint, &[], notes)?;
    frame.bring_in(&mut layer, &footprint)?;
    let table = &layer.table;
    let columns = |names: &'static str| names.split(' ').filter_map(|name| table.find(name));
    let name = |column: usize| table.fields[column].name.clone();
    let numbers = |column: usize| {
        let reader = NumberColumn::new(table, column);
        (0..table.rows.len())
            .map(|row| reader.get(row).ok())
            .collect::<Option<Vec<_>>>()
    };
    let filled = |names, fits: fn(f64) -> bool| {
        columns(names)
            .find(|&column| {
                numbers(column).is_some_and(|all| all.iter().all(|number| number.is_some_and(fits)))
            })
            .map(name)
    };
    let stocks = columns(STOCK)
        .map(|column| (column, false))
        .chain(columns(STOCK_PER_HA).map(|column| (column, true)));
    let age = |names, mature| {
        columns(names)
            .find(|&column| numbers(column).is_some())
            .map(|column| (name(column), mature))
    };
    Ok(StandGuesses {
        composition: guess_composition(table),
        wetness: wetness::guess(table),
        age: age(AGE, 100).or_else(|| age(AGE_CLASS, 5)),
        count: table.rows.len(),
        encoding: table.encoding.clone(),
        crs: frame.crs.as_ref().map(Crs::label),
        fields: (0..table.fields.len()).map(name).collect(),
        quarter: columns(QUARTER).next().map(name),
        number: columns(NUMBER).next().map(name),
        area: columns(AREA).next().map(name),
        carried: columns(CARRIED).map(name).collect(),
        volume: stocks
            .filter_map(|(column, is_per_ha)| {
                guess_volume(name(column), is_per_ha, &numbers(column)?, &layer)
            })
            .next(),
        price: filled(PRICE, |price| price >= 0.0),
        harvest_cost: filled(HARVEST_COST, |cost| cost >= 0.0),
        stage: filled(STAGE, |stage| {
            stage.fract() == 0.0 && (1.0..=crate::model::caps::STAGES as f64).contains(&stage)
        }),
    })
}

fn guess_composition(table: &AttributeTable) -> Option<CompositionGuess> {
    let name = |name: &str| {
        table
            .find(name)
            .map(|column| table.fields[column].name.clone())
    };
    let pairs = PAIRS.iter().filter_map(|(species, share)| {
        let pair = |number| {
            Some([
                name(&format!("{species}{number}"))?,
                name(&format!("{share}{number}"))?,
            ])
        };
        let pairs: Vec<_> = (1..=MOST_PAIRS).map_while(pair).collect();
        (!pairs.is_empty()).then_some(Composition::Pairs(pairs))
    });
    let rows: Vec<_> = (0..table.rows.len()).collect();
    let mut candidates = FORMULA
        .split(' ')
        .filter_map(name)
        .map(Composition::Formula)
        .chain(pairs);
    candidates.find_map(|fields| {
        let mut counts = BTreeMap::new();
        let found = composition::shares(table, &fields, None, &rows)
            .ok()?
            .concat();
        for (written, _) in found.iter().filter(|(_, share)| *share > 0.0) {
            counts.entry(species_key(written)).or_insert((0, written)).0 += 1;
        }
        let mut counts: Vec<_> = counts.into_values().collect();
        counts.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
        let species: Vec<_> = counts
            .iter()
            .map(|(_, written)| placeholder_species(written))
            .collect();
        (!species.is_empty()).then_some(CompositionGuess { fields, species })
    })
}

/// The same name may hold the whole stock or that of a hectare, in m³ or in tens. The first reading
/// that gives a plausible stock per hectare is taken; a figure that does not grow with the area is
/// read per hectare first.
fn guess_volume(
    field: String,
    is_named_per_ha: bool,
    amounts: &[Option<f64>],
    layer: &InputLayer,
) -> Option<VolumeGuess> {
    let features = amounts
        .iter()
        .zip(&layer.shapes)
        .map(|(amount, shape)| (amount.unwrap_or(0.0), shape.area_m2() / 1e4));
    let stocked = features.filter(|(amount, _)| *amount > 0.0);
    let with_area: Vec<_> = stocked
        .clone()
        .filter(|(_, area_ha)| *area_ha > 0.0)
        .collect();
    if with_area.is_empty() {
        let whole = VolumeGuess {
            field,
            is_per_ha: false,
            scale: 1.0,
            median_m3_per_ha: None,
        };
        return (stocked.count() > 0 && !is_named_per_ha).then_some(whole);
    }
    let densities = |is_per_ha: bool| {
        with_area
            .iter()
            .map(move |&(amount, area_ha)| if is_per_ha { amount } else { amount / area_ha })
    };
    let middle = |is_per_ha| median(densities(is_per_ha).collect()).unwrap_or(1.0);
    let scatter = |is_per_ha| {
        let middle = middle(is_per_ha);
        densities(is_per_ha)
            .map(|density| (density / middle).ln().abs())
            .sum::<f64>()
    };
    let is_named_whole = ["VYD", "ВЫД", "TOT"]
        .iter()
        .any(|part| field.to_uppercase().contains(part));
    let is_per_ha = is_named_per_ha || (!is_named_whole && scatter(true) < 0.8 * scatter(false));
    let readings = [
        (is_per_ha, 1.0),
        (!is_per_ha, 1.0),
        (is_per_ha, 10.0),
        (!is_per_ha, 10.0),
    ];
    let is_settled =
        is_named_per_ha || is_named_whole || is_per_ha || scatter(false) < 0.8 * scatter(true);
    let mut allowed = readings
        .into_iter()
        .filter(|&(reading, _)| reading == is_per_ha || !is_settled);
    let (is_per_ha, scale) = allowed
        .find(|&(reading, scale)| PLAUSIBLE_M3_PER_HA.contains(&(middle(reading) * scale)))
        .unwrap_or(readings[0]);
    Some(VolumeGuess {
        field,
        is_per_ha,
        scale,
        median_m3_per_ha: Some(middle(is_per_ha) * scale),
    })
}

pub fn check_raster(path: &Path) -> Result<()> {
    Tiles::open(
        &Source::of_file("dem", path),
        RasterKind::Height {
            metres_per_unit: None,
        },
        &mut Notes::default(),
    )
    .map(drop)
}
