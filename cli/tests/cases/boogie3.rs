//! Keeps the step rendering to what Boogie 3 accepts too. Boogie 2.4 has parsed it already, so this
//! looks only for what differs in Boogie 3's grammar, `Source/Core/BoogiePL.atg`.

/// Names in Boogie 2.4, and keywords in Boogie 3.
const NEW_KEYWORDS: &str = "action asserts atomic both creates datatype hide hideable is left measure pop \
                            preserves pure push refines reveal revealed right uses using";
/// Keywords of Boogie 2.4 that are gone, or that mean something else.
const OLD_KEYWORDS: &str = "complete extends par yield";
/// The two versions disagree on datatypes, built-in functions and CIVL, which all use other attributes.
const SHARED_ATTRIBUTES: [&str; 5] = ["inline", "qid", "subsumption", "timeLimit", "weight"];

/// The parts of `program` that Boogie 3 would not take in the same way.
pub fn differences(program: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for code in program.lines().filter_map(|line| line.split("//").next()) {
        let is_reserved =
            |word: &&str| NEW_KEYWORDS.split(' ').chain(OLD_KEYWORDS.split(' ')).any(|it| it == *word);
        found.extend(words(code).filter(is_reserved));
        let attributes = code.split("{:").skip(1).filter_map(|rest| words(rest).next());
        found.extend(attributes.filter(|name| !SHARED_ATTRIBUTES.contains(name)));
        found.extend(code.matches("<:"));
    }
    found.sort_unstable();
    found.dedup();
    found
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && !"'~#$^_.?`".contains(c))
}

pub fn finds_what_boogie_3_rejects() {
    let program = "type {:datatype} T; var left, $right, Queue.push: int; // pure\naxiom a <: b;";
    assert_eq!(differences(program), ["<:", "datatype", "left"]);
}
