#![allow(dead_code)]
mod crs;
mod design;
mod error;
mod gdal_setup;
mod geometry;
mod graph;
mod input;
mod language;
mod limits;
mod progress;
mod project;
mod rates;
mod terrain;
#[cfg(test)]
mod testing;
mod job; mod methods; mod output; mod plan;
pub fn tmp() {
    let a: Vec<String> = std::env::args().collect();
    let t0 = std::time::Instant::now();
    let sets: Vec<_> = a.iter().filter(|s| s.contains('=')).cloned().collect();
    let job = job::Job::load(a[2].as_ref(), &sets, None).unwrap_or_else(|e| { eprintln!("{e}"); std::process::exit(1) });
    let t1 = t0.elapsed();
    let effort = if a.contains(&"quick".into()) { design::Effort::Quick } else if a.contains(&"thorough".into()) { design::Effort::Thorough } else { design::Effort::Normal };
    let plan = methods::solve(&job, Default::default(), methods::Search { effort, seed: design::tune("SEED", 1.0) as u64 }, &progress::Progress::silent()).unwrap();
    let t2 = t0.elapsed();
    output::write(&job, &plan, a[4].as_ref());
    let t = &plan.summary.totals;
    println!("npv {:.2} km {:.1} build {:.1} haul {:.1} {:?} read {t1:.2?} solved {t2:.2?} all {:.2?}", t.npv / 1e6, t.new_road_km, t.build_cost / 1e6, t.haul_cost / 1e6, plan.summary.stands.values().collect::<Vec<_>>(), t0.elapsed());
}
