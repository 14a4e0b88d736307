//! Runs one snippet both ways.

use std::cell::Cell;
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use vislin_frontend::{Input, lower};
use vislin_model::{Diagnostic, Expr, Jump, Object, Op, Program, Type};

const BYTES: [u8; 9] = [0, 1, 2, 3, 7, 127, 128, 200, 255];
/// The interpreter gives up on a run that has too many steps.
const CALLS_IN_A_RUN: usize = 14;
/// Each input that panics takes a run of its own, so only this many are tried.
const PANICS: usize = 12;

pub struct Snippet {
    pub items: &'static str,
    pub head: &'static str,
    pub result: &'static str,
    pub body: &'static str,
    pub is_pure: bool,
}

type Compiled<S, R> = fn(&S, u8, u8) -> R;

/// The results of calls on one state, up to the first that panics.
fn run<S: Default, R: Debug>(snippet: Compiled<S, R>, inputs: &[(u8, u8)]) -> Vec<String> {
    let state = S::default();
    inputs.iter().map_while(|&(a, b)| quietly(|| format!("{:?}", snippet(&state, a, b)))).collect()
}

/// None if `work` panics, which then prints nothing.
fn quietly<T>(work: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                report(info);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_QUIET.set(false);
    result.ok()
}

/// What the code returns for each input, and what the specification does.
fn interpret(mut object: Object, inputs: &[(u8, u8)]) -> (Vec<String>, Vec<String>) {
    // Each constructor leaves its list of inputs empty, to be filled in here.
    let fill = |part: &Expr| {
        let element =
            part.ty.element().filter(|it| matches!(it, Type::Record(it) if &*it.name == "Bytes"))?;
        let pair = |&(a, b): &(u8, u8)| {
            Expr::new(Op::Record, [a, b].map(|it| Expr::int(it.into())), element.clone())
        };
        Some(
            inputs
                .iter()
                .fold(part.clone(), |list, input| Expr::new(Op::Push, [list, pair(input)], part.ty.clone())),
        )
    };
    let new = &mut object.constructors[0];
    for block in new.code.blocks.iter_mut().chain(&mut new.spec.blocks) {
        if let Jump::Return { value, .. } = &mut block.jump {
            *value = value.replace(&fill);
        }
    }
    let ty = object.methods[0].code.result.clone();
    let samples = vislin_explore::sample(&Program::new(object), 0, 1, inputs.len());
    let calls = samples.iter().flat_map(|sample| &sample.calls);
    let specified = calls.clone().map_while(|call| Some(call.specified.as_ref()?.show(&ty)));
    (calls.map(|call| call.result.show(&ty)).collect(), specified.collect())
}

impl Snippet {
    pub fn compare<S: Default, R: Debug>(&self, compiled: Compiled<S, R>) {
        let object = self.lower();
        let all = BYTES.into_iter().flat_map(|a| BYTES.map(|b| (a, b)));
        let (good, bad): (Vec<_>, Vec<_>) = all.partition(|&input| !run(compiled, &[input]).is_empty());
        assert!(!good.is_empty(), "the snippet always panics");
        for inputs in good.chunks(CALLS_IN_A_RUN).chain(bad.chunks(1).step_by(bad.len() / PANICS + 1)) {
            let (expected, (code, spec)) = (run(compiled, inputs), interpret(object.clone(), inputs));
            for (turn, input) in inputs.iter().enumerate() {
                assert_eq!(code.get(turn), expected.get(turn), "the model and rustc differ on {input:?}");
                if self.is_pure {
                    assert_eq!(spec.get(turn), expected.get(turn), "as a formula it differs on {input:?}");
                }
            }
        }
    }

    fn lower(&self) -> Object {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, self.source()).unwrap();
        let mut lowered = lower(&Input::single_file(file.path()));
        assert_eq!(lowered.errors, []);
        lowered.objects.remove(0).object.unwrap_or_else(|errors| {
            let show = |it: &Diagnostic| format!("{}: {}", it.message, lowered.sources.text(it.primary.span));
            panic!("refused: {:#?}", errors.iter().map(show).collect::<Vec<_>>())
        })
    }

    /// An object whose one method calls the snippet on each input in turn.
    fn source(&self) -> String {
        let Self { items, head, result, body, is_pure } = self;
        let (state, specified) = match is_pure {
            true => ("()", "(0..1).map(|_| snippet((), a, b)).collect::<Vec<_>>().pop().unwrap()"),
            false => ("&self.state", "unreachable!()"),
        };
        format!(
            "{items}
            fn snippet({head}) -> {result} {body}
            struct Bytes(u8, u8);

            pub struct Turns {{ turn: usize, inputs: Vec<Bytes> }}
            #[vislin::spec]
            impl Turns {{
                pub fn new() -> Self {{ Self {{ turn: 0, inputs: Vec::new() }} }}
                pub fn next(&mut self) -> {result} {{
                    let Bytes(a, b) = self.inputs[self.turn];
                    self.turn += 1;
                    {specified}
                }}
            }}

            #[vislin::object(spec = Turns)]
            pub struct Driver {{ turn: std::sync::atomic::AtomicUsize, inputs: Vec<Bytes>, state: State }}
            impl Driver {{
                pub fn new() -> Self {{
                    Self {{ turn: Default::default(), inputs: Vec::new(), state: Default::default() }}
                }}
                #[vislin::absolute]
                pub fn next(&self) -> {result} {{
                    #[lin]
                    let Bytes(a, b) = self.inputs[self.turn.fetch_add(1, std::sync::atomic::Ordering::SeqCst)];
                    snippet({state}, a, b)
                }}
            }}"
        )
    }
}
