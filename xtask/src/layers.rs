//! Data moves one way, so a crate may know only those below it.

use anyhow::{Result, ensure};
use serde_json::Value;

/// Each crate, and the workspace's crates that it may depend on, without their common prefix.
const LAYERS: &[(&str, &str)] = &[
    ("simd", ""),
    ("photo", ""),
    ("field", "simd photo"),
    ("ode", "field simd"),
    ("kernel", "simd"),
    ("raster", "simd field ode"),
    ("lines", "simd field ode raster"),
    ("lic", "simd field ode kernel raster lines"),
    ("anim", "simd field kernel raster lic lines"),
    ("aniso", "field raster"),
    ("ris", "simd field raster lines"),
    ("spot", "simd field raster ode"),
    ("surface", "simd field ode kernel raster lines lic"),
    ("paint", "simd field geo raster"),
    ("art", "field kernel raster lic aniso paint"),
    ("geo", "simd field"),
    ("io", "simd field geo raster paint"),
    ("flowtex", "field geo ode kernel raster lic anim aniso ris spot surface paint art io lines"),
    ("gpu", "flowtex"),
    ("scene", "flowtex gpu"),
    ("mpi", "flowtex"),
    ("view", "flowtex scene"),
    ("py", "flowtex scene"),
    ("cli", "flowtex scene mpi view"),
];

pub(crate) fn run() -> Result<()> {
    let breaches = breaches(&crate::shell::metadata()?);
    ensure!(breaches.is_empty(), "{}", breaches.join("\n"));
    println!("every crate keeps to its layer");
    Ok(())
}

fn breaches(metadata: &Value) -> Vec<String> {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let name = |value: &Value| value["name"].as_str().unwrap_or("").replace("flowtex-", "");
    let mut breaches = Vec::new();
    for package in list(&metadata["packages"]) {
        let own = name(&package);
        let Some((_, allowed)) = LAYERS.iter().find(|(layer, _)| *layer == own) else {
            if package["publish"].is_null() {
                breaches.push(format!("{own} has no layer; give it one in xtask/src/layers.rs"));
            }
            continue;
        };
        let needs = list(&package["dependencies"]);
        let inner = needs.iter().filter(|need| need["path"].is_string() && need["kind"] != "dev");
        let forbidden = inner.map(name).filter(|other| !allowed.split(' ').any(|ok| ok == other));
        breaches.extend(forbidden.map(|other| format!("{own} must not depend on {other}")));
    }
    breaches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_workspace_keeps_to_its_layers() {
        assert_eq!(breaches(&crate::shell::metadata().unwrap()), [""; 0]);
    }

    #[test]
    fn an_upward_dependency_and_a_crate_with_no_layer_are_found() {
        let metadata = serde_json::json!({ "packages": [
            { "name": "flowtex-field", "dependencies": [{ "name": "flowtex-io", "path": "io" }] },
            { "name": "flowtex-new" },
        ]});
        let found = breaches(&metadata);
        assert_eq!(found[0], "field must not depend on io");
        assert!(found[1].starts_with("new has no layer"));
    }
}
