//! The names of the annotations.

use std::fmt;
use syn::Path;

/// Which annotation an attribute is. Displays as `#[name]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Spec,
    Object,
    Absolute,
    Monotonic,
    Basic,
    Lin,
    Requires,
    Invariant,
    Helper,
    Vis,
    Unverified,
}

impl Kind {
    pub const ALL: [Self; 11] = [
        Self::Spec,
        Self::Object,
        Self::Absolute,
        Self::Monotonic,
        Self::Basic,
        Self::Lin,
        Self::Requires,
        Self::Invariant,
        Self::Helper,
        Self::Vis,
        Self::Unverified,
    ];

    /// The name under which the crate `vislin` exports it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Spec => "spec",
            Self::Object => "object",
            Self::Absolute => "absolute",
            Self::Monotonic => "monotonic",
            Self::Basic => "basic",
            Self::Lin => "lin",
            Self::Requires => "requires",
            Self::Invariant => "invariant",
            Self::Helper => "helper",
            Self::Vis => "vis",
            Self::Unverified => "unverified",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// Goes by spelling alone: `name`, `vislin::name` or `::vislin::name`. This is how a macro
    /// recognizes the annotations inside its item, which therefore need no import.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = match path.segments.len() {
            1 if path.leading_colon.is_none() => &path.segments[0],
            2 if path.segments[0].ident == "vislin" => &path.segments[1],
            _ => return None,
        };
        Self::from_name(&name.ident.to_string())
    }

    /// Whether it gives a method its visibility level.
    pub fn is_level(self) -> bool {
        matches!(self, Self::Absolute | Self::Monotonic | Self::Basic)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#[{}]", self.name())
    }
}
