//! Edits and lowers inputs.

use std::fs;
use std::path::Path;
use std::time::Duration;
use vislin_explore::{Bounds, Counterexample, Finding, Search, search};
use vislin_frontend::{Input, Lowered, lower};
use vislin_model::{Diagnostic, Program, SourceMap};

pub struct Case {
    pub program: Program,
    pub sources: SourceMap,
}

/// The default bounds, with so much time that no verdict depends on the machine.
pub fn bounds() -> Bounds {
    Bounds { time: Duration::from_secs(3600), ..Bounds::default() }
}

impl Case {
    /// Each object in a file.
    pub fn all_in(path: &Path) -> Vec<Self> {
        Self::lower(path).unwrap_or_else(|errors| panic!("{}: {errors:#?}", path.display()))
    }

    pub fn from_text(text: &str) -> Self {
        Self::try_from_text(text).unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"))
    }

    /// The first object in `text`.
    pub fn try_from_text(text: &str) -> Result<Self, Vec<Diagnostic>> {
        let file = tempfile::Builder::new().suffix(".rs").tempfile().unwrap();
        fs::write(file.path(), text).unwrap();
        Ok(Self::lower(file.path())?.remove(0))
    }

    fn lower(path: &Path) -> Result<Vec<Self>, Vec<Diagnostic>> {
        let Lowered { sources, errors, objects } = lower(&Input::single_file(path));
        if !errors.is_empty() {
            return Err(errors);
        }
        let case = |object| Self { program: Program::new(object), sources: sources.clone() };
        objects.into_iter().map(|found| found.object.map(case)).collect()
    }

    /// An example or a case, with each pattern replaced wherever it stands.
    pub fn edited(name: &str, edits: &[(&str, &str)]) -> Self {
        let edit = |text: String, &(from, to): &(&str, &str)| {
            assert!(text.contains(from), "{name} has no `{from}`");
            text.replace(from, to)
        };
        Self::from_text(&edits.iter().fold(vislin_cases::Case::named(name).text(), edit))
    }

    /// An object with one field, `cell`, that holds the integer `value` of its specification.
    /// Each method is a signature from the name on, its specification, and its code. The code may
    /// start with attributes for the method, which end at an `@`.
    pub fn register(int: &str, methods: &[(&str, &str, &str)]) -> Self {
        let atomic = format!("Atomic{}", int[..1].to_uppercase() + &int[1..]);
        let (mut spec, mut code) = (String::new(), String::new());
        for (signature, specified, body) in methods {
            spec += &format!("pub fn {} {{ {specified} }}\n", signature.replace("&self", "&mut self"));
            let (attributes, body) = body.split_once('@').unwrap_or(("", body));
            code += &format!("#[absolute] {attributes} pub fn {signature} {{ {body} }}\n");
        }
        Self::from_text(&format!(
            "use std::sync::atomic::{{{atomic}, Ordering::SeqCst}};
            use vislin::{{absolute, object, requires, spec}};
            pub struct Plain {{ value: {int} }}
            #[spec] impl Plain {{ pub fn new() -> Self {{ Self {{ value: 0 }} }}\n{spec} }}
            #[object(spec = Plain)] pub struct Register {{ cell: {atomic} }}
            impl Register {{ pub fn new() -> Self {{ Self {{ cell: {atomic}::new(0) }} }}\n{code} }}"
        ))
    }

    pub fn search(&self) -> Search {
        search(&self.program, &self.sources, &bounds())
    }

    pub fn wrong_code(&self) -> Counterexample {
        match self.search().finding {
            Finding::WrongCode(counterexample) => counterexample,
            other => panic!("{other:#?}"),
        }
    }

    pub fn false_annotation(&self) -> Counterexample {
        match self.search().finding {
            Finding::FalseAnnotation(counterexample) => counterexample,
            other => panic!("{other:#?}"),
        }
    }
}

/// The calls of a counterexample, in the order in which they began.
pub fn calls(counterexample: &Counterexample) -> Vec<&str> {
    counterexample.trace.operations.iter().map(|operation| operation.call.as_str()).collect()
}
