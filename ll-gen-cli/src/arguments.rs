//! The command line. Doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

/// Check, try, inspect and draw an ll-gen grammar without compiling it
#[derive(Parser)]
#[command(name = "ll-gen", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to colour errors and warnings
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 99)]
    pub color: ColorChoice,
}

const EXIT_STATUS: &str = "Exits with 0 on success, 1 for a faulty grammar or input, and 2 for \
                           wrong usage or an unreadable file.";

#[derive(Subcommand)]
pub enum Command {
    /// Show the errors and warnings that a build would give
    Check(Check),
    /// Write the parser as a Rust file that needs only the runtime
    Generate(Generate),
    /// Show each rewrite, the final grammar, and how each choice is decided
    Explain(Explain),
    /// Show NULLABLE, FIRST and FOLLOW
    Sets(Inspect),
    /// Show the predictive parsing table
    Table(Inspect),
    /// Parse input and show its tree, or its errors; actions are not run
    Parse(Parse),
    /// Make random valid inputs that between them use every alternative
    Sample(Sample),
    /// Write an HTML page with diagrams, sets, table, rewrites and conflicts
    Report(Report),
    /// Lay out grammar files in place
    Fmt(Fmt),
    /// Serve an editor, with the Language Server Protocol on standard input and output
    Lsp(Lsp),
    /// Convert a grammar from ANTLR 4, W3C EBNF, ABNF or yacc
    Import(Import),
}

#[derive(Args)]
pub struct Location {
    /// A .llg file, or a .rs file that calls ll_grammar!
    pub file: PathBuf,
    /// Which grammar, where a Rust file has several
    #[arg(long, value_name = "NAME", display_order = 98)]
    pub grammar: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub location: Location,
    /// How to print the diagnostics
    #[arg(long, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub location: Location,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write nothing, and fail if OUT is stale
    #[arg(long, requires = "output")]
    pub check: bool,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub location: Location,
    /// Expand groups, options and repetitions into plain productions
    #[arg(long)]
    pub bnf: bool,
}

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    pub location: Location,
    /// Use the grammar after rewriting, not the grammar as written
    #[arg(long)]
    pub rewritten: bool,
    /// How to print the result
    #[arg(long, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub location: Location,
    /// The files to parse; for `extern tokens` they hold token names
    #[arg(value_name = "INPUT", default_value = "-")]
    pub inputs: Vec<PathBuf>,
    /// The rule to start from [default: the first `pub` rule]
    #[arg(long, value_name = "NAME")]
    pub rule: Option<String>,
    /// How to print the tree
    #[arg(long, default_value = "text")]
    pub format: TreeFormat,
    /// Show the lexer's output in place of the tree
    #[arg(long)]
    pub tokens: bool,
    /// Show the stack, the input and the action of each step in place of the tree
    #[arg(long)]
    pub trace: bool,
    /// Show the leftmost derivation in place of the tree
    #[arg(long)]
    pub derivation: bool,
    /// Show which scans looked at the most tokens in place of the tree, or beside it in JSON
    #[arg(long)]
    pub stats: bool,
    /// How to choose between alternatives; backtracking also takes grammars that do not build
    #[arg(long, default_value = "predictive")]
    pub strategy: Strategy,
    /// With backtracking: show every tree, not only the first
    #[arg(long)]
    pub all: bool,
    /// With backtracking: give up after this many steps [default: 1000000]
    #[arg(long, value_name = "N")]
    pub max_steps: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TreeFormat {
    Text,
    Json,
    Dot,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Strategy {
    Predictive,
    DepthFirst,
    BreadthFirst,
}

#[derive(Args)]
pub struct Sample {
    #[command(flatten)]
    pub location: Location,
    /// How many inputs [default: enough for every alternative, and at least 10]
    #[arg(short = 'n', long, value_name = "N")]
    pub count: Option<usize>,
    /// The same seed gives the same inputs
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// The rule to start from [default: the first `pub` rule]
    #[arg(long, value_name = "NAME")]
    pub rule: Option<String>,
    /// Write each input to a file of its own in this folder [default: print one a line]
    #[arg(short, long, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub location: Location,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Import {
    /// The files of one grammar
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The notation [default: by the extension, .g4, .ebnf, .abnf or .y]
    #[arg(long, value_name = "NOTATION")]
    pub from: Option<Notation>,
    /// The rule that becomes the entry point
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// Skip nothing, and read every production by characters, as XML's need
    #[arg(long, help_heading = W3C)]
    pub explicit_space: bool,
    /// Let keywords match in any case, as SPARQL's do
    #[arg(long, help_heading = W3C)]
    pub ignore_case: bool,
    /// The keywords whose case still counts, with commas between them
    #[arg(long, value_name = "WORDS", value_delimiter = ',', requires = "ignore_case", help_heading = W3C)]
    pub keep_case: Vec<String>,
    /// Skip comments that run from this text to the end of the line
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "explicit_space", help_heading = W3C)]
    #[arg(value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub line_comment: Vec<String>,
}

const W3C: &str = "What a W3C specification says only in prose";

#[derive(Clone, Copy, ValueEnum)]
pub enum Notation {
    Antlr,
    W3c,
    Abnf,
    Yacc,
}

#[derive(Args)]
pub struct Lsp {
    /// Check one grammar for the server that has started this process
    #[arg(long, hide = true)]
    pub worker: bool,
    /// Some editors pass this to every server
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
}

#[derive(Args)]
pub struct Fmt {
    /// The .llg files; `-` formats standard input to standard output
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Write nothing, and fail if a file is not formatted
    #[arg(long)]
    pub check: bool,
}
