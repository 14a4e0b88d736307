//! A verdict, with what it claims and what it rests on.

use super::shell::{BAD, DOUBTFUL, GOOD};
use crate::verdict::{Report, Verdict};

pub fn verdict(report: &Report) -> String {
    let verdict = report.outcome.verdict;
    let style = match verdict {
        Verdict::Proved { .. } => GOOD,
        Verdict::Refuted => BAD,
        Verdict::Unproved | Verdict::Unsupported => DOUBTFUL,
    };
    let (word, name) = (verdict.name(), &report.found.name);
    let mut lines = vec![format!("{style}{word}{style:#}: {name} ({}) {}", report.place(), report.means())];
    lines.extend(
        report.outcome.remark.iter().flat_map(|remark| remark.lines()).map(|line| format!("  {line}")),
    );
    if matches!(verdict, Verdict::Proved { .. }) {
        for level in ["absolute", "monotonic", "basic"] {
            let names: Vec<_> =
                report.methods().filter(|method| method.1 == level).map(|method| method.0).collect();
            lines.extend((!names.is_empty()).then(|| format!("  {level:9}  {}", names.join(", "))));
        }
    }
    for (index, assumption) in report.assumptions().iter().enumerate() {
        lines.push(format!("  {:9}  {assumption}", if index == 0 { "assuming" } else { "" }));
    }
    lines.join("\n")
}
