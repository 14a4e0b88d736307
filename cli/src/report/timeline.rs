//! Lays out a run as a picture: a lane for each thread, and a bar for each operation. In pixels.

use serde_json::{Value, json};
use vislin_explore::{EventKind, LinkKind, Operation, Trace};

const LEFT: usize = 84;
const TOP: usize = 34;
const LANE: usize = 86;
/// The least distance between two events.
const STEP: usize = 48;
/// The width of a character of the page's 13px monospace font, rounded up.
const CHARACTER: usize = 8;

pub fn draw(trace: &Trace) -> Value {
    let xs = positions(trace);
    // The middle of the bars in a lane.
    let y = |thread: usize| TOP + thread * LANE + 36;
    let lin = |operation: &Operation| Some((xs[operation.lin_at?], y(operation.thread)));
    let bars = trace.operations.iter().enumerate().map(|(index, operation)| {
        let (left, right) = (xs[operation.called_at], xs[end(operation, trace)]);
        let own = xs.iter().zip(&trace.events).filter(|(_, event)| event.operation == index);
        let marks = own
            .filter(|(_, event)| !matches!(event.kind, EventKind::Call | EventKind::Return | EventKind::Lin));
        let marks = marks.map(
            |(x, event)| json!({ "x": x, "text": event.text, "fails": event.kind == EventKind::Failure }),
        );
        json!({
            "x": left, "y": y(operation.thread), "width": right - left,
            "title": title(operation),
            "captions": captions(operation, trace),
            "lin": lin(operation).map(|(x, _)| x),
            "marks": marks.collect::<Vec<_>>(),
            "culprit": operation.is_culprit,
            "pending": operation.returned_at.is_none(),
        })
    });
    let arrows = trace.operations.iter().flat_map(|observer| {
        let seen = observer.saw.iter().flatten().map(|&seen| &trace.operations[seen]);
        // That a call saw what returned before it began is no news, and such arrows would hide the rest.
        let overlapping = seen.filter(|seen| end(seen, trace) > observer.called_at);
        overlapping.filter_map(|seen| Some((lin(seen)?, lin(observer)?)))
    });
    let links = trace.links.iter().map(|link| {
        let at = |event: usize| (xs[event], y(trace.operations[trace.events[event].operation].thread));
        let kind = match link.kind {
            LinkKind::Read => "read",
            LinkKind::Missed => "missed",
            LinkKind::Races => "races",
        };
        json!({ "from": at(link.from), "to": at(link.to), "kind": kind })
    });
    json!({
        "links": links.collect::<Vec<_>>(),
        "width": xs[trace.events.len()] + STEP,
        "height": TOP + trace.threads * LANE,
        "lanes": (0..trace.threads).map(y).collect::<Vec<_>>(),
        "ticks": xs[..trace.events.len()],
        "bars": bars.collect::<Vec<_>>(),
        "arrows": arrows.collect::<Vec<_>>(),
    })
}

/// The event at which a bar ends. One that never returns ends after the last.
fn end(operation: &Operation, trace: &Trace) -> usize {
    operation.returned_at.unwrap_or(trace.events.len())
}

/// Where each event is, and then the end of time. Each bar is made wide enough for its text.
fn positions(trace: &Trace) -> Vec<usize> {
    let mut xs: Vec<usize> = Vec::new();
    for event in 0..=trace.events.len() {
        let ending = trace.operations.iter().filter(|operation| end(operation, trace) == event);
        let needs = ending.filter_map(|operation| {
            let texts = captions(operation, trace).into_iter().chain([title(operation)]);
            Some(xs.get(operation.called_at)? + CHARACTER * texts.map(|text| text.chars().count()).max()?)
        });
        xs.push(needs.fold(xs.last().map_or(LEFT, |last| last + STEP), usize::max));
    }
    xs
}

fn title(operation: &Operation) -> String {
    match operation.result.as_deref() {
        None | Some("()") => operation.call.clone(),
        Some(result) => format!("{} → {result}", operation.call),
    }
}

/// The lines under a bar.
fn captions(operation: &Operation, trace: &Trace) -> Vec<String> {
    let list = |items: Vec<&str>| if items.is_empty() { "nothing".to_owned() } else { items.join(", ") };
    let call = |&index: &usize| trace.operations[index].call.as_str();
    let saw = operation.saw.as_ref().map(|saw| format!("saw {}", list(saw.iter().map(call).collect())));
    let allowed = operation
        .allowed
        .as_ref()
        .map(|all| format!("allowed: {}", list(all.iter().map(String::as_str).collect())));
    saw.into_iter().chain(allowed).collect()
}
