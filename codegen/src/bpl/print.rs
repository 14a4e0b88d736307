//! Boogie's concrete syntax, in the forms that both Boogie 2.4 and Boogie 3 accept.

use super::term::Quantifier;
use super::triggers::{triggers, weight};
use super::{Command, Scope, Sort, Term, Var};
use crate::{Kind, Obligation};
use std::fmt::{self, Display};

const MARKER: &str = " // obligation ";

/// Prints commands, and numbers the obligations among them.
pub struct Printer {
    /// CIVL wants a layer on each assertion.
    layer: &'static str,
    pub obligations: Vec<Obligation>,
}

/// The number that [`Printer`] put on this line, if it is an assertion's.
pub fn obligation_marker(line: &str) -> Option<usize> {
    // The user's own text is only ever in lines that start as comments.
    let code = Some(line.trim_start()).filter(|line| !line.starts_with("//"))?;
    code.split_once(MARKER)?.1.split(':').next()?.parse().ok()
}

/// What Boogie reads of a line that [`Printer`] made. None if that is nothing.
pub fn without_comment(line: &str) -> Option<&str> {
    let code = Some(line.trim_start()).filter(|line| !line.starts_with("//"))?;
    Some(code.split_once(MARKER).map_or(code, |(code, _)| code))
}

impl Printer {
    pub fn new(is_civl: bool) -> Self {
        Self { layer: if is_civl { "{:layer 1} " } else { "" }, obligations: Vec::new() }
    }

    /// `keyword` is `assert`, `requires` or `invariant`.
    pub fn check(&mut self, keyword: &str, term: &Term, obligation: &Obligation) -> String {
        self.obligations.push(obligation.clone());
        // CIVL's check of refinement goes on from what was shown of the result.
        let is_lemma = !self.layer.is_empty() && matches!(obligation.kind, Kind::Linearized | Kind::Result);
        format!(
            "{keyword} {}{}{term};{MARKER}{}: {}",
            self.layer,
            if is_lemma { "{:subsumption 2} " } else { "" },
            self.obligations.len() - 1,
            obligation.summary()
        )
    }

    pub fn lines(&mut self, commands: &[Command]) -> Vec<String> {
        commands.iter().flat_map(|command| self.command(command)).collect()
    }

    fn command(&mut self, command: &Command) -> Vec<String> {
        let names = |vars: &[Var]| join(vars.iter().map(|var| &var.name));
        let line = match command {
            Command::Assume(Term::Bool(true)) | Command::Assert(Term::Bool(true), _) => return Vec::new(),
            Command::Assign(pairs) if pairs.is_empty() => return Vec::new(),
            Command::Havoc(vars) if vars.is_empty() => return Vec::new(),
            Command::Comment(text) => format!("// {}", Self::harmless(text)),
            Command::Assign(pairs) => {
                format!(
                    "{} := {};",
                    join(pairs.iter().map(|(var, _)| &var.name)),
                    join(pairs.iter().map(|(_, value)| value))
                )
            }
            Command::Havoc(vars) => format!("havoc {};", names(vars)),
            Command::Assume(term) => format!("assume {term};"),
            Command::Assert(term, obligation) => self.check("assert", term, obligation),
            Command::Call { procedure, args, results } if results.is_empty() => {
                format!("call {procedure}({});", join(args))
            }
            Command::Call { procedure, args, results } => {
                format!("call {} := {procedure}({});", names(results), join(args))
            }
            Command::If(condition, then, otherwise) => return self.conditional(condition, then, otherwise),
            Command::Label(label) => format!("{label}:"),
            Command::Goto(label) => format!("goto {label};"),
            Command::Return => "return;".to_string(),
        };
        vec![line]
    }

    fn conditional(&mut self, condition: &Term, then: &[Command], otherwise: &[Command]) -> Vec<String> {
        if let Term::Bool(value) = condition {
            return self.lines(if *value { then } else { otherwise });
        }
        let indented = |lines: Vec<String>| lines.into_iter().map(|line| format!("  {line}"));
        let (then, otherwise) = (self.lines(then), self.lines(otherwise));
        if then.is_empty() && otherwise.is_empty() {
            return Vec::new();
        }
        let mut lines = vec![format!("if ({condition}) {{")];
        lines.extend(indented(then));
        if !otherwise.is_empty() {
            lines.push("} else {".to_string());
            lines.extend(indented(otherwise));
        }
        lines.push("}".to_string());
        lines
    }

