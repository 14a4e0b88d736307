//! Puts theories and proofs together, and runs Boogie on them.

use crate::syntax::{Declaration, Mark, Token, declarations, text, tokens};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use vislin_boogie::{Job, Tools};

/// A theory's file, the file of its proofs, and the unit that it builds on.
pub struct Unit {
    pub theory: &'static str,
    pub proofs: &'static str,
    pub needs: Option<&'static Unit>,
}

const fn unit(name: &'static str, needs: Option<&'static Unit>) -> Unit {
    Unit { theory: name, proofs: name, needs }
}

pub const SEQUENCES: Unit = unit("sequences.bpl", None);
pub const EXECUTION: Unit = unit("execution.bpl", Some(&SEQUENCES));
pub const WRITERS: Unit = unit("writers.bpl", Some(&EXECUTION));
pub const HINDSIGHT: Unit = unit("hindsight.bpl", Some(&WRITERS));
pub const ATOMIC: Unit =
    Unit { theory: "atomic.civl.bpl", proofs: "consistency.bpl", needs: Some(&HINDSIGHT) };
pub const HEAP: Unit = unit("heap.bpl", None);
pub const SUMS: Unit = unit("sums.bpl", None);
pub const INTEGERS: Unit = unit("integers.bpl", None);
pub const MASKS: Unit = unit("masks.bpl", Some(&INTEGERS));
pub const BITS: Unit = unit("bits.bpl", Some(&INTEGERS));
pub const UNITS: [Unit; 10] =
    [SEQUENCES, EXECUTION, WRITERS, HINDSIGHT, ATOMIC, HEAP, SUMS, INTEGERS, MASKS, BITS];

pub fn directory(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn read(dir: &str, file: &str) -> Vec<Declaration> {
    declarations(&std::fs::read_to_string(directory(dir).join(file)).unwrap())
}

impl Unit {
    pub fn theory(&self) -> Vec<Declaration> {
        read("theories", self.theory)
    }

    pub fn proofs(&self) -> Vec<Declaration> {
        read("proofs", self.proofs)
    }

    /// Its theory and its proofs, after those that they need.
    pub fn program(&self) -> Program {
        let mut program = self.needs.map_or(Program(Vec::new()), Unit::program);
        program.0.extend(self.theory().into_iter().filter_map(without_civl));
        program.0.extend(self.proofs());
        program
    }
}

/// Turns an atomic action into a procedure that is inlined, and changes no statement.
fn without_civl(mut declaration: Declaration) -> Option<Declaration> {
    fn strip(tokens: &mut Vec<Token>) {
        tokens.retain(|token| !matches!(token.attribute(), Some(("layer" | "linear", _))));
        for token in tokens {
            if matches!(token.attribute(), Some(("atomic", _))) {
                *token = crate::syntax::tokens("{:inline 1}").remove(0);
            } else if let Token::Group(_, inside) = token {
                strip(inside);
            }
        }
    }
    let is_collector = declaration.attribute("linear").is_some();
    strip(&mut declaration.tokens);
    (!is_collector).then_some(declaration)
}

#[derive(Clone)]
pub struct Program(pub Vec<Declaration>);

/// A check that failed.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Failure {
    pub procedure: String,
    pub statement: String,
}

/// Whether Boogie verifies it. It does not verify a procedure that it inlines.
fn is_proof(declaration: &Declaration) -> bool {
    declaration.is("procedure") && declaration.attribute("inline").is_none()
}

impl Program {
    pub fn without_lemma_axioms(mut self) -> Self {
        self.0.retain(|declaration| declaration.mark != Some(Mark::Lemma));
        self
    }

    pub fn definitions(mut self) -> Self {
        self.0.retain(|declaration| !is_proof(declaration));
        self.without_lemma_axioms()
    }

    pub fn with(mut self, source: &str) -> Self {
        self.0.extend(declarations(source));
        self
    }

    /// Replaces the one place where `from` stands in the declaration `name`.
    pub fn edit(mut self, name: &str, from: &str, to: &str) -> Self {
        let found =
            self.0.iter_mut().find(|declaration| !declaration.is("axiom") && declaration.name() == name);
        let declaration = found.unwrap_or_else(|| panic!("`{name}` is not declared"));
        let (old, from) = (text(&declaration.tokens), text(&tokens(from)));
        assert_eq!(old.matches(&from).count(), 1, "`{from}` should stand once in `{old}`");
        declaration.tokens = tokens(&old.replace(&from, &format!("{to} ")));
        self
    }

