//! Techniques that shade one line at a time.

use std::sync::Arc;

use flowtex_field::{VectorField, check_range};
use flowtex_raster::{Error, Levels, Technique, TileRenderer, View, hash};
use flowtex_simd::Lanes;

use crate::engine::{Engine, Lines, Output, Settings, Shader, Texels, Tile};

/// The longest reach, in pixels. A tile's copy of the field grows with its square.
const MAX_REACH: usize = 4096;

/// Independent values are held within this many deviations of their mean.
const SUMMED_DEVIATIONS: f32 = 8.0;

/// Gives a value to each point of a streamline. The [crate's page](crate) has an example.
///
/// Lines are shaded in any order and on any thread, so a value must depend on its line alone.
pub trait LineShader: Send + Sync {
    /// How many points up or down its line the value of a point depends on, up to 4096. Lines are
    /// traced this far beyond the part that is drawn. The default is 0.
    fn reach(&self) -> usize {
        0
    }

    /// The expected mean and deviation of the values, from which contrast is set.
    fn levels(&self) -> Levels;

    /// Whether values depend on [`Line::seed`] or [`Line::random_bits`], and not only on where the
    /// line runs. The default is `false`.
    ///
    /// Neighbouring lines then have unrelated values, which interpolation would alias. So they are
    /// drawn as antialiased lines and added up, keeping the deviation of one, within 8 deviations
    /// and the bounds of the [`levels`](Self::levels).
    fn depends_on_seed(&self) -> bool {
        false
    }

    /// Writes a finite value for each of the line's points. `values` starts as zeros.
    fn shade(&self, line: &Line<'_>, values: &mut [f32]);
}

/// A piece of a streamline, as a [`LineShader`] sees it.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    points: &'a [[f64; 2]],
    seed: usize,
    random_bits: u32,
}

impl Line<'_> {
    /// The points, one pixel apart and running downstream. There is at least one.
    ///
    /// They are `[column, row]` positions in the view, whose first pixel spans 0 to 1. A line ends
    /// early at a gap, at the field's border and at a critical point.
    pub fn points(&self) -> &[[f64; 2]] {
        self.points
    }

    /// The index of the point from which the line was traced.
    pub fn seed(&self) -> usize {
        self.seed
    }

    /// Random bits that belong to this line, and are the same on every run.
    pub fn random_bits(&self) -> u32 {
        self.random_bits
    }
}

/// The [`Technique`] that draws with a [`LineShader`].
///
/// Unless values [depend on the seed](LineShader::depends_on_seed), a line passes within 0.44
/// pixels of the centre of every pixel that has data, and the pixel takes the interpolation between
/// the nearest on each side. Preparing a picture fails only if the
/// shader's reach is over 4096.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineTechnique<S>(S);

impl<S: LineShader + Clone> LineTechnique<S> {
    /// The technique of this shader, which is cloned for each picture.
    pub fn new(shader: S) -> Self {
        Self(shader)
    }
}

impl<S: LineShader + Clone> Technique for LineTechnique<S> {
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        check_range("reach", self.0.reach() as f64, 0.0, MAX_REACH as f64)?;
        let mut settings = Settings::standard();
        if self.0.depends_on_seed() {
            let levels = self.0.levels();
            let [low, high] = levels.span(SUMMED_DEVIATIONS);
            settings = Settings::independent((high - levels.mean()).max(levels.mean() - low));
        }
        Ok(Box::new(Engine::new(field, view, settings, LaneByLane(self.0.clone()))))
    }
}

/// Hands the lanes of a batch to a shader one at a time.
struct LaneByLane<S>(S);

#[derive(Default)]
struct Scratch {
    marks: Texels,
    samples: Vec<Lanes>,
    points: Vec<[f64; 2]>,
    values: Vec<f32>,
}

impl<S: LineShader> Shader for LaneByLane<S> {
    type Scratch = Scratch;

    fn reach(&self) -> usize {
        self.0.reach()
    }

    fn levels(&self) -> Levels {
        self.0.levels()
    }

    fn output(&self) -> Output {
        Output::Values
    }

    fn load(&self, tile: &Tile<'_>, scratch: &mut Scratch) {
        scratch.marks.load_marks(tile);
    }

    fn shade(&self, tile: &Tile<'_>, lines: &mut Lines, scratch: &mut Scratch, out: &mut [Lanes]) {
        let Scratch { marks, samples, points, values } = scratch;
        if tile.patch.has_obstacles() {
            marks.sample(tile, lines, samples);
        }
        let corner = tile.patch.tile().corner();
        let mean = self.levels().mean();
        for lane in 0..lines.len() {
            let rows = lines.sampled_rows(lane);
            points.clear();
            points.extend(rows.clone().map(|row| {
                let position = lines.position(row, lane);
                [0, 1].map(|axis| corner[axis] as f64 + f64::from(position[axis]))
            }));
            values.clear();
            values.resize(points.len(), 0.0);
            let random_bits = hash(lines.seed_key(tile, lane), 1);
            self.0.shade(&Line { points, seed: lines.center() - rows.start, random_bits }, values);
            for row in lines.drawn_rows(lane) {
                out[row - lines.drawn().start].0[lane] = values[row - rows.start] - mean;
            }
        }
    }
}
