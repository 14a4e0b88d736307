//! Builds a control-flow graph, and works on it once it is built. Nothing here knows of syntax.

mod finish;
mod purify;
pub mod terms;

pub use finish::finish;
pub use purify::{Impurity, purify};

use vislin_model::{Block, BlockId, Expr, Jump, Stmt};

/// A graph under construction, with the block that statements go into.
pub struct Builder {
    pub blocks: Vec<Block>,
    /// Whether each block has been jumped to from one that can be reached.
    reached: Vec<bool>,
    pub current: BlockId,
    /// How many graphs this one has been started inside.
    pub nesting: usize,
}

impl Default for Builder {
    fn default() -> Self {
        Self { blocks: vec![empty()], reached: vec![true], current: BlockId(0), nesting: 0 }
    }
}

fn empty() -> Block {
    Block { stmts: Vec::new(), jump: Jump::Unreachable }
}

impl Builder {
    /// An empty graph, for code that is lowered apart from this one.
    pub fn inner(&self) -> Self {
        Self { nesting: self.nesting + 1, ..Self::default() }
    }

    pub fn block(&mut self) -> BlockId {
        self.blocks.push(empty());
        self.reached.push(false);
        BlockId(self.blocks.len() - 1)
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.blocks[self.current.0].stmts.push(stmt);
    }

    pub fn is_reachable(&self) -> bool {
        self.reached[self.current.0]
    }

    /// Ends the current block. What is emitted next is dead code, which is still checked.
    pub fn jump(&mut self, jump: Jump) {
        for next in jump.successors() {
            self.reached[next.0] |= self.reached[self.current.0];
        }
        self.blocks[self.current.0].jump = jump;
        self.current = self.block();
    }

    /// Jumps to `next`, and goes on there.
    pub fn go_on_in(&mut self, next: BlockId) {
        self.jump(Jump::Goto(next));
        self.current = next;
    }

    /// Goes on where `condition` holds, and returns the block for where it does not.
    pub fn fork(&mut self, condition: Expr) -> BlockId {
        let (then, otherwise) = (self.block(), self.block());
        let condition = condition.simplified();
        match condition.as_bool() {
            Some(true) => return otherwise,
            Some(false) => self.jump(Jump::Goto(otherwise)),
            None => self.jump(Jump::Branch { condition, then, otherwise }),
        }
        self.current = then;
        otherwise
    }
}
