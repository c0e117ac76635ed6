//! Drawn strokes, from an SVG file.

use std::path::Path;

use flowtex_field::{Strokes, Window};
use usvg::tiny_skia_path::{PathSegment, Point};

use crate::Error;
use crate::error::{Result, bail, fault};

/// The most bytes in a drawing, and the most strokes. The cost of the field grows with the strokes.
const MAX_BYTES: u64 = 1 << 26;
const MAX_STROKES: usize = 20_000;
/// Strokes are cut into segments of this fraction of the page, or into about `SEGMENTS` in all if
/// that makes fewer.
const STEP: f64 = 0.01;
const SEGMENTS: f64 = 4000.0;
/// The number of points that stand for one Bézier curve, before it is cut into even segments.
const CURVE_POINTS: u8 = 24;

type Line = Vec<[f64; 2]>;

/// Reads the lines of an SVG drawing as strokes, with its page stretched over `window` and its top
/// at the largest y. Needs the `svg` feature.
///
/// The strokes are the paths and shapes that have an outline. If none has, they are the borders of
/// those that are filled. Text and images are ignored, and no other file is opened.
///
/// # Errors
///
/// If the file cannot be read, is not SVG, has no lines, or has more than 20,000.
pub fn read_strokes(path: impl AsRef<Path>, window: Window) -> Result<Strokes, Error> {
    let path = path.as_ref();
    let read = || {
        if std::fs::metadata(path)?.len() > MAX_BYTES {
            bail!(Unsupported, "it is over the limit of {MAX_BYTES} bytes; simplify the drawing");
        }
        let [min, max] = [window.min(), window.max()];
        let place =
            |[x, y]: [f64; 2]| [min[0] + x * window.size()[0], max[1] - y * window.size()[1]];
        let lines = evenly_cut(&lines_on_page(&std::fs::read(path)?)?);
        let strokes: Vec<Line> =
            lines.into_iter().map(|line| line.into_iter().map(place).collect()).collect();
        Strokes::new(&strokes).map_err(|_| {
            fault!(
                Unsupported,
                "the drawing has no lines; draw some paths, or convert text to paths"
            )
        })
    };
    read().map_err(|kind| Error::at(path, kind))
}

/// The lines of a drawing, in fractions of its page from the top left.
fn lines_on_page(bytes: &[u8]) -> Result<Vec<Line>> {
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_data = Box::new(|_, _, _, _| None);
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    let tree =
        usvg::Tree::from_data(bytes, &usvg::Options::default(), &resolvers).map_err(|cause| {
            fault!(Unsupported, "it is not a sound SVG drawing ({cause}); save it as plain SVG")
        })?;
    let mut paths = Vec::new();
    collect_paths(tree.root(), &mut paths);
    if paths.iter().any(|path| path.stroke().is_some()) {
        paths.retain(|path| path.stroke().is_some());
    }

    let mut lines: Vec<Line> = Vec::new();
    for path in paths {
        let on_page = |mut point: Point| {
            path.abs_transform().map_point(&mut point);
            [point.x / tree.size().width(), point.y / tree.size().height()].map(f64::from)
        };
        for segment in path.data().segments() {
            match (segment, lines.last_mut()) {
                (PathSegment::MoveTo(start), _) => lines.push(vec![on_page(start)]),
                (PathSegment::LineTo(end), Some(line)) => line.push(on_page(end)),
                (PathSegment::QuadTo(a, b), Some(line)) => curve_to(line, &[a, b].map(on_page)),
                (PathSegment::CubicTo(a, b, c), Some(line)) => {
                    curve_to(line, &[a, b, c].map(on_page))
                }
                (PathSegment::Close, Some(line)) => line.push(line[0]),
                (_, None) => {}
            }
        }
        if lines.len() > MAX_STROKES {
            bail!(Unsupported, "it has over {MAX_STROKES} strokes; simplify the drawing");
        }
    }
    lines.retain(|line| line.as_flattened().iter().all(|c| c.is_finite()));
    Ok(lines)
}

fn collect_paths<'t>(group: &'t usvg::Group, paths: &mut Vec<&'t usvg::Path>) {
    for node in group.children() {
        match node {
            usvg::Node::Group(group) => collect_paths(group, paths),
            usvg::Node::Path(path) if path.is_visible() => paths.push(path),
            _ => {}
        }
    }
}

/// Extends a line by the Bézier curve with these further control points, by de Casteljau's rule.
fn curve_to(line: &mut Line, controls: &[[f64; 2]]) {
    let polygon = [&line[line.len() - 1..], controls].concat();
    for step in 1..=CURVE_POINTS {
        let t = f64::from(step) / f64::from(CURVE_POINTS);
        let mut points = polygon.clone();
        while points.len() > 1 {
            points = points.windows(2).map(|pair| between(pair[0], pair[1], t)).collect();
        }
        line.push(points[0]);
    }
}

/// The same lines in segments of one length. A segment counts as wholly at its nearest point, so
/// long ones would count for too much.
fn evenly_cut(lines: &[Line]) -> Vec<Line> {
    let pairs = lines.iter().flat_map(|line| line.windows(2));
    let total: f64 = pairs.map(|pair| distance(pair[0], pair[1])).sum();
    let step = STEP.max(total / SEGMENTS);
    let cut = |line: &Line| {
        let mut points = vec![line[0]];
        let mut to_next = step;
        for pair in line.windows(2) {
            let length = distance(pair[0], pair[1]);
            while to_next < length {
                points.push(between(pair[0], pair[1], to_next / length));
                to_next += step;
            }
            to_next -= length;
        }
        points.push(line[line.len() - 1]);
        points
    };
    lines.iter().map(cut).collect()
}

fn between(a: [f64; 2], b: [f64; 2], t: f64) -> [f64; 2] {
    [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis]))
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
