//! Tells by its tags what a feature of OpenStreetMap is.

use super::request::Subject;
use crate::model::Cell;
use crate::read::tables::table::AttributeTable;

/// No truck drives on these highways, because they are not built, are gone, or are for others.
const NO_ROADS: &str = "proposed planned construction abandoned disused razed dismantled demolished removed no \
    path footway bridleway cycleway steps pedestrian corridor via_ferrata ladder elevator platform \
    bus_stop bus_guideway raceway rest_area services";
/// These waterways are structures, routes or plans, and no water.
const NO_STREAMS: &str = "dam weir lock_gate sluice_gate floodgate check_dam waterfall boatyard fuel fairway \
    flowline link portage pressurised proposed planned construction no";
/// Each of these keys tells what a feature is. Geofabrik's shapefiles have only `fclass`.
const KINDS: &str = "highway waterway railway aerialway barrier man_made power boundary natural landuse \
    building fclass";
/// These values of `fclass` are water.
const WATER_CLASSES: &str = "river stream canal drain ditch water reservoir riverbank dock";

fn is_among(value: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == value)
}

/// Returns the value of a key in a list of tags such as `"bridge"=>"yes","layer"=>"1"`.
pub fn tag_in(tags: &str, key: &str) -> Option<String> {
    let mut letters = tags.chars().peekable();
    let mut next_text = || {
        while letters.next_if(|letter| " ,=>".contains(*letter)).is_some() {}
        let is_quoted = letters.next_if_eq(&'"').is_some();
        let ends = if is_quoted { "\"" } else { " ,=" };
        letters.peek()?;
        let mut text = String::new();
        while let Some(letter) = letters.next().filter(|letter| !ends.contains(*letter)) {
            text.extend(if letter == '\\' {
                letters.next()
            } else {
                Some(letter)
            });
        }
        Some(text)
    };
    loop {
        let (found_key, value) = (next_text()?, next_text()?);
        if found_key == key {
            return Some(value);
        }
    }
}

/// This reads the tags of a table's rows, from their fields or else from `other_tags`.
pub struct OsmTags<'a>(pub &'a AttributeTable);

impl OsmTags<'_> {
    fn column(&self, name: &str) -> Option<usize> {
        let mut fields = self.0.fields.iter();
        fields.position(|field| field.name.eq_ignore_ascii_case(name))
    }

    fn field(&self, row: usize, name: &str) -> Option<&Cell> {
        Some(&self.0.rows[row][self.column(name)?]).filter(|cell| **cell != Cell::Null)
    }

    fn tag(&self, row: usize, key: &str) -> Option<String> {
        let among_others = || tag_in(self.field(row, "other_tags")?.text()?, key);
        self.field(row, key)
            .map(Cell::to_string)
            .or_else(among_others)
    }

    fn has(&self, row: usize, key: &str, values: &str) -> bool {
        self.tag(row, key)
            .is_some_and(|value| is_among(&value, values))
    }

    /// Returns whether the feature is one of the subject. Any feature may be a stand, a landing or
    /// a zone.
    pub fn is_of(&self, subject: Subject, row: usize) -> bool {
        match subject {
            Subject::Roads => {
                let is_way = self.tag(row, "highway").is_some()
                    || (self.tag(row, "fclass").is_some()
                        && !self.has(row, "fclass", WATER_CLASSES));
                is_way && !self.is_no_road(row)
            }
            Subject::Rivers => {
                let is_stream = self
                    .tag(row, "waterway")
                    .is_some_and(|kind| !is_among(&kind, NO_STREAMS));
                is_stream || self.is_water_area(row) || self.has(row, "fclass", WATER_CLASSES)
            }
            Subject::Bogs => {
                let class = self.tag(row, "fclass").unwrap_or_default();
                self.has(row, "natural", "wetland") || class.starts_with("wetland")
            }
            Subject::Stands | Subject::Landings | Subject::Areas => true,
        }
    }

    /// Returns whether the feature is a highway that carries no truck.
    fn is_no_road(&self, row: usize) -> bool {
        ["highway", "fclass"]
            .iter()
            .any(|key| self.has(row, key, NO_ROADS))
            || ["abandoned", "proposed"]
                .iter()
                .any(|key| self.has(row, key, "yes"))
    }

    /// Returns whether the feature is a lake, or a river between its banks.
    pub fn is_water_area(&self, row: usize) -> bool {
        self.has(row, "natural", "water")
            || self.has(row, "waterway", "riverbank dock")
            || self.has(row, "landuse", "reservoir basin")
    }

    /// Returns whether a table of another format was made from OpenStreetMap. GDAL, QuickOSM and
    /// Geofabrik write `osm_id`, and Overpass `@id`.
    pub fn are_copied(&self) -> bool {
        ["osm_id", "@id", "other_tags"]
            .iter()
            .any(|name| self.column(name).is_some())
    }

    /// Returns whether the tags of a copied row show that it is not of the subject. A row without
    /// any was drawn in by hand, and stays.
    pub fn rule_out(&self, subject: Subject, row: usize) -> bool {
        let mut kinds = KINDS.split(' ');
        match subject {
            Subject::Roads if self.is_no_road(row) => true,
            _ => kinds.any(|key| self.tag(row, key).is_some()) && !self.is_of(subject, row),
        }
    }
}
