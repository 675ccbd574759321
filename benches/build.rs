fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "peers")]
    {
        lelwel::build("src/json/peers/lelwel/json.llw");
        lalrpop::Configuration::new()
            .emit_rerun_directives(true)
            .set_in_dir("src/json/peers")
            .process()
            .expect("the LALRPOP grammar is valid");
    }
}
