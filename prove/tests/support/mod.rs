use std::path::Path;
use std::time::{Duration, Instant};
use vislin_boogie::Tools;
use vislin_frontend::Input;
use vislin_model::{Program, SourceMap};
use vislin_prove::{Engine, Options};

pub fn example(name: &str) -> String {
    vislin_cases::Case::named(&format!("examples/{name}")).text()
}

/// The one object in a file.
pub fn program(path: &Path) -> (Program, SourceMap) {
    let mut lowered = vislin_frontend::lower(&Input::single_file(path));
    assert_eq!(lowered.objects.len(), 1, "{:?}", lowered.errors);
    (Program::new(lowered.objects.remove(0).object.unwrap()), lowered.sources)
}

pub fn tools() -> Tools {
    Tools::find(None, None).unwrap()
}

pub fn options(engine: Engine) -> Options {
    Options::new(engine, Instant::now() + Duration::from_secs(600))
}
