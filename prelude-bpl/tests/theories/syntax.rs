//! Just enough of Boogie's syntax to find declarations, clauses and calls.

use std::fmt;
use std::iter::Peekable;
use std::str::Chars;

const KEYWORDS: [&str; 7] = ["type", "const", "var", "function", "axiom", "procedure", "implementation"];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Word(String),
    /// What stands between an opening bracket and its match.
    Group(char, Vec<Token>),
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.word() == Some(text)
    }

    pub fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    /// The name and the arguments of `{:name ..}`.
    pub fn attribute(&self) -> Option<(&str, &[Token])> {
        let Self::Group('{', inside) = self else { return None };
        let [colon, name, arguments @ ..] = &inside[..] else { return None };
        Some((name.word().filter(|_| colon.is(":"))?, arguments))
    }
}

/// Prints a statement a line, so that a failure's line says what failed.
impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) if word == ";" => writeln!(f, ";"),
            Self::Word(word) => write!(f, "{word} "),
            Self::Group(open, inside) => write!(f, "{open} {}{} ", text(inside), closing(*open)),
        }
    }
}

pub fn text(tokens: &[Token]) -> String {
    tokens.iter().map(Token::to_string).collect()
}

fn closing(open: char) -> char {
    match open {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

/// Drops comments, but for `// lemma` and `// definition`, which become the words `@lemma` and `@definition`.
pub fn tokens(source: &str) -> Vec<Token> {
    let code = source.lines().map(|line| match line {
        "// lemma" => "@lemma",
        "// definition" => "@definition",
        _ => line.split_once("//").map_or(line, |(code, _)| code),
    });
    let code = code.collect::<Vec<_>>().join("\n");
    assert!(!code.contains("/*"), "write comments with `//`");
    tokens_until(&mut code.chars().peekable(), None)
}

fn tokens_until(chars: &mut Peekable<Chars>, end: Option<char>) -> Vec<Token> {
    let in_operator = |c: &char| "<=>!&|:+-*/".contains(*c);
    let in_name = |c: &char| !in_operator(c) && !c.is_whitespace() && !"()[]{},;".contains(*c);
    let mut tokens = Vec::new();
    loop {
        let first = match chars.next() {
            next if next == end => return tokens,
            None | Some(')' | ']' | '}') => panic!("unbalanced brackets after `{}`", text(&tokens)),
            Some(first) => first,
        };
        if "([{".contains(first) {
            tokens.push(Token::Group(first, tokens_until(chars, Some(closing(first)))));
        } else if !first.is_whitespace() {
            let continues = |c: &char| in_operator(&first) && in_operator(c) || in_name(&first) && in_name(c);
            let rest = std::iter::from_fn(|| chars.next_if(continues));
            tokens.push(Token::Word([first].into_iter().chain(rest).collect()));
        }
    }
}

/// Each list of tokens in `tokens`, at any depth, and `tokens` itself.
pub fn lists(tokens: &[Token]) -> Vec<&[Token]> {
    let nested = tokens.iter().flat_map(|token| match token {
        Token::Group(_, inside) => lists(inside),
        Token::Word(_) => Vec::new(),
    });
    [tokens].into_iter().chain(nested).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Definition,
    Lemma,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub mark: Option<Mark>,
    /// From the keyword on.
    pub tokens: Vec<Token>,
}

pub fn declarations(source: &str) -> Vec<Declaration> {
    let (mut all, mut mark) = (Vec::<Declaration>::new(), None);
    for token in tokens(source) {
        match token.word() {
            Some("@lemma") => mark = Some(Mark::Lemma),
            Some("@definition") => mark = Some(Mark::Definition),
            Some(word) if KEYWORDS.contains(&word) => {
                all.push(Declaration { mark: mark.take(), tokens: vec![token] })
            }
            _ => all.last_mut().expect("a file starts with a declaration").tokens.push(token),
        }
    }
    all
}

impl Declaration {
    pub fn is(&self, keyword: &str) -> bool {
        self.tokens[0].is(keyword)
    }

    pub fn name(&self) -> &str {
        self.tokens[1..].iter().find_map(Token::word).unwrap_or_default()
    }

    pub fn attribute(&self, name: &str) -> Option<&[Token]> {
        self.tokens.iter().filter_map(Token::attribute).find(|found| found.0 == name).map(|found| found.1)
    }

    /// As they are declared: `x: int, y: int`.
    pub fn parameters(&self) -> &[Token] {
        let list = self.tokens.iter().find_map(|token| match token {
            Token::Group('(', inside) => Some(&inside[..]),
            _ => None,
        });
        list.unwrap_or_default()
    }

    /// The parameters as arguments: `x, y`.
    pub fn arguments(&self) -> String {
        let names = self.parameters().windows(2).filter(|pair| pair[1].is(":"));
        names.filter_map(|pair| pair[0].word()).collect::<Vec<_>>().join(", ")
    }

    /// The expressions of a procedure's `requires` or `ensures` clauses.
    pub fn clauses(&self, keyword: &str) -> Vec<&[Token]> {
        let parts = self.tokens.split(|token| token.is(";"));
        parts.filter_map(|part| Some(&part[part.iter().position(|token| token.is(keyword))? + 1..])).collect()
    }

    pub fn body(&self) -> Option<&[Token]> {
        if let Some(Token::Group('{', inside)) = self.tokens.last() { Some(inside) } else { None }
    }

    pub fn set_body(&mut self, body: &str) {
        *self.tokens.last_mut().unwrap() = Token::Group('{', tokens(body));
    }

    /// The procedure and the arguments of each call.
    pub fn calls(&self) -> Vec<(&str, &[Token])> {
        let statements = lists(&self.tokens).into_iter().flat_map(|list| list.split(|token| token.is(";")));
        let calls = statements.filter(|statement| statement.iter().any(|token| token.is("call")));
        calls
            .map(|call| match call {
                [.., Token::Word(name), Token::Group('(', arguments)] => (&name[..], &arguments[..]),
                _ => panic!("`{}` is not a call", text(call)),
            })
            .collect()
    }
}
