use anyhow::{Result, ensure};

use crate::shell;

const PERMISSIVE: [&str; 12] = [
    "0BSD",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "Bitstream-Vera",
    "CC0-1.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
];

pub(crate) fn run() -> Result<()> {
    let tree =
        "tree --workspace --all-features --edges=normal,build --prefix=none --format={p}|{l}|";
    let tree = shell::run(shell::cargo().args(tree.split(' ')))?;
    let is_refused =
        |line: &&str| line.split('|').nth(1).is_some_and(|license| !is_permissive(license));
    let refused: Vec<_> = tree.lines().filter(is_refused).collect();
    ensure!(refused.is_empty(), "these need a look:\n{}", refused.join("\n"));
    println!("every dependency has a permissive licence");
    Ok(())
}

/// Reads an SPDX expression whose brackets, if any, only group the sides of an AND.
fn is_permissive(expression: &str) -> bool {
    expression.replace('/', " OR ").split(" AND ").all(|part| {
        part.split(" OR ").any(|name| PERMISSIVE.contains(&name.trim_matches(['(', ')', ' '])))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_side_of_an_or_will_do_but_not_of_an_and() {
        let expressions = ["MIT/GPL-3.0", "(MIT OR GPL-3.0) AND Zlib", "MIT AND GPL-3.0", ""];
        assert_eq!(expressions.map(is_permissive), [true, true, false, false]);
    }
}
