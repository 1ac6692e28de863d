//! Makes a module of each whole program in the manual, and generates the code that those programs include.

#[path = "src/pages.rs"]
mod pages;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    fieldbind_codegen::build("../../examples/lamp/lamp.xsd")?;
    fieldbind_build::build("../samples/knx/orchard-house")?;
    fieldbind_build::build("../samples/csml/heat-pump.xml")?;

    println!("cargo::rerun-if-changed=../../docs");
    let (mut modules, mut arms) = (String::new(), String::new());
    for page in pages::pages() {
        println!("cargo::rerun-if-changed=../../{page}");
        let text = fs::read_to_string(pages::checkout().join(&page))?;
        for (block, rest) in text.split("```rust").enumerate().skip(1) {
            let code = rest.split("```").next().and_then(|block| Some(block.split_once('\n')?.1));
            let Some(code) = code.filter(|code| code.contains("fn main()")) else { continue };
            let (name, code) =
                (pages::program_name(&page, block), code.replace("fn main()", "pub fn main()"));
            modules += &format!("pub mod {name} {{\n{code}}}\n");
            arms += &format!("{name:?} => {name}::main().report(),\n");
        }
    }
    let run = format!(
        "fn run(name: &str) -> ExitCode {{ match name {{ {arms} _ => ExitCode::FAILURE }} }}"
    );
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("programs.rs"), modules + &run)?)
}