    /// Runs Boogie, which must give a verdict on each procedure. Recursive calls are checked to terminate.
    pub fn failures(&self) -> BTreeSet<Failure> {
        static TOOLS: LazyLock<Tools> = LazyLock::new(|| {
            let tools = Tools::find(None, None).unwrap();
            tools.precompile();
            tools
        });
        let mut lines = Vec::new();
        for declaration in &self.0 {
            lines.extend(terminating(declaration).lines().map(|line| (declaration.name(), line.to_owned())));
        }
        let source: String = lines.iter().flat_map(|(_, line)| [line, "\n"]).collect();
        let procedures = self.0.iter().filter(|declaration| is_proof(declaration)).count();
        let job = Job::new(source, procedures, Instant::now() + Duration::from_secs(300));
        let job = Job { time_limit: Some(Duration::from_secs(60)), ..job };
        let outcome = TOOLS.run(&job).unwrap_or_else(|error| panic!("{error}"));
        let undecided: Vec<_> = outcome.undecided.iter().map(|procedure| &procedure.name).collect();
        assert!(undecided.is_empty(), "the solver gave up on {undecided:?}");
        assert_eq!(outcome.is_success(), outcome.failures.is_empty());
        let places = outcome.failures.iter().map(|failure| failure.related.first().unwrap_or(&failure.line));
        let failures = places.zip(&outcome.failures).map(|(place, failure)| Failure {
            procedure: lines[failure.line - 1].0.to_owned(),
            statement: lines[place - 1].1.trim_start_matches(['}', ' ']).to_owned(),
        });
        failures.collect()
    }

    pub fn assert_verifies(&self) {
        assert!(self.0.iter().any(is_proof));
        assert_eq!(self.failures(), BTreeSet::new());
    }

    /// Ends each procedure by asserting its postconditions and then `false`. Just the last must fail.
    pub fn assert_verifies_without_contradiction(mut self) {
        let mut expected = BTreeSet::new();
        for proof in self.0.iter_mut().filter(|declaration| is_proof(declaration)) {
            let claims = proof.clauses("ensures").into_iter().map(|claim| format!("assert {};", text(claim)));
            let (body, claims) = (text(proof.body().unwrap()), claims.collect::<String>());
            proof.set_body(&format!("{body} {claims} assert false;"));
            expected.insert(Failure {
                procedure: proof.name().to_owned(),
                statement: "assert false ;".to_owned(),
            });
        }
        assert!(!expected.is_empty());
        let failures = self.failures();
        let surprises: Vec<_> = failures.symmetric_difference(&expected).collect();
        assert!(
            surprises.is_empty(),
            "these should hold, or if they are `false` should fail: {surprises:#?}"
        );
    }
}

/// The declaration's text. Before each recursive call it asserts that the `{:decreases}` measure is a
/// smaller natural number.
fn terminating(declaration: &Declaration) -> String {
    let mut source = text(&declaration.tokens);
    let name = declaration.name();
    let recursive = declaration.calls().into_iter().filter(|call| call.0 == name);
    let recursive: Vec<_> = recursive.map(|call| text(call.1)).collect();
    if recursive.is_empty() {
        return source;
    }
    let measure = declaration.attribute("decreases").unwrap_or_else(|| panic!("`{name}` needs a measure"));
    let now = format!("{name}.measure({})", declaration.arguments());
    let plain = source.matches(&format!("call {name} (")).count();
    assert_eq!(plain, recursive.len(), "a recursive call in `{name}` has results or attributes");
    for arguments in BTreeSet::from_iter(recursive) {
        let call = format!("call {name} ( {arguments}) ;");
        let next = format!("{name}.measure({arguments})");
        source = source.replace(&call, &format!("assert 0 <= {next} && {next} < {now};\n{call}"));
    }
    let (parameters, measure) = (text(declaration.parameters()), text(measure));
    format!("{source}\nfunction {{:inline}} {name}.measure({parameters}): int {{ {measure} }}")
}
