//! What the texts must be like for Boogie's success to mean that the lemmas hold.

use crate::program::{UNITS, Unit, directory};
use crate::syntax::{Declaration, Mark, Token, declarations, lists, text, tokens};
use std::collections::BTreeSet;

/// Words with which a proof could take something for granted, or never end.
const FORBIDDEN: [&str; 6] = ["assume", "free", "where", "while", "goto", "implementation"];

/// The lemmas that hold only of an acyclic heap. They have no axiom: an object's program assumes them of its own.
const CONDITIONAL: [&str; 4] = ["Lemma.closed", "Lemma.suffix", "Lemma.heap", "Lemma.link"];

/// The lemma of `axiom Lemma.x();` or of `axiom (forall .. :: {..} Lemma.x(..));`.
fn instantiated(axiom: &Declaration) -> Option<&str> {
    let claim = match &axiom.tokens[1..] {
        [Token::Group('(', inside), _] if inside.first()?.is("forall") => {
            let rest = &inside[inside.iter().position(|token| token.is("::"))? + 1..];
            &rest[rest.iter().position(|token| !matches!(token, Token::Group('{', _)))?..]
        }
        other => other.split_last()?.1,
    };
    let [Token::Word(name), Token::Group('(', _)] = claim else { return None };
    name.starts_with("Lemma.").then_some(name)
}

fn check_theory(theory: &[Declaration], proofs: &[Declaration]) -> Result<(), String> {
    let lemmas: Vec<_> =
        theory.iter().filter(|it| it.is("function") && it.name().starts_with("Lemma.")).collect();
    for declaration in theory {
        let is_allowed = match declaration.mark {
            None => !declaration.is("axiom"),
            Some(Mark::Definition) => declaration.is("axiom"),
            Some(Mark::Lemma) => instantiated(declaration).is_some_and(|name| {
                lemmas.iter().any(|it| it.name() == name) && !CONDITIONAL.contains(&name)
            }),
        };
        if !is_allowed {
            return Err(format!("neither a definition nor a lemma: {}", text(&declaration.tokens)));
        }
        check_function(declaration)?;
    }
    lemmas.into_iter().try_for_each(|lemma| check_proved(lemma, proofs))
}

/// A body is an axiom too. Boogie refuses to inline a recursive function, so an inlined one is harmless.
fn check_function(declaration: &Declaration) -> Result<(), String> {
    if declaration.is("function") && declaration.body().is_some() && declaration.attribute("inline").is_none()
    {
        return Err(format!("`{}` has a body but is not inlined", declaration.name()));
    }
    Ok(())
}

fn check_proved(lemma: &Declaration, proofs: &[Declaration]) -> Result<(), String> {
    let name = lemma.name();
    let wanted = name.replacen("Lemma", "Proof", 1);
    let proof = proofs.iter().find(|proof| proof.is("procedure") && proof.name() == wanted);
    let proof = proof.ok_or(format!("`{name}` has no proof"))?;
    let claim = tokens(&format!("{name}({})", lemma.arguments()));
    if proof.parameters() != lemma.parameters() || proof.clauses("ensures") != [&claim] {
        return Err(format!("`{wanted}` does not ensure just `{name}`, for all arguments"));
    }
    let condition = tokens("Acyclic(f)");
    if !proof.clauses("requires").iter().all(|it| CONDITIONAL.contains(&name) && *it == condition) {
        return Err(format!("`{wanted}` has a precondition"));
    }
    Ok(())
}

fn check_proofs(proofs: &[Declaration]) -> Result<(), String> {
    for (index, declaration) in proofs.iter().enumerate() {
        let name = declaration.name();
        for token in lists(&declaration.tokens).into_iter().flatten() {
            let is_forbidden = match token.attribute() {
                Some((attribute, _)) => {
                    attribute != if declaration.is("function") { "inline" } else { "decreases" }
                }
                None => FORBIDDEN.iter().any(|word| token.is(word)),
            };
            if is_forbidden {
                return Err(format!("`{name}` uses {token}"));
            }
        }
        if declaration.is("axiom") != (declaration.mark == Some(Mark::Definition)) {
            return Err(format!("not a definition: {}", text(&declaration.tokens)));
        }
        if declaration.is("procedure") && declaration.body().is_none() {
            return Err(format!("`{name}` has no body"));
        }
        let is_later = |callee| proofs[index + 1..].iter().any(|later| later.name() == callee);
        if let Some((callee, _)) = declaration.calls().into_iter().find(|call| is_later(call.0)) {
            return Err(format!("`{name}` calls the later `{callee}`"));
        }
        check_function(declaration)?;
    }
    Ok(())
}

#[test]
fn each_file_is_checked() {
    let files = |dir| -> BTreeSet<_> {
        directory(dir).read_dir().unwrap().map(|it| it.unwrap().file_name()).collect()
    };
    let listed = |file: fn(&Unit) -> &str| UNITS.iter().map(|unit| file(unit).into()).collect();
    assert_eq!(files("theories"), listed(|unit| unit.theory));
    assert_eq!(files("proofs"), listed(|unit| unit.proofs));
}

#[test]
fn each_axiom_is_a_definition_or_has_a_proof() {
    for unit in &UNITS {
        assert_eq!(check_theory(&unit.theory(), &unit.proofs()), Ok(()), "in theories/{}", unit.theory);
    }
}

#[test]
fn proofs_take_nothing_for_granted() {
    for unit in &UNITS {
        assert_eq!(check_proofs(&unit.proofs()), Ok(()), "in proofs/{}", unit.proofs);
    }
}

#[test]
fn an_unproved_axiom_is_caught() {
    let lemma = "function {:inline} Lemma.x(n: int): bool { n > 0 }\n";
    let proof = "procedure Proof.x(n: int) ensures Lemma.x(n); {}";
    for (axiom, proof, complaint) in [
        ("axiom false;", proof, "neither"),
        ("// lemma\naxiom (forall n: int :: {f(n)} Lemma.x(n) && false);", proof, "neither"),
        ("// lemma\naxiom Lemma.y();", proof, "neither"),
        ("function f(n: int): int { f(n) + 1 }", proof, "not inlined"),
        ("", "", "no proof"),
        ("", "procedure Proof.x(n: int) ensures Lemma.x(1); {}", "does not ensure"),
        ("", "procedure Proof.x(n: int) requires n > 0; ensures Lemma.x(n); {}", "precondition"),
    ] {
        let result = check_theory(&declarations(&format!("{lemma}{axiom}")), &declarations(proof));
        assert!(result.as_ref().is_err_and(|error| error.contains(complaint)), "{axiom} {proof}: {result:?}");
    }
}

#[test]
fn a_short_cut_in_a_proof_is_caught() {
    for (proofs, complaint) in [
        ("procedure P() { if (*) { assume false; } }", "uses assume"),
        ("procedure P() free ensures false; {}", "uses free"),
        ("procedure P() { while (true) {} }", "uses while"),
        ("procedure {:verify false} P() {}", "verify"),
        ("procedure P(); ensures false;", "no body"),
        ("procedure P() { call Q(); } procedure Q() { call P(); }", "later"),
        ("axiom false;", "not a definition"),
    ] {
        let result = check_proofs(&declarations(proofs));
        assert!(result.as_ref().is_err_and(|error| error.contains(complaint)), "{proofs}: {result:?}");
    }
}
