//! Guesses which fields of a stand layer mean what.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::composition::{self, CompositionGuess};
use super::harvest::{self, HarvestGuesses};
use super::volume::{self, VolumeGuess};
use super::wetness::{self, WetnessGuess};
use crate::error::Result;
use crate::gis::crs::{self, Crs};
use crate::model::Notes;
use crate::read::ground::footprint::Footprint;
use crate::read::ground::frame::Frame;
use crate::read::project::Source;
use crate::read::sources::layer::InputLayer;
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::read::tables::numbers::NumberColumn;
use crate::read::tables::values::is_stage_number;

// Each list holds the usual names of a field, the likeliest first. Some are cut short, since a DBF
// allows only ten bytes.
const QUARTER: &str = "KV KVRNOM NOMKVR NUM_KV KVR KVARTAL QUARTER COMPARTMENT КВ КВРНОМ НОМКВР НОМ_КВ НУМ_КВ КВР КВАРТАЛ КВАРТ";
const NUMBER: &str = "VYDNOM NOMVYD NUM_VD SKNR NOM VYD VYDEL VD STAND STAND_ID STANDID STAND_NO STANDNUMBER STANDNUMBE ADR_FOR ВЫДНОМ НОМВЫД НОМ_ВД НУМ_ВД НОМ ВЫД ВЫДЕЛ ВД НОМЕР FEATURE_ID POLYGON_ID ID";
const AREA: &str = "SQUARE PLSVYD PLV PL AREA AREA_HA ПЛСВЫД ПЛВ ПЛОЩАДЬ ПЛОЩА ПЛ";
/// These name the forestry, its district, what the forest is designated for, and the kind of land.
const CARRIED: &str = "LESNICH LESNICHEST LESNICHESTVO LESHOZ ЛЕСНИЧЕСТВО ЛЕСНИЧЕСТВ ЛЕСНИЧ ЛЕСНИ UCH_LESN UCHLESN УЧ_ЛЕСН УЧЛЕСН UROCH УРОЧИЩЕ УРОЧИ CEL_NAZN CELNAZN ЦЕЛ_НАЗН ЦЕЛНАЗН KATZASH KAT_ZASH КАТЗАЩ КАТ_ЗАЩ KZ_NAME ZK";
const PRICE: &str = "PRICE CENA ЦЕНА";
const HARVEST_COST: &str = "HARVEST_COST HARVEST_CO";
const STAGE: &str = "STAGE ETAP OCHERED ЭТАП ОЧЕРЕДЬ";

/// This describes a stand layer, and names the field that seems to hold each thing.
pub struct StandGuesses {
    pub count: usize,
    pub encoding: String,
    /// This names the working CRS that the layer alone would lead to.
    pub crs: Option<String>,
    /// These are all the fields of the layer.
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
    pub harvest: HarvestGuesses,
    pub wetness: Option<WetnessGuess>,
}

/// Reads a layer with its shapes, as a project with this source would.
pub fn read_layer(source: &Source, notes: &mut Notes) -> Result<InputLayer> {
    crs::check_database()?;
    open::read(source, ReadRequest::on_map(source), notes)
}

/// Reads a stand layer and guesses its fields. A price, a cost or a stage is offered only if every
/// row has a valid one.
pub fn guess_stands(path: &Path, layer_name: Option<String>) -> Result<StandGuesses> {
    let notes = &mut Notes::default();
    let source = Source {
        layer: layer_name,
        ..Source::of_file("stands", path)
    };
    let mut layer = read_layer(&source, notes)?;
    // The guess of the volume needs areas in square metres.
    let mut footprint = Footprint::of_layer(&mut layer, None, notes)?;
    let frame = Frame::choose(None, &mut footprint, &[], notes)?;
    frame.transform(&mut layer, &footprint)?;

    let table = &layer.table;
    let columns = |names: &'static str| {
        let mut seen = FxHashSet::default();
        // Two spellings may find one field.
        let columns = names.split(' ').filter_map(|name| table.find(name));
        columns.filter(move |&column| seen.insert(column))
    };
    let name = |column: usize| table.fields[column].name.clone();
    let numbers = |column: usize| NumberColumn::new(table, column).all();
    let valid_throughout = |names, is_valid: fn(f64) -> bool| {
        let are_valid =
            |numbers: Vec<Option<f64>>| numbers.iter().all(|number| number.is_some_and(is_valid));
        columns(names)
            .find(|&column| numbers(column).is_some_and(are_valid))
            .map(name)
    };
    let volume = volume::guess(&layer);
    let stock_field = volume.as_ref().map(|volume| volume.field.as_str());
    let harvest = harvest::guess(&layer, stock_field);
    Ok(StandGuesses {
        count: table.rows.len(),
        encoding: table.encoding.clone(),
        crs: frame.crs.as_ref().map(Crs::label),
        fields: (0..table.fields.len()).map(name).collect(),
        quarter: columns(QUARTER).next().map(name),
        number: columns(NUMBER).next().map(name),
        area: columns(AREA).next().map(name),
        carried: columns(CARRIED).map(name).collect(),
        volume,
        price: valid_throughout(PRICE, |price| price >= 0.0),
        harvest_cost: valid_throughout(HARVEST_COST, |cost| cost >= 0.0),
        stage: valid_throughout(STAGE, is_stage_number),
        composition: composition::guess(table),
        harvest,
        wetness: wetness::guess(table),
    })
}
