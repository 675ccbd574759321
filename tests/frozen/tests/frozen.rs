//! The same results from the frozen parsers, and from today's generator on the frozen grammars.

mod parsers_of_v0_1 {
    use ll_gen_frozen::v0_1::*;

    include!("../v0_1/results.rs");
}

mod grammars_of_v0_1 {
    use ll_gen_frozen::v0_1::Token;

    ll_gen::ll_grammar! { file = "v0_1/contextual.llg" }
    ll_gen::ll_grammar! { file = "v0_1/external.llg" }
    ll_gen::ll_grammar! { file = "v0_1/fused.llg" }
    ll_gen::ll_grammar! { file = "v0_1/recovering.llg" }
    ll_gen::ll_grammar! { file = "v0_1/scripted.llg" }
    ll_gen::ll_grammar! { file = "v0_1/tokens.llg" }
    ll_gen::ll_grammar! { file = "v0_1/tree.llg" }

    include!("../v0_1/results.rs");
}
