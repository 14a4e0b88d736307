//! A control-flow graph as Boogie commands: nested `if`s, with a label only where paths join.

use crate::bpl::{Command, Term};
use vislin_model::{Block, BlockId, Expr, Jump, Stmt, graph};

const END: &str = "end";

pub trait Lowering {
    /// What comes before the statement at this position, or before the jump that follows the last.
    fn before(&mut self, _block: BlockId, _position: usize) -> Vec<Command> {
        Vec::new()
    }
    fn stmt(&mut self, stmt: &Stmt) -> Vec<Command>;
    fn condition(&mut self, condition: &Expr) -> Term;
    /// For a jump that leaves the graph.
    fn exit(&mut self, jump: &Jump) -> Vec<Command>;
}

/// After each exit, control goes on to whatever follows the commands.
pub fn commands(blocks: &[Block], lowering: &mut impl Lowering) -> Vec<Command> {
    let predecessors = graph::predecessors(blocks);
    let is_join: Vec<bool> = predecessors
        .iter()
        .enumerate()
        .map(|(index, from)| from.len() + usize::from(index == 0) > 1)
        .collect();
    let order = graph::reverse_postorder(blocks);
    let mut commands = Vec::new();
    for block in order.into_iter().filter(|block| block.0 == 0 || is_join[block.0]) {
        if is_join[block.0] {
            place_label(&mut commands, &label(block));
        }
        commands.extend(nested(blocks, block, &is_join, lowering));
    }
    place_label(&mut commands, END);
    commands
}

fn label(block: BlockId) -> String {
    format!("block{}", block.0)
}

fn nested(blocks: &[Block], block: BlockId, is_join: &[bool], lowering: &mut impl Lowering) -> Vec<Command> {
    let (id, block) = (block, &blocks[block.0]);
    let mut commands = lowering.before(id, 0);
    for (position, stmt) in block.stmts.iter().enumerate() {
        commands.extend(lowering.stmt(stmt));
        commands.extend(lowering.before(id, position + 1));
    }
    let enter = |next: BlockId, lowering: &mut _| {
        if is_join[next.0] {
            vec![Command::Goto(label(next))]
        } else {
            nested(blocks, next, is_join, lowering)
        }
    };
    match &block.jump {
        Jump::Goto(next) => commands.extend(enter(*next, lowering)),
        Jump::Branch { condition, then, otherwise } => {
            commands.push(Command::If(
                lowering.condition(condition),
                enter(*then, lowering),
                enter(*otherwise, lowering),
            ));
        }
        Jump::Return { .. } | Jump::Unreachable | Jump::Yield(_) => {
            commands.extend(lowering.exit(&block.jump));
            commands.push(Command::Goto(END.to_string()));
        }
    }
    commands
}

fn place_label(commands: &mut Vec<Command>, label: &str) {
    fall_through(commands, label);
    commands.push(Command::Label(label.to_string()));
}

/// Drops each jump to `label` that is the last thing that `commands` do.
fn fall_through(commands: &mut Vec<Command>, label: &str) {
    match commands.last_mut() {
        Some(Command::Goto(target)) if target == label => drop(commands.pop()),
        Some(Command::If(_, then, otherwise)) => {
            fall_through(then, label);
            fall_through(otherwise, label);
        }
        _ => {}
    }
}
