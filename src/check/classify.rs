//! Finds the strongest level of each method that no run breaks.

use super::campaign::{Campaign, tell};
use super::oracle::{Claims, Oracle};
use super::record::Record;
use super::report::{FailureKind, Fault};
use super::{Level, Summary};
use std::fmt;

/// What [`Harness::classify`](super::Harness::classify) found. More runs may show a lower level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    /// In the order in which they were added.
    pub methods: Vec<ClassifiedMethod>,
    /// How much testing it rests on.
    pub summary: Summary,
}

/// One method's part in a [`Classification`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassifiedMethod {
    /// The name that it was added under.
    pub name: String,
    /// The strongest level that no run broke; none if a run broke even [`Level::Weak`].
    pub level: Option<Level>,
    /// The smallest run found that breaks the level above, as text; none if it was absolute.
    pub witness: Option<String>,
    /// The runs in which a call of it overlapped another call.
    pub overlapped: u64,
}

/// The records of one client that are not linearizable. All others meet every level.
struct Suspect<'a, O, S> {
    oracle: Oracle<'a, O, S>,
    records: Vec<Record>,
}

pub(super) fn classify<O: Sync, S>(campaign: &mut Campaign<O, S>) -> Result<Classification, Fault> {
    let subject = campaign.subject;
    let all_absolute = vec![Some(Level::Absolute); subject.methods.len()];
    let mut suspects = Vec::new();
    for number in 0..campaign.settings.clients {
        let mut oracle = campaign.generator.client(number);
        let mut records = campaign.new_records(oracle.client(), 1)?;
        records.retain(|record| !oracle.explains(record, &all_absolute));
        if !records.is_empty() {
            suspects.push(Suspect { oracle, records });
        }
    }
    suspects.sort_by_key(|suspect| suspect.oracle.client().steps.len());

    let mut witness_against = |claims: &Claims, method| {
        suspects.iter_mut().find_map(|Suspect { oracle, records }| {
            let record = records.iter().find(|record| !oracle.explains(record, claims))?;
            Some(tell(subject, oracle, record, claims, method))
        })
    };
    // Each method is judged with those before it at their levels, and the results of the rest ignored.
    let mut claims = vec![None; subject.methods.len()];
    if let Some(story) = witness_against(&claims, None) {
        let text = format!("the specification panics in every order of this run\n\n{story}");
        return Err(Fault { kind: FailureKind::WrongResult, text });
    }
    let mut methods = Vec::new();
    for (index, method) in subject.methods.iter().enumerate() {
        let mut witness = None;
        let level = Level::ALL.into_iter().rev().find(|&level| {
            claims[index] = Some(level);
            witness_against(&claims, Some(index)).map(|story| witness = Some(story)).is_none()
        });
        claims[index] = level;
        let (name, overlapped) = (method.name.clone(), campaign.overlapped[index]);
        methods.push(ClassifiedMethod { name, level, witness, overlapped });
    }
    Ok(Classification { methods, summary: campaign.summary })
}

impl fmt::Display for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ClassifiedMethod { name, level, overlapped, .. } in &self.methods {
            let finding = level.map_or("not even weak".into(), |level| format!("{level} on every run"));
            writeln!(f, "`{name}` was {finding} (it overlapped another call in {overlapped} runs)")?;
        }
        for ClassifiedMethod { name, level, witness, .. } in &self.methods {
            if let (Some(witness), Some(above)) = (witness, level.map_or(Some(Level::Weak), Level::stronger))
            {
                writeln!(f, "\n`{name}` is not {above}:\n\n{witness}")?;
            }
        }
        write!(f, "\n{}", self.summary)
    }
}
