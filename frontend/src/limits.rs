//! Bounds on the input, well above real code. Past one the front end refuses at once, so that it
//! neither hangs nor overflows its stack.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree, token_stream};

/// Bytes in one file.
pub const FILE_BYTES: u64 = 8 << 20;
/// Bytes in all the files of a crate. A file counts each time that a `mod` loads it.
pub const CRATE_BYTES: usize = 64 << 20;
/// Files in a crate.
pub const FILES: usize = 10_000;
/// Brackets inside brackets, and modules inside modules.
pub const NESTING: usize = 128;
/// Tokens in one expression or type, with those that enclose it. It bounds chains of operators,
/// method calls and `else if`, which nest in the syntax tree though not in brackets.
pub const CHAIN: usize = 2048;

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
    /// The length of the chains that enclose this level.
    outer: usize,
    chain: usize,
    /// A `<` or `|` was seen, so a comma may be inside generics or a closure's parameters.
    open_angles: usize,
    odd_bars: bool,
    after_block: bool,
    /// The last token, if it is punctuation joined to this one.
    joined: Option<char>,
    in_attribute: bool,
}

impl Level {
    fn new(tokens: TokenStream, outer: usize) -> Self {
        let tokens = tokens.into_iter();
        let (open_angles, odd_bars, after_block, in_attribute) = (0, false, false, false);
        Self { tokens, outer, chain: 0, open_angles, odd_bars, after_block, joined: None, in_attribute }
    }

    fn end_chain(&mut self) {
        (self.chain, self.open_angles, self.odd_bars) = (0, 0, false);
    }

    fn count(&mut self, token: &TokenTree) {
        let after_block = std::mem::take(&mut self.after_block);
        let in_attribute = std::mem::take(&mut self.in_attribute);
        let joined = self.joined.take();
        match token {
            TokenTree::Punct(punct) => {
                self.joined = (punct.spacing() == Spacing::Joint).then(|| punct.as_char());
                match punct.as_char() {
                    ';' => self.end_chain(),
                    '>' if joined == Some('=') => self.end_chain(),
                    ',' if self.open_angles == 0 && !self.odd_bars => self.end_chain(),
                    // Attributes, and so the lines of a doc comment, are a flat list.
                    '#' => self.in_attribute = true,
                    '!' if in_attribute => self.in_attribute = true,
                    other => {
                        self.chain += 1;
                        match other {
                            '<' => self.open_angles += 1,
                            '>' if joined != Some('-') => {
                                self.open_angles = self.open_angles.saturating_sub(1)
                            }
                            '|' => self.odd_bars = !self.odd_bars,
                            _ => {}
                        }
                    }
                }
            }
            TokenTree::Group(_) if in_attribute => self.after_block = after_block,
            TokenTree::Group(group) => {
                self.chain += 1;
                self.after_block = group.delimiter() == Delimiter::Brace;
            }
            // A word after a block starts the next item or statement.
            TokenTree::Ident(word) if after_block && word != "else" && word != "as" => self.end_chain(),
            TokenTree::Ident(_) | TokenTree::Literal(_) => self.chain += 1,
        }
        if self.in_attribute {
            self.after_block = after_block;
        }
    }
}

/// Bounds the depth of the tree that syn would build from `tokens`. It does not itself recurse.
pub fn check_depth(tokens: &TokenStream) -> Result<(), TooDeep> {
    let mut levels = vec![Level::new(tokens.clone(), 0)];
    while let Some(level) = levels.last_mut() {
        let Some(token) = level.tokens.next() else {
            levels.pop();
            continue;
        };
        level.count(&token);
        let length = level.outer + level.chain;
        if length > CHAIN {
            return Err(TooDeep::Chain(token.span()));
        }
        if let TokenTree::Group(group) = token {
            if levels.len() > NESTING {
                return Err(TooDeep::Nesting(group.span_open()));
            }
            levels.push(Level::new(group.stream(), length));
        }
    }
    Ok(())
}
