//! What vislin knows of other crates, as Rust in its own subset. It is read as user code is.
//!
//! Each top-level module stands for the crate of its name. Nothing here is borrow-checked, and a value
//! may have a type with no size. These attributes say what the code cannot:
//!
//! | Attribute | On | Meaning |
//! | --- | --- | --- |
//! | `intrinsic` | a function | The inliner gives it its meaning. |
//! | `builtin` | a trait | The solver knows its impls. They use its default methods. |
//! | `inherent` | a trait | Its items count as the type's own. |
//! | `internal` | a trait's item | Users cannot name it. |
//! | `spends` | a method | It leaves its iterator unusable, so the receiver must be a temporary. |
//! | `by_method_since(edition)` | an impl | In earlier editions a method call does not see it. |
//! | `lacks(names)` | a type that derefs | The real type has these methods too. |
//! | `complete` | a type with `lacks` | It has no other method, so a call of any other name goes to the user's trait. |
//! | `transparent` | a struct | It is held as its one field. |
//! | `data` | a struct or an enum | The model can hold it, as it can a user's. |
//! | `plain` | a type | It may be a parameter, a result, or part of any state. |
//! | `shared` | a type | It may be part of the object or of a node. |
//! | `cell` | a struct | It can change behind a `&`. |
//! | `unrolled` | a loop | It is written out, turn by turn. |
//! | `so_far(variable)` | a loop | What the `let` of the user's statement names at the loop's head. |

pub mod clause;
pub mod crossbeam_epoch;
pub mod crossbeam_utils;
pub mod intrinsics;
pub mod parking_lot;
pub mod std;
