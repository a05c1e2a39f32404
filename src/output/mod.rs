mod folder; mod geojson; mod geopackage; mod layers; mod words;
pub fn write(job: &crate::job::Job, plan: &crate::plan::Plan, out: &std::path::Path) {
    std::fs::create_dir_all(out).unwrap();
    _ = std::fs::remove_file(out.join("plan.gpkg"));
    geopackage::write(&out.join("plan.gpkg"), &layers::plan_layers(job, plan), job.lease.ground().and_then(|g| g.crs.open()).as_ref(), &[]).unwrap();
    std::fs::write(out.join("summary.json"), serde_json::to_vec(&plan.summary).unwrap()).unwrap();
}
