//! Generates the parser.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-check-cfg=cfg(fuzzing)");
    lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("src").process()
}
