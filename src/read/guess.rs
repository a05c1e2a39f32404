//! Guesses which fields of a stand layer mean what, for `lesovoz init`.

use std::path::Path;

use super::layer::{Layer, Wanted};
use super::numbers::{NumberColumn, median};
use super::open;
use super::placement::{self, Frame};
use super::raster::{Meaning, Tiles};
use super::stands::PLAUSIBLE_M3_PER_HA;
use crate::error::Result;
use crate::gis::crs::Crs;
use crate::model::Notes;
use crate::read::project::Source;

// The usual names, the likeliest first. A DBF cuts names to ten bytes.
const QUARTER: &str = "KV KVRNOM NOMKVR NUM_KV KVR KVARTAL QUARTER COMPARTMENT КВ КВРНОМ НОМКВР НОМ_КВ НУМ_КВ КВР КВАРТАЛ КВАРТ";
const NUMBER: &str = "VYDNOM NOMVYD NUM_VD NOM VYD VYDEL VD STAND STAND_ID STAND_NO ВЫДНОМ НОМВЫД НОМ_ВД НУМ_ВД НОМ ВЫД ВЫДЕЛ ВД НОМЕР ID";
const AREA: &str = "SQUARE PLSVYD PLV AREA AREA_HA ПЛСВЫД ПЛВ ПЛОЩАДЬ ПЛОЩА ПЛ";
const STOCK: &str = "ZAPVYD ЗАПВЫД ЗАПАС_ВЫД VOLUME VOLUME_M3 TOT_VOL TOTAL_VOL VOL STOCK ОБЪЕМ ОБЪЁМ ZAP ZAPAS STUR ЗАП ЗАПАС СТУР";
const STOCK_PER_HA: &str = "ZAPGA ZAP_GA ZAP1GA ЗАПГА ЗАП_ГА ЗАПАС_ГА VOL_HA VOL_PER_HA VOLUME_HA VOLUME_PER_HA VOLUME_PER M3_HA";
const PRICE: &str = "PRICE CENA ЦЕНА";
const HARVEST_COST: &str = "HARVEST_COST HARVEST_CO";
const STAGE: &str = "STAGE ETAP OCHERED ЭТАП ОЧЕРЕДЬ";

pub struct StandGuesses {
    pub count: usize,
    pub encoding: String,
    /// The working one.
    pub crs: Option<String>,
    pub fields: Vec<String>,
    pub quarter: Option<String>,
    pub number: Option<String>,
    pub area: Option<String>,
    pub volume: Option<VolumeGuess>,
    pub price: Option<String>,
    pub harvest_cost: Option<String>,
    pub stage: Option<String>,
}

pub struct VolumeGuess {
    pub field: String,
    pub is_per_ha: bool,
    pub scale: f64,
    pub median_m3_per_ha: Option<f64>,
}

fn read(source: &Source, notes: &mut Notes) -> Result<Layer> {
    open::read(
        source,
        Wanted {
            geometry: true,
            ..Wanted::ANY_TABLE
        },
        notes,
    )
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
    Ok(StandGuesses {
        count: table.rows.len(),
        encoding: table.encoding.clone(),
        crs: frame.crs.as_ref().map(Crs::label),
        fields: (0..table.fields.len()).map(name).collect(),
        quarter: columns(QUARTER).next().map(name),
        number: columns(NUMBER).next().map(name),
        area: columns(AREA).next().map(name),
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

/// The same name may hold the whole stock or that of a hectare, in m³ or in tens. The first reading
/// that gives a plausible stock per hectare is taken; a figure that does not grow with the area is
/// read per hectare first.
fn guess_volume(
    field: String,
    is_named_per_ha: bool,
    amounts: &[Option<f64>],
    layer: &Layer,
) -> Option<VolumeGuess> {
    let stocked = amounts
        .iter()
        .zip(&layer.shapes)
        .filter_map(|(amount, shape)| {
            Some((
                amount.filter(|amount| *amount > 0.0)?,
                shape.area_m2() / 1e4,
            ))
        });
    let with_area: Vec<_> = stocked
        .clone()
        .filter(|(_, area_ha)| *area_ha > 0.0)
        .collect();
    if with_area.is_empty() {
        return (stocked.count() > 0 && !is_named_per_ha).then_some(VolumeGuess {
            field,
            is_per_ha: false,
            scale: 1.0,
            median_m3_per_ha: None,
        });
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

/// Fails if the layer cannot be read. Of a file with several, it takes and returns the one named `key`.
pub fn check_layer(key: &str, path: &Path) -> Result<Option<String>> {
    let (source, notes) = (Source::of_file(key, path), &mut Notes::default());
    read(&source, notes).map(|_| None).or_else(|error| {
        read(
            &Source {
                layer: Some(key.into()),
                ..source
            },
            notes,
        )
        .map(|_| Some(key.into()))
        .map_err(|_| error)
    })
}

pub fn check_raster(path: &Path) -> Result<()> {
    Tiles::open(
        &Source::of_file("dem", path),
        Meaning::Height {
            metres_per_unit: None,
        },
        &mut Notes::default(),
    )
    .map(drop)
}
