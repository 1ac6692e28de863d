//! Generates the module that the README's snippet includes.

fn main() -> Result<(), fieldbind_codegen::Error> {
    fieldbind_codegen::build("../examples/lamp/lamp.xsd")
}
