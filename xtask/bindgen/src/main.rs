//! Does what `wasm-bindgen --target web MODULE --out-dir FOLDER` does. That program must have the
//! very version of the library, and takes far longer to build than this one.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &*std::env::args_os().collect::<Vec<_>>() else {
        bail!("usage: xtask-bindgen MODULE FOLDER");
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).omit_default_module_path(false);
    bindgen.remove_name_section(true).generate(folder)
}
