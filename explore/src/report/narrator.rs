//! Writes a trace while a run is followed.

use super::{Event, EventKind, Operation, Trace};
use crate::Value;
use crate::client::{Lockstep, Run, Runner, uses_build, uses_hash};
use crate::machine::{Address, Call, Effect, Hashing, Machine, Probe};
use crate::search::declared;
use vislin_history::OpId;
use vislin_model::{Function, SourceMap, Span, Type};

/// Longer source text is cut short.
const MAX_SOURCE: usize = 48;

pub struct Narrator<'a> {
    machine: &'a Machine<'a>,
    sources: &'a SourceMap,
    run: &'a Run,
    pub trace: Trace,
    /// Whose turn it is. None in the constructor.
    pub current: Option<OpId>,
    /// Some 64-bit `fetch_add` or `fetch_sub` has overflowed.
    pub has_wrapped: bool,
    /// The place and the value, if the last event is a read of this turn.
    just_read: Option<(Address, String)>,
}

impl<'a> Narrator<'a> {
    /// Every turn of `run` must be one that can be taken.
    pub fn tell(machine: &'a Machine<'a>, sources: &'a SourceMap, run: &'a Run) -> (Self, Runner<'a>) {
        let object = &machine.program.object;
        let code = &object.constructors[run.setup.constructor.0].code;
        let constructor = format!("{}::{}", object.name, show_call(code, &run.setup.args));
        let trace = Trace { constructor, setting: setting(machine, run), ..Trace::default() };
        let mut narrator =
            Self { machine, sources, run, trace, current: None, has_wrapped: false, just_read: None };
        let runner = Runner::follow(machine, run, &mut narrator, |_| false);
        (narrator, runner)
    }

    pub fn add(&mut self, kind: EventKind, span: Span, text: String) {
        let Some(operation) = self.current else { return };
        let words: Vec<&str> = self.sources.text(span).split_whitespace().collect();
        let mut source = words.join(" ").replace(" .", ".");
        if let Some((end, _)) = source.char_indices().nth(MAX_SOURCE) {
            source.replace_range(end.., "..");
        }
        let line = self.sources.position(span).0;
        self.trace.events.push(Event { operation, kind, span, line, source, text });
    }

    pub fn function(&self, op: OpId) -> &'a Function {
        &self.machine.program.methods[self.run.calls[op].method.0].function
    }
}

impl Probe for Narrator<'_> {
    fn turn(&mut self, op: OpId, call: Option<&Call>) {
        (self.current, self.just_read) = (Some(op), None);
        let Some(call) = call else { return };
        let (function, operations) = (self.function(op), &mut self.trace.operations);
        let is_busy =
            |thread| operations.iter().any(|other| other.thread == thread && other.returned_at.is_none());
        // Staying on the thread of the call before keeps a sequence of calls in one column.
        let previous = self.trace.events.last().map(|event| operations[event.operation].thread);
        let thread = previous.into_iter().chain(0..).find(|&thread| !is_busy(thread)).unwrap_or_default();
        let text = show_call(function, &call.args);
        operations.push(Operation {
            thread,
            call: text.clone(),
            level: declared(self.machine, call.method),
            called_at: self.trace.events.len(),
            lin_at: None,
            returned_at: None,
            result: None,
            saw: None,
            is_culprit: false,
            allowed: None,
        });
        self.trace.threads = self.trace.threads.max(thread + 1);
        self.add(EventKind::Call, function.span, text);
    }

    fn effect(&mut self, span: Span, effect: impl FnOnce() -> Effect) {
        let effect = effect();
        self.has_wrapped |= matches!(effect, Effect::Wrap(..));
        let Some(op) = self.current else { return };
        let (object, now) = (&self.machine.program.object, self.trace.events.len());
        let name = |node| Value::Node(node).show(&Type::Ptr);
        let just_read = self.just_read.take();
        let (kind, text) = match effect {
            Effect::Read(place, value, ty) => {
                let text = format!("{} is {}", place.show(object), value.show(&ty));
                self.just_read = Some((place, value.show(&ty)));
                (EventKind::Read, text)
            }
            Effect::Write(place, value, ty) => match just_read.filter(|(read, _)| *read == place) {
                Some((_, old)) => {
                    self.trace.events.pop();
                    (
                        EventKind::Write,
                        format!("{} was {old}, becomes {}", place.show(object), value.show(&ty)),
                    )
                }
                None => (EventKind::Write, format!("{} becomes {}", place.show(object), value.show(&ty))),
            },
            Effect::Acquire(lock, value, ty) => {
                (EventKind::Acquire, format!("locks {}, which holds {}", lock.show(object), value.show(&ty)))
            }
            Effect::Release(lock) => (EventKind::Release, format!("unlocks {}", lock.show(object))),
            Effect::Allocate(node, fields) => {
                let fields = object.node.as_ref().map(|ty| fields.show(&ty.fields)).unwrap_or_default();
                (EventKind::Allocate, format!("{} is a new {fields}", name(node)))
            }
            Effect::Retire(node) => (EventKind::Retire, format!("retires {}", name(node))),
            Effect::Wrap(exact, wrapped) => (EventKind::Wrap, format!("{exact} wraps around to {wrapped}")),
            Effect::Lin(vis) => {
                let operation = &mut self.trace.operations[op];
                (operation.lin_at, operation.saw) = (Some(now), Some(vis.iter().collect()));
                (EventKind::Lin, "#[lin]".to_owned())
            }
            Effect::Return(value) => {
                let result = value.show(&self.function(op).result);
                let text = if result == "()" { "returns".to_owned() } else { format!("returns {result}") };
                let operation = &mut self.trace.operations[op];
                (operation.returned_at, operation.result) = (Some(now), Some(result));
                (EventKind::Return, text)
            }
        };
        self.add(kind, span, text);
    }
}

pub fn show_call(function: &Function, args: &[Value]) -> String {
    let args = function.params.iter().zip(args).map(|(param, arg)| arg.show(&function.locals[param.0].ty));
    format!("{}({})", function.name, args.collect::<Vec<_>>().join(", "))
}

fn setting(machine: &Machine<'_>, run: &Run) -> Vec<String> {
    let object = &machine.program.object;
    let mut lines = run.setup.prefix.as_ref().map(|it| it.summary(machine.program)).unwrap_or_default();
    if let Ok((world, _)) = Lockstep::after_prefix(machine, &run.setup, &mut ()) {
        lines.push(format!("self = {}", world.object.show(&object.state)));
        lines.extend(world.show_nodes(object));
    }
    if uses_hash(machine.program) {
        lines.push(match run.setup.platform.hashing {
            Hashing::Identity => "each integer hashes to itself".to_owned(),
            Hashing::Constant => "everything hashes to 0".to_owned(),
            Hashing::Scrambled | Hashing::Keyed(_) => "hashes are arbitrary".to_owned(),
        });
    }
    if uses_build(machine.program) {
        lines
            .push(format!("debug assertions are {}", if run.setup.platform.is_debug { "on" } else { "off" }));
    }
    lines
}
