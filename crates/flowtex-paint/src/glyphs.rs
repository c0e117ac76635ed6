//! Ellipses and arrows, with smooth edges.

use std::fmt::Write;

use flowtex_raster::View;
use tiny_skia::{FillRule, Path, PathBuilder, Pixmap, Stroke, Transform};

use crate::{Color, Error, Picture};

/// What a glyph looks like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// The ellipse itself.
    #[default]
    Ellipse,
    /// An arrow within the ellipse, pointing along its angle.
    Arrow,
}

flowtex_field::named!(Shape, "shape", { Ellipse => "ellipse", Arrow => "arrow" });

/// Antialiased ellipses and arrows to draw over a view, in the order that they were added. Needs
/// the `glyphs` feature.
///
/// ```
/// use flowtex_field::Window;
/// use flowtex_paint::{Color, Depth, Glyphs, Picture, Shape};
/// use flowtex_raster::View;
///
/// let view = View::fit(Window::new(-1.0, 1.0, -1.0, 1.0)?, 20)?;
/// let mut glyphs = Glyphs::new(&view);
/// glyphs.push(Shape::Ellipse, [0.0, 0.0], [0.9, 0.3], 0.0, Color::BLACK);
/// let mut picture = Picture::blank(&view, Depth::Eight, Color::WHITE)?;
/// glyphs.draw(&mut picture)?;
/// assert_eq!(picture.get(4, 10), Some([0.0, 0.0, 0.0, 1.0]));
/// assert_eq!(picture.get(10, 4), Some([1.0; 4]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Glyphs {
    view: View,
    outline: Color,
    /// Each shape's transform takes the unit circle to pixels from the top left.
    all: Vec<(Shape, Transform, Color)>,
}

const OUTLINE_WIDTH: f32 = 0.55;
/// Pixels are drawn a band at a time, which bounds the memory.
const BAND: usize = 1024;

impl Glyphs {
    /// No glyphs yet, with no outline.
    pub fn new(view: &View) -> Self {
        Self { view: *view, outline: Color::TRANSPARENT, all: Vec::new() }
    }

    /// Sets the colour of a thin line round each glyph.
    #[must_use]
    pub fn outline(self, outline: Color) -> Self {
        Self { outline, ..self }
    }

    /// Adds a glyph in data coordinates, with semi-axes along and across an angle in radians.
    pub fn push(
        &mut self,
        shape: Shape,
        center: [f64; 2],
        [along, across]: [f64; 2],
        angle: f64,
        color: Color,
    ) {
        let ([x, y], step, (sin, cos)) =
            (self.view.to_pixel(center).0, self.view.step(), angle.sin_cos());
        let (y, down) = if self.view.is_y_down() {
            (y, step[1])
        } else {
            (self.view.height() as f64 - y, -step[1])
        };
        let [a, b, c, d, e, f] = [
            along * cos / step[0],
            along * sin / down,
            -across * sin / step[0],
            across * cos / down,
            x,
            y,
        ]
        .map(|entry| entry as f32);
        self.all.push((shape, Transform::from_row(a, b, c, d, e, f), color));
    }

    /// Draws the glyphs over a picture of the view.
    ///
    /// # Errors
    ///
    /// [`Error::PictureSize`] if the picture has no columns, or too many to rasterise.
    pub fn draw(&self, picture: &mut Picture) -> Result<(), Error> {
        let (width, height) = (picture.width(), picture.height());
        let paint = |Color([r, g, b, a]): Color| {
            let mut paint = tiny_skia::Paint::default();
            paint.set_color_rgba8(r, g, b, a);
            paint
        };
        let (pen, ink) = (
            Stroke {
                width: OUTLINE_WIDTH,
                line_join: tiny_skia::LineJoin::Round,
                ..Stroke::default()
            },
            paint(self.outline),
        );
        for top in (0..height).step_by(BAND) {
            let rows = BAND.min(height - top);
            let mut band = Pixmap::new(width as u32, rows as u32).ok_or(Error::PictureSize {
                len: picture.bytes().len(),
                width,
                height,
            })?;
            let shift = Transform::from_translate(0.0, -(top as f32));
            let reaches = |t: &Transform| {
                (t.ty - (top + rows / 2) as f32).abs() < t.ky.hypot(t.sy) + (rows / 2 + 2) as f32
            };
            for &(shape, transform, color) in
                self.all.iter().filter(|(_, transform, _)| reaches(transform))
            {
                let Some(path) = path(shape, transform) else { continue };
                if self.outline != Color::TRANSPARENT {
                    band.stroke_path(
                        &path,
                        &ink,
                        &Stroke { width: 2.0 * pen.width, ..pen.clone() },
                        shift,
                        None,
                    );
                }
                band.fill_path(&path, &paint(color), FillRule::Winding, shift, None);
            }
            for (index, pixel) in
                band.pixels().iter().enumerate().filter(|(_, pixel)| pixel.alpha() > 0)
            {
                let color = pixel.demultiply();
                picture.cover(
                    index % width,
                    top + index / width,
                    Color([color.red(), color.green(), color.blue(), color.alpha()]).to_floats(),
                );
            }
        }
        Ok(())
    }

