//! Numbers the points of each method on their own, so that an edit to one moves none of another.

use crate::bpl::Term;
use crate::context::{Call, Context};
use vislin_model::PointId;

impl Context<'_> {
    /// The value of `at` for a call that waits at `point`.
    pub fn stop(&self, point: PointId) -> Term {
        let owner = self.program.point(point).owner;
        Term::Int(self.program.points[..point.0].iter().filter(|it| it.owner == owner).count() as i128)
    }
}

impl Call<'_> {
    pub fn step_name(&self, from: PointId) -> String {
        format!("{}.{}", self.name(), self.cx.stop(from))
    }
}