    /// One line of printable ASCII, so that nothing in it can end the comment that holds it.
    pub fn harmless(text: &str) -> String {
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        words.chars().map(|c| if matches!(c, ' '..='~') { c } else { '?' }).collect()
    }
}

fn join(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Int => f.write_str("int"),
            Self::Named(name) => f.write_str(name),
            Self::Map(index, value) => write!(f, "[{index}]{value}"),
        }
    }
}

/// As in a declaration.
impl Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.sort)
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(self, &mut Vec::new()))
    }
}

/// How tightly an infix operator binds. Boogie will not mix `&&` with `||`, nor chain comparisons.
fn precedence(operator: &str) -> u8 {
    match operator {
        "==>" => 1,
        "&&" | "||" => 2,
        "+" | "-" => 4,
        "*" | "div" | "mod" => 5,
        _ => 3,
    }
}

/// A bound variable is printed with its depth among `bound`, so equal terms print alike.
fn text(term: &Term, bound: &mut Vec<Var>) -> String {
    match term {
        Term::Bool(value) => value.to_string(),
        Term::Int(value) if *value < 0 => format!("({value})"),
        Term::Int(value) => value.to_string(),
        Term::Var(var) => match (var.scope, bound.iter().rposition(|other| other == var)) {
            (Scope::Bound(_), Some(depth)) => format!("{}#{depth}", var.name),
            _ => var.name.to_string(),
        },
        Term::Call(function, args) => {
            format!("{function}({})", join(args.iter().map(|arg| text(arg, bound))))
        }
        Term::Select(parts) => format!("{}[{}]", atom(&parts[0], bound), text(&parts[1], bound)),
        Term::Store(parts) => {
            format!("{}[{} := {}]", atom(&parts[0], bound), text(&parts[1], bound), text(&parts[2], bound))
        }
        Term::Not(inner) => format!("!{}", atom(inner, bound)),
        Term::Infix(operator, sides) => {
            let [left, right] = sides.each_ref().map(|side| match side {
                Term::Infix(inner, _) if precedence(inner) > precedence(operator) => text(side, bound),
                Term::Infix(inner @ ("&&" | "||"), _) if inner == operator => text(side, bound),
                Term::Not(_) => text(side, bound),
                _ => atom(side, bound),
            });
            format!("{left} {operator} {right}")
        }
        Term::If(parts) => {
            format!(
                "(if {} then {} else {})",
                text(&parts[0], bound),
                text(&parts[1], bound),
                text(&parts[2], bound)
            )
        }
        Term::Bind(quantifier, vars, body) => binding(*quantifier, vars, body, bound),
    }
}

fn atom(term: &Term, bound: &mut Vec<Var>) -> String {
    match term {
        Term::Infix(..) | Term::Not(_) => format!("({})", text(term, bound)),
        _ => text(term, bound),
    }
}

fn binding(quantifier: Quantifier, vars: &[Var], body: &Term, bound: &mut Vec<Var>) -> String {
    let depth = bound.len();
    bound.extend_from_slice(vars);
    let (keyword, triggers) = match quantifier {
        Quantifier::Forall => ("forall", triggers(vars, body)),
        Quantifier::Exists => ("exists", triggers(vars, body)),
        Quantifier::Lambda => ("lambda", Vec::new()),
    };
    let declared = join(vars.iter().map(|var| format!("{}: {}", text(&var.term(), bound), var.sort)));
    let triggers: String = triggers
        .iter()
        .map(|trigger| format!("{{{}}} ", join(trigger.iter().map(|term| text(term, bound)))))
        .collect();
    let weight = weight(body).map(|weight| format!("{{:weight {weight}}} ")).unwrap_or_default();
    let printed = format!("({keyword} {declared} :: {weight}{triggers}{})", text(body, bound));
    bound.truncate(depth);
    printed
}
