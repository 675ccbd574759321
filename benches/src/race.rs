//! Times several parsers on the same inputs.
//!
//! A shared machine's speed drifts, so the parsers take turns in a shuffled order, and each is
//! judged by its best round. The clock is the thread's own, which stops while another process
//! has the core. Even so, only figures from one run can be compared.

use std::hint::black_box;

use cpu_time::ThreadTime;

use crate::inputs::{Input, Random};
use crate::table::Table;

pub struct Race {
    pub title: &'static str,
    /// ll-gen's is the first.
    pub parsers: Vec<Parser>,
    pub inputs: Vec<Input>,
    /// Panics unless all the parsers give the same results.
    pub check: fn(&[Input]),
}

pub struct Parser {
    pub name: &'static str,
    /// Parses, drops what it built, and says whether the text was valid.
    pub accepts: Box<dyn Fn(&str) -> bool>,
}

impl Parser {
    pub fn new(name: &'static str, accepts: impl Fn(&str) -> bool + 'static) -> Self {
        Self { name, accepts: Box::new(accepts) }
    }
}

/// Whether a parse succeeded, in a way that keeps the compiler from skipping any of its work.
pub fn succeeded<T>(result: Option<T>) -> bool {
    black_box(result).is_some()
}

impl Race {
    pub fn report(&self, rounds: usize) {
        if self.inputs.is_empty() {
            return;
        }
        (self.check)(&self.inputs);
        let speeds = self.best_speeds(rounds);
        let names = self.inputs.iter().map(|input| input.name.as_str());
        let mut table = Table::new(["Parser"].into_iter().chain(names).chain(["ll-gen's ratio"]));
        for (parser, own) in self.parsers.iter().zip(&speeds) {
            let ratio = format!("{:.2}", geometric_mean(&speeds[0]) / geometric_mean(own));
            let figures =
                own.iter().map(|speed| format!("{speed:.*}", usize::from(*speed < 100.0)));
            table.row(parser.name, figures.chain([ratio]));
        }
        table.print(&format!("{} (MB/s, best of {rounds})", self.title));
    }

    /// `None` if a name is unknown.
    pub fn once(&self, parser: &str, input: Option<&str>) -> Option<()> {
        let parser = self.parsers.iter().find(|candidate| candidate.name == parser);
        let mut inputs: Vec<&Input> = self.inputs.iter().collect();
        inputs.retain(|candidate| input.is_none_or(|name| name == candidate.name));
        let Some(parser) = parser.filter(|_| !inputs.is_empty()) else {
            eprintln!("parsers: {:?}", Vec::from_iter(self.parsers.iter().map(|p| p.name)));
            eprintln!("inputs: {:?}", Vec::from_iter(self.inputs.iter().map(|i| &i.name)));
            return None;
        };
        for input in inputs {
            measured(parser, input);
            println!("{} parsed {} bytes of {}", parser.name, input.bytes(), input.name);
        }
        Some(())
    }

    /// In MB/s, by parser and then by input.
    fn best_speeds(&self, rounds: usize) -> Vec<Vec<f64>> {
        let mut best = vec![vec![0.0_f64; self.inputs.len()]; self.parsers.len()];
        let mut order: Vec<usize> = (0..self.parsers.len()).collect();
        let mut random = Random::new();
        for _ in 0..rounds {
            for (column, input) in self.inputs.iter().enumerate() {
                random.shuffle(&mut order);
                for &row in &order {
                    let start = ThreadTime::now();
                    measured(&self.parsers[row], input);
                    let speed = input.bytes() as f64 / 1e6 / start.elapsed().as_secs_f64();
                    best[row][column] = speed.max(best[row][column]);
                }
            }
        }
        best
    }
}

/// All that is timed. It is never inlined, so that a profiler can find it by name.
#[inline(never)]
pub fn measured(parser: &Parser, input: &Input) {
    for text in &input.texts {
        assert!((parser.accepts)(black_box(text)), "{} refuses {}", parser.name, input.name);
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    values.iter().product::<f64>().powf(1.0 / values.len() as f64)
}
