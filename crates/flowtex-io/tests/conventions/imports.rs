//! The steps of reading, and the modules within each, import one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Graph = BTreeMap<String, BTreeSet<String>>;

/// The code in a file or a folder, without comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first name of each path that starts with `prefix`, or of each path in its braces.
fn named_after<'c>(code: &'c str, prefix: &str) -> Vec<&'c str> {
    let heads = |rest: &'c str| {
        let group = rest.strip_prefix('{').and_then(|inside| inside.split('}').next());
        group
            .map_or(vec![rest], |group| group.split(',').collect())
            .into_iter()
            .filter_map(|path| words(path).next())
    };
    code.split(prefix).skip(1).flat_map(heads).collect()
}

/// What each module in a folder imports from its siblings, directly or through a re-export.
fn imports(folder: &Path, root: &str, prefix: &str) -> Graph {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let modules: BTreeMap<_, _> = paths
        .filter(|path| !path.ends_with(root))
        .map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), code(&path)))
        .collect();
    let root = code(&folder.join(root));
    let owner = |name: &str| {
        let exports = root
            .split(';')
            .filter_map(|statement| statement.split_once("use "))
            .map(|(_, path)| path);
        let exporter = exports
            .filter(|path| words(path).any(|word| word == name))
            .find_map(|path| words(path).next());
        [Some(name), exporter]
            .into_iter()
            .flatten()
            .find(|name| modules.contains_key(*name))
            .map(str::to_owned)
    };
    let edges = |(module, code): (&String, &String)| {
        let others =
            named_after(code, prefix).into_iter().filter_map(owner).filter(|other| other != module);
        (module.clone(), others.collect())
    };
    modules.iter().map(edges).collect()
}

/// What is left once modules that import nothing are taken away, again and again.
fn circles(mut graph: Graph) -> Graph {
    while let Some(leaf) =
        graph.iter().find(|(_, others)| others.is_empty()).map(|(leaf, _)| leaf.clone())
    {
        graph.remove(&leaf);
        graph.values_mut().for_each(|others| _ = others.remove(&leaf));
    }
    graph
}

#[test]
fn no_imports_form_a_circle() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut steps = imports(&source, "lib.rs", "crate::");
    assert_eq!(circles(steps.clone()), Graph::new());
    for step in ["conventions", "interpret", "interpretation", "assemble", "reading"] {
        assert_eq!(
            circles(imports(&source.join(step), "mod.rs", "super::")),
            Graph::new(),
            "{step}"
        );
    }
    assert!(!steps["assemble"].contains("conventions") && !steps["read"].contains("conventions"));
    // The check finds a circle where there is one.
    steps.entry("dataset".to_owned()).or_default().insert("assemble".to_owned());
    assert!(circles(steps).contains_key("interpretation"));
}