    /// Returns the glyphs as an SVG document. They lie over `background`, and over the picture at
    /// the URL `under` if there is one.
    pub fn svg(&self, background: Color, under: Option<&str>) -> String {
        let paint = |what: &str, Color([r, g, b, a]): Color| match a {
            255 => format!(r##"{what}="#{r:02x}{g:02x}{b:02x}""##),
            _ => format!(
                r##"{what}="#{r:02x}{g:02x}{b:02x}" {what}-opacity="{:.2}""##,
                f32::from(a) / 255.0
            ),
        };
        let (width, height) = (self.view.width(), self.view.height());
        let size = format!(r#"width="{width}" height="{height}""#);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\">\n"
        );
        let mut line = |line: String| writeln!(svg, "{line}").expect("a string takes any text");
        line(format!("<rect {size} {}/>", paint("fill", background)));
        if let Some(url) = under {
            line(format!(
                r#"<image {size} href="{}"/>"#,
                url.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;")
            ));
        }
        line(format!(
            r#"<g {} stroke-width="{}" stroke-linejoin="round" paint-order="stroke">"#,
            paint("stroke", self.outline),
            2.0 * OUTLINE_WIDTH
        ));
        for &(shape, t, color) in &self.all {
            let fill = paint("fill", color);
            if shape == Shape::Arrow {
                let points: Vec<String> =
                    arrow(t).iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
                line(format!(r#"<polygon points="{}" {fill}/>"#, points.join(" ")));
            } else {
                let shape = [
                    t.sx * t.sx + t.kx * t.kx,
                    t.sx * t.ky + t.kx * t.sy,
                    t.ky * t.ky + t.sy * t.sy,
                ];
                let eigen = flowtex_field::Eigen::of(shape.map(f64::from));
                let ([rx, ry], degrees) =
                    (eigen.values.map(|value| value.max(0.0).sqrt()), eigen.angle.to_degrees());
                line(format!(
                    r#"<ellipse rx="{rx:.2}" ry="{ry:.2}" transform="translate({:.2} {:.2}) rotate({degrees:.1})" {fill}/>"#,
                    t.tx, t.ty
                ));
            }
        }
        svg + "</g>\n</svg>\n"
    }
}

/// The head keeps its shape however long the shaft is.
fn arrow(transform: Transform) -> [tiny_skia::Point; 7] {
    let slenderness = transform.kx.hypot(transform.sy) / transform.sx.hypot(transform.ky);
    let neck = 1.0 - (1.7 * slenderness).min(1.05);
    let corners = [
        (1.0, 0.0),
        (neck, 0.8),
        (neck, 0.24),
        (-0.95, 0.24),
        (-0.95, -0.24),
        (neck, -0.24),
        (neck, -0.8),
    ];
    let mut points = corners.map(|(x, y)| tiny_skia::Point::from_xy(x, y));
    transform.map_points(&mut points);
    points
}

fn path(shape: Shape, transform: Transform) -> Option<Path> {
    if shape == Shape::Ellipse {
        return PathBuilder::from_circle(0.0, 0.0, 1.0)?.transform(transform);
    }
    let (mut path, [tip, rest @ ..]) = (PathBuilder::new(), arrow(transform));
    path.move_to(tip.x, tip.y);
    rest.iter().for_each(|point| path.line_to(point.x, point.y));
    path.close();
    path.finish()
}
