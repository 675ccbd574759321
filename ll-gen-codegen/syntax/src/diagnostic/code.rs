//! The catalogue of diagnostics. `docs/diagnostics.md` has a row for each.

macro_rules! catalogue {
    (
        errors { $($error:ident $error_name:literal,)* }
        warnings { $($warning:ident $warning_name:literal,)* }
    ) => {
        /// What kind of fault a diagnostic reports.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code {
            $($error,)*
            $($warning,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$error,)* $(Self::$warning,)*];

            /// The name in messages and, for a warning, in `#[allow(…)]`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$error => $error_name,)*
                    $(Self::$warning => $warning_name,)*
                }
            }

            pub fn is_warning(self) -> bool {
                matches!(self, $(Self::$warning)|*)
            }
        }
    };
}

catalogue! {
    errors {
        UnreadableFile "unreadable_file",
        BadInclude "bad_include",
        Encoding "encoding",
        CurlyQuote "curly_quote",
        Syntax "syntax",
        ForeignSyntax "foreign_syntax",
        MissingSemicolon "missing_semicolon",
        InvalidRust "invalid_rust",
        BadAttribute "bad_attribute",
        ReservedName "reserved_name",
        UnknownName "unknown_name",
        DuplicateDefinition "duplicate_definition",
        DuplicateBinding "duplicate_binding",
        WrongArguments "wrong_arguments",
        BadParameter "bad_parameter",
        BadTemplate "bad_template",
        EndlessTemplate "endless_template",
        SkippedToken "skipped_token",
        Incompatible "incompatible",
        NoEntryPoint "no_entry_point",
        EndlessRule "endless_rule",
        EmptyRepetition "empty_repetition",
        BadCount "bad_count",
        BadPredicate "bad_predicate",
        BadComplement "bad_complement",
        EmptyToken "empty_token",
        BadPattern "bad_pattern",
        RecursiveFragment "recursive_fragment",
        BadMode "bad_mode",
        BadLines "bad_lines",
        BadSoftKeyword "bad_soft_keyword",
        BadPrecedence "bad_precedence",
        MissingOperator "missing_operator",
        Cycle "cycle",
        HiddenLeftRecursion "hidden_left_recursion",
        LeftRecursionArguments "left_recursion_arguments",
        Conflict "conflict",
        Limit "limit",
    }
    warnings {
        UnreachableRule "unreachable_rule",
        UnusedToken "unused_token",
        UnusedFragment "unused_fragment",
        AsciiCase "ascii_case",
        UnusedMode "unused_mode",
        WrongMode "wrong_mode",
        ShadowedToken "shadowed_token",
        SkippedText "skipped_text",
        SkippedNewline "skipped_newline",
        EndlessSkip "endless_skip",
        SplitWord "split_word",
        DeadAlternative "dead_alternative",
        UnusedGreedy "unused_greedy",
        UnusedLookahead "unused_lookahead",
        UnusedOperator "unused_operator",
    }
}

impl Code {
    /// Whether release 0.1 had this warning.
    pub(crate) fn is_from_first_release(self) -> bool {
        use Code::*;
        matches!(
            self,
            UnreachableRule
                | UnusedToken
                | ShadowedToken
                | UnusedGreedy
                | UnusedLookahead
                | UnusedOperator
        )
    }
}
