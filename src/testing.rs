//! What the unit tests of several modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::geometry::{Grid, Raster, Rings, Shape, Xy, xy};
use crate::model::{
    BySeason, ExistingRoad, Feature, Ground, Landing, Lease, Rates, Role, Season, Site, Stand,
    WorkingCrs,
};
use crate::read::project;
use crate::text::Phrase;

/// Returns settings with which a property test draws the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Draws a ragged outline within that radius of the origin. `squeeze` multiplies its extent from north to
/// south.
pub fn random_area(seed: u64, radius_m: f64, squeeze: f64) -> Rings {
    let mut random = fastrand::Rng::with_seed(seed);
    let corners = random.usize(4..30);
    let corner = |number: usize| {
        let (north, east) = (std::f64::consts::TAU * number as f64 / corners as f64).sin_cos();
        xy(east, north * squeeze) * radius_m * (0.3 + 0.7 * random.f64())
    };
    Rings(vec![(0..corners).map(corner).collect()])
}

/// Draws a point at least 100 m inside the edge of [`random_ground`].
fn random_place(random: &mut fastrand::Rng) -> Xy {
    xy(100.0 + 2800.0 * random.f64(), 100.0 + 2800.0 * random.f64())
}

/// Draws 3 × 3 km of rolling ground, with a stream, a bog, a no-go area and two existing roads. One of the
/// roads starts at the only landing.
fn random_ground(random: &mut fastrand::Rng) -> Ground {
    let grid = Grid {
        west: 0.0,
        north: 3000.0,
        cell_m: 30.0,
        cols: 100,
        rows: 100,
    };
    let relief_m = 40.0 * random.f64();
    let phase = 6.0 * random.f64();
    let height = |at: Xy| (relief_m * (at.x / 450.0 + phase).sin() * (at.y / 380.0).cos()) as f32;
    let values = (0..grid.cells())
        .map(|cell| height(grid.centre_of(cell)))
        .collect();
    let mut place = || random_place(random);
    let rectangle = |at: Xy| Shape {
        polygons: vec![geo::Rect::new(at, at + xy(300.0, 200.0)).to_polygon()],
        ..Shape::default()
    };
    let stream = Role::River {
        crossing_cost: BySeason::new(3e5, 3e5 / 10.0),
        bridge_per_m: BySeason::both(0.0),
    };
    let features = [
        (Shape::line(vec![place(), place(), place()]), stream),
        (
            rectangle(place()),
            Role::Bog {
                factor: BySeason::new(3.0, 1.0),
            },
        ),
        (rectangle(place()), Role::NoGo),
    ];
    let landing = xy(40.0, 50.0);
    let road = |line: Vec<Xy>| ExistingRoad {
        line: line.into(),
        class: 1,
        is_class_assumed: false,
        season: Season::Summer,
        restore: true,
    };
    let crs = WorkingCrs {
        wkt: None,
        label: String::new(),
        reason: Phrase::LocalMetres,
    };
    Ground {
        grid,
        landings: vec![Landing {
            at: landing,
            premium: 0.0,
            is_passed: false,
            place: Default::default(),
        }],
        roads: [vec![landing, place()], vec![place(), place()]]
            .map(road)
            .into(),
        features: features.map(|(shape, role)| Feature { shape, role }).into(),
        heights: Some(Raster { grid, values }.into()),
        ..Ground::bare(crs, 5.0)
    }
}

/// Draws a lease of so many point stands on [`random_ground`], with two stages and the default classes.
pub fn random_lease(seed: u64, stands: usize) -> Lease {
    let mut random = fastrand::Rng::with_seed(seed);
    let text = "[stands]\npath = 'none'\nvolume = 1\n[landings]\npoints = [[0, 0]]\n\
        [stages]\ncount = 2\ndiscount_pct = 4\n[skidding]\nmax_distance_m = 150";
    let project = project::parse(text, "random.toml".as_ref(), &[]).unwrap();
    let ground = random_ground(&mut random);
    let shapes: Vec<_> = (0..stands)
        .map(|_| Shape::point(random_place(&mut random)))
        .collect();
    let stand = |shape| Stand {
        shape,
        volume_m3: 200.0 + 3000.0 * random.f64(),
        price: 1700.0,
        harvest_cost: 1100.0,
        earliest_stage: random.usize(..2),
        ..Stand::default()
    };
    Lease {
        name: project.name,
        currency: project.currency,
        language: project.language,
        stands: shapes.into_iter().map(stand).collect(),
        species: Vec::new(),
        attributes: Default::default(),
        left_out: Default::default(),
        site: Site::Ground(Box::new(ground)),
        terrain: project.terrain,
        rates: Rates::new(project.classes, &project.stages, 2, project.seasons),
        skidding: project.skidding,
        stages: project.stages,
        sections: Vec::new(),
        felling: None,
        loads_wait_freely: false,
        notes: Default::default(),
        start: None,
    }
}
