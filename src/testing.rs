//! What the unit tests of several modules share.

use proptest::test_runner::{Config, RngSeed};

use crate::geometry::{Grid, Raster, Shape, Xy, xy};
use crate::model::{
    ExistingRoad, Feature, Ground, Landing, Lease, Rates, Role, Site, Stand, WorkingCrs,
};
use crate::read::project;
use crate::text::Phrase;

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A lease of point stands on 3 km of rolling ground, with a stream, a bog, a reserve and an old road.
pub fn random_lease(seed: u64, stands: usize) -> Lease {
    let mut random = fastrand::Rng::with_seed(seed);
    let text = "[stands]\npath = 'none'\nvolume = 1\n[landings]\npoints = [[0, 0]]\n[stages]\ncount = 2\ndiscount_pct = 4\n[skidding]\nmax_distance_m = 150";
    let project = project::parse(text, "random.toml".as_ref(), &[]).unwrap();
    let grid = Grid {
        west: 0.0,
        north: 3000.0,
        cell_m: 30.0,
        cols: 100,
        rows: 100,
    };
    let (relief, phase) = (40.0 * random.f64(), 6.0 * random.f64());
    let height = |at: Xy| (relief * (at.x / 450.0 + phase).sin() * (at.y / 380.0).cos()) as f32;
    let heights = Raster {
        grid,
        values: (0..grid.cells())
            .map(|cell| height(grid.centre_of(cell)))
            .collect(),
    };
    let mut place = || xy(100.0 + 2800.0 * random.f64(), 100.0 + 2800.0 * random.f64());
    let square = |at: Xy| Shape {
        polygons: vec![geo::Rect::new(at, at + xy(300.0, 200.0)).to_polygon()],
        ..Shape::default()
    };
    let features = vec![
        Feature {
            shape: Shape::line(vec![place(), place(), place()]),
            role: Role::River {
                crossing_cost: 3e5,
                bridge_per_m: 0.0,
            },
        },
        Feature {
            shape: square(place()),
            role: Role::Bog { factor: 3.0 },
        },
        Feature {
            shape: square(place()),
            role: Role::NoGo,
        },
    ];
    let landing = xy(40.0, 50.0);
    let roads = [vec![landing, place()], vec![place(), place()]]
        .map(|line| ExistingRoad {
            line: line.into(),
            class: 1,
            restore: true,
        })
        .to_vec();
    let shapes: Vec<_> = (0..stands).map(|_| Shape::point(place())).collect();
    let stand = |shape| Stand {
        shape,
        volume_m3: 200.0 + 3000.0 * random.f64(),
        price: 1700.0,
        harvest_cost: 1100.0,
        stage: random.usize(..2),
        ..Stand::default()
    };
    let stands = shapes.into_iter().map(stand).collect();
    let landings = vec![Landing {
        at: landing,
        place: Default::default(),
    }];
    let ground = Ground {
        crs: WorkingCrs {
            wkt: None,
            label: String::new(),
            reason: Phrase::LocalMetres,
        },
        grid,
        landings,
        roads,
        features,
        heights: Some(heights.into()),
        snap_m: 5.0,
        cost_factors: None,
        drawn: Vec::new(),
    };
    Lease {
        name: project.name,
        currency: project.currency,
        language: project.language,
        stands,
        attributes: Default::default(),
        site: Site::Ground(Box::new(ground)),
        terrain: project.terrain,
        rates: Rates::new(project.classes, &project.stages, 2, &project.skidding),
        skidding: project.skidding,
        stages: project.stages,
        notes: Default::default(),
    }
}
