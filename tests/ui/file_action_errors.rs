ll_gen::ll_grammar! { file = "../../../tmp/file_action_errors.llg" }

fn main() {}
