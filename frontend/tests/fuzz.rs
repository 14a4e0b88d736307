//! Lowers mutated examples. Whatever comes in, the front end answers: no panic and no hang.
//!
//! `VISLIN_FUZZ=first..last` runs the mutants with those seeds.

mod common;

use common::{errors, lower_text};
use fastrand::Rng;
use proc_macro2::{TokenStream, TokenTree};
use std::ops::Range;
use std::sync::mpsc;
use std::time::Duration;

const TYPES: &[&str] = &[
    "u8",
    "i64",
    "u128",
    "bool",
    "()",
    "!",
    "_",
    "Self",
    "f64",
    "&str",
    "(u64,)",
    "[u64; 0]",
    "[u8; 1 << 40]",
    "[u64]",
    "Vec<u64>",
    "Vec",
    "Option<Self>",
    "Box<Self>",
    "Result<u8>",
    "&mut u64",
    "AtomicU64",
    "Atomic<u8>",
    "impl Copy",
];
const EXPRESSIONS: &[&str] = &[
    "0",
    "-1",
    "340282366920938463463374607431768211455",
    "1e9",
    "'a'",
    "self",
    "*self",
    "&self",
    "()",
    "None",
    "(..)",
    "return",
    "break",
    "continue",
    "loop {}",
    "|| 0",
    "|x| x",
    "[]",
    "vec![]",
    "Self::new()",
    "abs",
    "view",
    "nodes()",
    "unreachable!()",
    "1 / 0",
    "1 << 200",
];
const HANG: Duration = Duration::from_secs(120);

/// A file, cut into the pieces that a mutation moves about.
struct Sample {
    text: String,
    /// Tokens and bracketed groups.
    trees: Vec<Range<usize>>,
    words: Vec<Range<usize>>,
    /// Statements, arguments, fields and arms: whatever a `;` or `,` ends.
    runs: Vec<Range<usize>>,
}

impl Sample {
    fn new(text: String) -> Option<Self> {
        let tokens = text.parse().ok()?;
        let mut sample = Self { text, trees: Vec::new(), words: Vec::new(), runs: Vec::new() };
        sample.cut(tokens);
        Some(sample)
    }

    fn cut(&mut self, tokens: TokenStream) {
        let mut run_start = None;
        for token in tokens {
            let range = token.span().byte_range();
            let start = *run_start.get_or_insert(range.start);
            self.trees.push(range.clone());
            match token {
                TokenTree::Group(group) => self.cut(group.stream()),
                TokenTree::Punct(punct) if matches!(punct.as_char(), ';' | ',') => {
                    self.runs.push(start..range.end);
                    run_start = None;
                }
                TokenTree::Punct(_) => {}
                TokenTree::Ident(_) | TokenTree::Literal(_) => self.words.push(range),
            }
        }
    }

    fn mutate(&self, rng: &mut Rng) -> Option<String> {
        let pieces = rng.choice([&self.trees, &self.words, &self.words, &self.runs])?;
        let (at, other) = (rng.choice(pieces)?.clone(), rng.choice(pieces)?.clone());
        let (this, that) = (&self.text[at.clone()], &self.text[other.clone()]);
        let mut text = self.text.clone();
        let replacement = match rng.u8(..7) {
            0 => String::new(),
            1 => format!("{this} {this}"),
            2 => (*rng.choice(TYPES)?).to_owned(),
            3 => (*rng.choice(EXPRESSIONS)?).to_owned(),
            4 if at.end <= other.start => {
                text.replace_range(other, this);
                that.to_owned()
            }
            _ => that.to_owned(),
        };
        text.replace_range(at, &format!(" {replacement} "));
        Some(text)
    }
}

/// A mutant that still parses, so that it gets past syn, unless several tries fail.
fn mutant(samples: &[String], seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut text = samples[rng.usize(..samples.len())].clone();
    for _ in 0..rng.usize(1..=2) {
        let Some(sample) = Sample::new(text.clone()) else { break };
        for _ in 0..8 {
            text = sample.mutate(&mut rng).unwrap_or(text);
            if syn::parse_file(&text).is_ok() {
                break;
            }
        }
    }
    proc_macro2::extra::invalidate_current_thread_spans();
    text
}

/// Lowers `text`, and checks that each error can be shown.
fn answer(text: &str) {
    let lowered = lower_text(text);
    for error in errors(&lowered) {
        for span in error.secondary.iter().chain([&error.primary]).map(|label| label.span) {
            assert!(lowered.sources.file(span.file).text.get(span.start..span.end).is_some(), "{error:?}");
        }
        assert!(!error.message.is_empty() && !error.help.is_empty(), "{error:?}");
    }
    for object in lowered.objects.into_iter().filter_map(|found| found.object.ok()) {
        _ = vislin_model::Program::new(object);
    }
}

#[test]
fn mutated_examples_get_an_answer() {
    let seeds = std::env::var("VISLIN_FUZZ").map_or(0..200, |range| {
        let (first, last) = range.split_once("..").expect("VISLIN_FUZZ=first..last");
        first.parse().unwrap()..last.parse().unwrap()
    });
    let samples: Vec<_> = vislin_cases::Case::supported().map(|case| case.text()).collect();
    let mut failures = Vec::new();
    for seed in seeds {
        let text = mutant(&samples, seed);
        let (done, wait) = mpsc::channel();
        let input = text.clone();
        std::thread::spawn(move || {
            answer(&input);
            done.send(())
        });
        if let Err(how) = wait.recv_timeout(HANG) {
            let path = format!("{}/mutant_{seed}.rs", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, text).unwrap();
            assert_ne!(how, mpsc::RecvTimeoutError::Timeout, "the front end hangs on {path}");
            failures.push(path);
        }
    }
    assert!(failures.is_empty(), "the front end panics on {failures:#?}");
}
