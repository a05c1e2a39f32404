//! Holds a layer between its reading and the choice of the working CRS.

use super::footprint::Footprint;
use super::frame::Frame;
use super::strays;
use crate::error::Result;
use crate::geometry::{Shape, xy};
use crate::model::Notes;
use crate::read::project::{Landings, Project, Source, Value};
use crate::read::sources::layer::InputLayer;
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::read::stands;
use crate::read::tables::table::AttributeTable;

/// This layer has been read and checked for strays, but is still in the CRS that it came in.
pub struct UnplacedLayer<'a> {
    layer: InputLayer,
    pub footprint: Footprint,
    /// These are the fields that the project asks of the layer.
    fields: Vec<&'a str>,
}

impl<'a> UnplacedLayer<'a> {
    fn new(
        mut layer: InputLayer,
        stated_crs: Option<&String>,
        fields: Vec<&'a str>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let footprint = Footprint::of_layer(&mut layer, stated_crs, notes)?;
        strays::refuse_vertices(&layer, footprint.crs.as_ref())?;
        Ok(Self {
            layer,
            footprint,
            fields,
        })
    }

    /// Reads a layer from which the project takes these values.
    pub fn read(source: &Source, values: &[&'a Value], notes: &mut Notes) -> Result<Self> {
        let mut fields: Vec<_> = values.iter().filter_map(|value| value.field()).collect();
        fields.dedup();
        let request = ReadRequest {
            fields: &fields,
            ..ReadRequest::on_map(source)
        };
        let layer = open::read(source, request, notes)?;
        Self::new(layer, source.crs.as_ref(), fields, notes)
    }

    /// Reads the stand layer, and refuses stands that lie far from the others.
    pub fn stands(project: &'a Project, notes: &mut Notes) -> Result<Self> {
        let source = &project.stands.source;
        let fields = stands::fields_used(project);
        let layer = open::read(source, stands::request(project, &fields), notes)?;
        let stands = Self::new(layer, source.crs.as_ref(), fields, notes)?;
        strays::refuse_features(&stands.layer, stands.footprint.crs.as_ref())?;
        Ok(stands)
    }

    /// Reads the layer of landings, or makes one of the points that the project file lists.
    pub fn landings(spec: &Landings, premium: &'a Value, notes: &mut Notes) -> Result<Self> {
        match spec {
            Landings::Layer(source) => Self::read(source, &[premium], notes),
            Landings::Points { points, crs, .. } => {
                let mut layer = InputLayer::of_table(AttributeTable {
                    file: Source::POINTS.into(),
                    key: "landings".into(),
                    rows: vec![Vec::new(); points.len()],
                    row_numbers: (1..=points.len()).collect(),
                    has_geometry: true,
                    ..AttributeTable::default()
                });
                layer.shapes = points
                    .iter()
                    .map(|&[x, y]| Shape::point(xy(x, y)))
                    .collect();
                Self::new(layer, crs.as_ref(), Vec::new(), notes)
            }
        }
    }

    /// Returns the layer in the working CRS, and notes it as a source. It fails unless the layer
    /// lies within `reach_m` of the stands.
    pub fn place(mut self, frame: &Frame, reach_m: f64, notes: &mut Notes) -> Result<InputLayer> {
        frame.admit(&mut self.footprint, reach_m, notes)?;
        frame.transform(&mut self.layer, &self.footprint)?;
        let table = &self.layer.table;
        // A word that was taken for a field may turn out to name a class.
        self.fields.retain(|field| table.find(field).is_some());
        table.note_as_source(self.footprint.crs.as_ref(), &self.fields, notes);
        Ok(self.layer)
    }
}
