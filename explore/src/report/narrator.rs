//! Writes a trace while a run is followed.

use super::{Event, EventKind, Operation, Trace};
use crate::Value;
use crate::axioms::Recorder;
use crate::client::{Lockstep, Run, Runner, uses_build, uses_hash};
use crate::machine::{Action, Address, Call, Effect, Hashing, Machine, Probe, Serial, UseKind};
use crate::search::declared;
use std::collections::BTreeMap;
use vislin_history::OpId;
use vislin_model::{Function, SourceMap, Span, Type};

/// Longer source text is cut short.
const MAX_SOURCE: usize = 48;

pub struct Narrator<'a> {
    pub machine: &'a Machine<'a>,
    sources: &'a SourceMap,
    run: &'a Run,
    pub trace: Trace,
    /// Whose turn it is. None in the constructor.
    pub current: Option<OpId>,
    /// Some 64-bit `fetch_add` or `fetch_sub` has overflowed.
    pub has_wrapped: bool,
    /// The place and the value, if the last event is a read of this turn.
    just_read: Option<(Address, String)>,
    last_written: String,
    /// The run ends in a race, so each access that could be in one is shown.
    has_race: bool,
    /// By node, the last event that retired or freed it.
    freeings: BTreeMap<usize, usize>,
    pub(super) told: BTreeMap<Serial, Told>,
    /// The accesses that missed a newer write.
    pub(super) stale: Vec<Action>,
    pub(super) recorder: Recorder,
}

/// Where an access is in the trace.
pub(super) struct Told {
    pub event: usize,
    /// What it wrote, if anything.
    pub value: String,
}

impl<'a> Narrator<'a> {
    /// Every turn of `run` must be one that can be taken.
    pub fn tell(
        machine: &'a Machine<'a>,
        sources: &'a SourceMap,
        run: &'a Run,
        has_race: bool,
    ) -> (Self, Runner<'a>) {
        let object = &machine.program.object;
        let code = &object.constructors[run.setup.constructor.0].code;
        let constructor = format!("{}::{}", object.name, show_call(code, &run.setup.args));
        let trace = Trace { constructor, setting: setting(machine, run), ..Trace::default() };
        let mut narrator = Self {
            machine,
            sources,
            run,
            trace,
            current: None,
            has_wrapped: false,
            just_read: None,
            last_written: String::new(),
            has_race,
            freeings: BTreeMap::new(),
            told: BTreeMap::new(),
            stale: Vec::new(),
            recorder: Recorder::default(),
        };
        let runner = Runner::follow(machine, run, &mut narrator, |_| false);
        narrator.conclude(&runner);
        (narrator, runner)
    }

    pub fn event_of(&self, serial: Serial) -> Option<usize> {
        Some(self.told.get(&serial)?.event)
    }

    pub fn freeing_of(&self, node: usize) -> Option<(Span, EventKind)> {
        let event = &self.trace.events[*self.freeings.get(&node)?];
        Some((event.span, event.kind))
    }

    /// Finds the event that tells of `action`. Most reads of what never changes have none.
    fn locate(&mut self, op: OpId, span: Span, action: Action) {
        let events = &self.trace.events;
        let recent = (0..events.len()).rev().take_while(|&at| events[at].operation == op);
        let is_access =
            |at: &usize| !matches!(events[*at].kind, EventKind::Lin | EventKind::Wrap | EventKind::Call);
        let mut recent = recent.filter(is_access);
        let event = match action.kind {
            UseKind::AtomicWrite | UseKind::PlainWrite => recent.next(),
            UseKind::Touch => recent.next().filter(|&at| events[at].span == span),
            _ => recent.find(|&at| events[at].span == span),
        };
        let event = event.or_else(|| {
            let text = format!("uses {}", action.place.show(&self.machine.program.object));
            self.has_race.then(|| self.add(EventKind::Read, span, text))?;
            Some(self.trace.events.len() - 1)
        });
        self.told
            .extend(event.map(|event| (action.serial, Told { event, value: self.last_written.clone() })));
        self.stale.extend(action.missed.is_some().then_some(action));
    }

    pub fn add(&mut self, kind: EventKind, span: Span, text: String) {
        let Some(operation) = self.current else { return };
        let words: Vec<&str> = self.sources.text(span).split_whitespace().collect();
        let mut source = words.join(" ").replace(" .", ".");
        if let Some((end, _)) = source.char_indices().nth(MAX_SOURCE) {
            source.replace_range(end.., "..");
        }
        let line = self.sources.position(span).0;
        self.trace.events.push(Event { operation, kind, span, line, source, text, remark: Vec::new() });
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
        self.recorder.record(op, &effect);
        if let Effect::Write(_, value, ty) = &effect {
            self.last_written = value.show(ty);
        }
        if let Effect::Retire(node) | Effect::Free(node) | Effect::Reclaim(node) = effect {
            self.freeings.insert(node, self.trace.events.len());
        }
        let (object, now) = (&self.machine.program.object, self.trace.events.len());
        let name = |node| Value::Node(node).show(&Type::Ptr);
        let just_read = self.just_read.take();
        let (kind, text) = match effect {
            Effect::Action(action) => {
                self.just_read = just_read.filter(|_| action.kind == UseKind::Touch && !self.has_race);
                return self.locate(op, span, action);
            }
            Effect::Read(place, value, ty) => {
                let text = format!("{} is {}", place.show(object), value.show(&ty));
                self.just_read = Some((place, value.show(&ty)));
                (EventKind::Read, text)
            }
            Effect::Acquire(lock, ..) if let Some(name) = lock.borrowed(object) => {
                (EventKind::Acquire, format!("borrows the {name}"))
            }
            Effect::Write(place, ..) | Effect::Release(place) if place.borrowed(object).is_some() => return,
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
            Effect::Allocate { node, address, fields } => {
                let fields = object.node.as_ref().map(|ty| fields.show(&ty.fields)).unwrap_or_default();
                let reuse = if address == node {
                    String::new()
                } else {
                    format!(", at the address of {}", name(address))
                };
                (EventKind::Allocate, format!("{} is a new {fields}{reuse}", name(node)))
            }
            Effect::Retire(node) => (EventKind::Retire, format!("retires {}", name(node))),
            Effect::Free(node) => (EventKind::Free, format!("frees {}", name(node))),
            Effect::Reclaim(node) => {
                (EventKind::Reclaim, format!("{} is freed: no guard protects it", name(node)))
            }
            Effect::MoveOut(place) => (EventKind::MoveOut, format!("moves out of {}", place.show(object))),
            Effect::Fence(ordering) => (EventKind::Fence, format!("{ordering} fence")),
            Effect::Wrap(exact, wrapped) => (EventKind::Wrap, format!("{exact} wraps around to {wrapped}")),
            Effect::Lin(vis) => {
                let operation = &mut self.trace.operations[op];
                (operation.lin_at, operation.saw) = (Some(now), Some(vis.iter().collect()));
                (EventKind::Lin, "#[lin]".to_owned())
            }
            Effect::Help(other, vis) => {
                let operation = &mut self.trace.operations[other];
                (operation.lin_at, operation.saw) = (Some(now), Some(vis.iter().collect()));
                (EventKind::Lin, format!("#[lin] of {}", operation.call))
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
