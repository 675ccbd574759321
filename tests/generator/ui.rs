//! What the compiler shows for a faulty macro call.

#[test]
fn compile_errors() {
    // trybuild compiles in a package under the target folder, where a relative path finds this.
    let copy = concat!(env!("CARGO_TARGET_TMPDIR"), "/file_action_errors.llg");
    std::fs::write(copy, include_str!("../ui/file_action_errors.llg")).unwrap();
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
