//! Bounds on the input, well above real code. Past one the front end refuses at once, so that it
//! neither hangs nor overflows its stack.

use proc_macro2::{Delimiter, Punct, Spacing, Span, TokenStream, TokenTree, token_stream};

/// Bytes in one file.
pub const FILE_BYTES: u64 = 8 << 20;
/// Bytes in all the files of a crate. A file counts each time that a `mod` loads it.
pub const CRATE_BYTES: usize = 64 << 20;
/// Files in a crate.
pub const FILES: usize = 10_000;
/// Brackets inside brackets, and modules inside modules.
pub const NESTING: usize = 128;
/// Tokens in one expression or type, counting only the longest element of each list or block in it. It
/// bounds chains of operators, method calls and `else if`, which nest in the tree though not in brackets.
pub const CHAIN: usize = 2048;
/// Calls inside calls, types inside types, and aliases of aliases.
pub const INLINING: usize = 64;
/// Fields inside fields.
pub const TYPE_DEPTH: usize = 32;
/// Expressions and patterns in one function, with its helpers inlined.
pub const LOWERED_SIZE: usize = 20_000;
/// Operators in one clause or one quantifier's body.
pub const PURE_SIZE: usize = 10_000;
/// Turns of a loop that is unrolled.
pub const UNROLLING: i128 = 64;
/// Statements run in lowering one function, counting the library's and those that are tried more than once.
pub const LOWERING_WORK: usize = 3_000_000;
/// Steps of type inference in one function.
pub const TYPE_WORK: usize = 5_000_000;
/// Constructors in one type, or in all its fields.
pub const TYPE_SIZE: u32 = 10_000;
/// Bounds in force in one function, with their supertraits.
pub const BOUNDS: usize = 500;
/// Ways to match one pattern that has alternatives, and variables or a guard.
pub const ALTERNATIVES: usize = 256;
/// Times that a loop's body is lowered, to find out what one turn changes.
pub const LOOP_TRIALS: usize = 12;

/// Address space only: pages that are never touched cost nothing.
const STACK_BYTES: usize = 512 << 20;

/// Runs `work` with enough stack for anything within the limits. The thread also owns
/// proc-macro2's table of spans, which is freed with it.
pub fn on_big_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Address space is capped. Ordinary code still fits on the caller's stack.
            Err(_) => work(),
        }
    })
}

/// The limit that some tokens pass, and where.
pub enum TooDeep {
    Nesting(Span),
    Chain(Span),
}

/// The tokens between one pair of brackets.
struct Level {
    tokens: token_stream::IntoIter,
    /// Tokens since the statement, item or element began.
    chain: usize,
    /// The greatest height of any brackets among them.
    inner: usize,
    /// The greatest `chain + inner` so far, which bounds the height of this level's tree.
    height: usize,
    /// While generics or a closure's parameters may be open, a comma does not end the chain.
    open_angles: usize,
    in_parameters: bool,
    last: Last,
    /// The tokens since the last one counted are `#` or `#!`.
    in_attribute: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// A name, `)` or `]`.
    Operand,
    Literal,
    Block,
    /// Punctuation that is joined to this token, and whether an operand came before it.
    Joined(char, bool),
    Other,
}

impl Level {
    fn new(tokens: TokenStream) -> Self {
        let (tokens, last) = (tokens.into_iter(), Last::Other);
        Self {
            tokens,
            chain: 0,
            inner: 0,
            height: 0,
            open_angles: 0,
            in_parameters: false,
            last,
            in_attribute: false,
        }
    }

    fn end_chain(&mut self) {
        (self.chain, self.inner, self.open_angles, self.in_parameters) = (0, 0, 0, false);
    }

    fn count(&mut self, token: &TokenTree) {
        // Attributes, and so the lines of a doc comment, are a flat list.
        let in_attribute = std::mem::take(&mut self.in_attribute);
        match token {
            TokenTree::Punct(it) if it.as_char() == '#' || in_attribute && it.as_char() == '!' => {
                self.in_attribute = true;
                return;
            }
            TokenTree::Group(_) if in_attribute => return,
            _ => self.chain += 1,
        }
        self.last = match token {
            TokenTree::Punct(punct) => self.count_punct(punct),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Last::Block,
            TokenTree::Ident(word) => {
                // A word after a block starts the next item or statement.
                if self.last == Last::Block && !["as", "else", "in"].iter().any(|it| word == it) {
                    self.end_chain();
                }
                let is_label = matches!(self.last, Last::Joined('\'', _));
                if is_label || syn::parse2::<syn::Ident>(token.clone().into()).is_err() {
                    Last::Other
                } else {
                    Last::Operand
                }
            }
            TokenTree::Group(_) => Last::Operand,
            TokenTree::Literal(_) => Last::Literal,
        };
    }

    fn count_punct(&mut self, punct: &Punct) -> Last {
        let after_operand = matches!(self.last, Last::Operand | Last::Literal);
        match (self.last, punct.as_char()) {
            (_, ';') | (Last::Joined('=', _), '>') => self.end_chain(),
            (_, ',') if self.open_angles == 0 && !self.in_parameters => self.end_chain(),
            // `->`, `1 < a`, and the second halves of `1 << a` and `a || b`.
            (Last::Joined('-', _), '>') => {}
            (Last::Literal, '<') if punct.spacing() == Spacing::Joint => return Last::Literal,
            (Last::Literal, '<') => {}
            (Last::Joined('|', true), '|') if !self.in_parameters => return Last::Other,
            (_, '<') => self.open_angles += 1,
            (_, '>') => self.open_angles = self.open_angles.saturating_sub(1),
            (_, '|') if self.in_parameters && after_operand => {
                self.in_parameters = false;
                return Last::Other;
            }
            (_, '|') => self.in_parameters = !after_operand,
            _ => {}
        }
        if punct.spacing() == Spacing::Joint {
            Last::Joined(punct.as_char(), after_operand)
        } else {
            Last::Other
        }
    }
}

/// Bounds the depth of the tree that syn would build from `tokens`. It does not itself recurse.
pub fn check_depth(tokens: &TokenStream) -> Result<(), TooDeep> {
    let mut levels = vec![Level::new(tokens.clone())];
    // The height of the brackets that were closed last.
    let mut closed = 0;
    let mut at = Span::call_site();
    while let Some(level) = levels.last_mut() {
        level.inner = level.inner.max(std::mem::take(&mut closed));
        level.height = level.height.max(level.chain + level.inner);
        if level.height > CHAIN {
            return Err(TooDeep::Chain(at));
        }
        let Some(token) = level.tokens.next() else {
            closed = level.height;
            levels.pop();
            continue;
        };
        level.count(&token);
        at = token.span();
        if let TokenTree::Group(group) = token {
            if levels.len() > NESTING {
                return Err(TooDeep::Nesting(group.span_open()));
            }
            levels.push(Level::new(group.stream()));
        }
    }
    Ok(())
}
