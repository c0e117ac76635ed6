//! Stacks layers into variables with the dimensions `member`, `time` and `level`.

use std::collections::HashMap;
use std::sync::Arc;

use super::grid::Grid;
use super::layer::{Layer, Parameter, Surface};
use super::names::{ABOVE_GROUND, ISOBARIC};
use crate::calendar::{Calendar, INSTANT_UNITS};
use crate::dataset::{Dimension, Source, Values};
use crate::error::{Result, bail, list};
use crate::{ErrorKind, Variable};

/// The layers of one variable.
struct Stack {
    parameter: Parameter,
    /// The parameter's name, with its height if that is fixed.
    stem: String,
    statistic: String,
    /// The kind of level, unless the stem says it.
    surface: Option<Surface>,
    /// An index into the distinct grids.
    grid: usize,
    layers: Vec<Arc<Layer>>,
}

/// What tells the layers of a stack apart.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Member,
    Time,
    Level(Surface),
}

/// A dimension and the values along it.
struct Axis {
    kind: Kind,
    name: String,
    values: Vec<f64>,
}

/// The variables with their coordinates, and the number of layers that repeat another.
pub(super) fn variables(layers: &[Arc<Layer>]) -> (Vec<Variable>, usize) {
    let mut grids = Vec::new();
    let mut stacks = group(layers, &mut grids);
    // Those that come first get the plain names, of variables and of dimensions.
    stacks.sort_by_key(|stack| {
        (
            !stack.parameter.is_component(),
            stack.surface != Some(ISOBARIC),
            !stack.statistic.is_empty(),
        )
    });
    let mut taken = HashMap::new();
    let mut axes: Vec<Arc<Axis>> = Vec::new();
    let mut variables = Vec::new();
    let mut repeats = 0;
    for stack in &stacks {
        let name = stack.name(&mut taken);
        let own_axes =
            stack.kinds().filter_map(|kind| stack.axis(kind, &stacks, &mut axes)).collect();
        variables.push(stack.variable(&name, own_axes, &mut repeats));
    }
    variables.extend(axes.iter().map(|axis| axis.variable()));
    for (index, grid) in grids.iter().enumerate() {
        let names = grid.dimension_names().map(|name| numbered(name, index));
        variables.extend([0, 1].map(|which| grid.coordinate(which, &names[which])));
        variables.extend(grid.mapping_variable(&numbered("crs", index)));
    }
    (variables, repeats)
}

/// The first of a kind has the bare name.
fn numbered(name: &str, index: usize) -> String {
    if index == 0 { name.to_owned() } else { format!("{name}_{}", index + 1) }
}

fn group(layers: &[Arc<Layer>], grids: &mut Vec<Arc<Grid>>) -> Vec<Stack> {
    let mut stacks = Vec::new();
    let mut indices = HashMap::new();
    for layer in layers {
        let product = &layer.product;
        let parameter = product.parameter;
        let grid =
            grids.iter().rposition(|grid| Arc::ptr_eq(grid, &layer.grid) || *grid == layer.grid);
        let grid = grid.unwrap_or_else(|| {
            grids.push(layer.grid.clone());
            grids.len() - 1
        });
        let height = parameter.with_height().map(|(_, height)| height);
        let (stem, surface) =
            match height.or((product.surface == ABOVE_GROUND).then_some(product.level)) {
                Some(height) if parameter.is_component() => {
                    (format!("{}{height}", parameter.name()), None)
                }
                Some(height) if parameter.meaning().is_some() => {
                    (format!("{}{height}m", parameter.name()), None)
                }
                _ => (parameter.name(), Some(product.surface)),
            };
        let statistic = product.statistic.clone();
        let index =
            *indices.entry((stem.clone(), statistic.clone(), surface, grid)).or_insert_with(|| {
                stacks.push(Stack {
                    parameter,
                    stem,
                    statistic,
                    surface,
                    grid,
                    layers: Vec::new(),
                });
                stacks.len() - 1
            });
        stacks[index].layers.push(layer.clone());
    }
    stacks
}

impl Kind {
    fn of(self, layer: &Layer) -> f64 {
        match self {
            Self::Member => layer.product.member.unwrap_or(0.0),
            Self::Time => layer.product.time,
            Self::Level(_) => layer.product.level,
        }
    }

    /// Pressure falls, so that the first level is the lowest, as it is of heights.
    fn order(self, a: &f64, b: &f64) -> std::cmp::Ordering {
        if self == Self::Level(ISOBARIC) { b.total_cmp(a) } else { a.total_cmp(b) }
    }

    fn values<'s>(self, stacks: impl IntoIterator<Item = &'s Stack>) -> Vec<f64> {
        let mut values: Vec<f64> = stacks
            .into_iter()
            .flat_map(|stack| &stack.layers)
            .map(|layer| self.of(layer))
            .collect();
        values.sort_by(|a, b| self.order(a, b));
        values.dedup();
        values
    }
}

impl Stack {
    /// The stem if it is still free, and otherwise with what sets this stack apart.
    fn name(&self, taken: &mut HashMap<String, usize>) -> String {
        let mut name =
            [self.stem.as_str(), &self.statistic].join("_").trim_end_matches('_').to_owned();
        if let Some(surface) = self.surface.filter(|_| taken.contains_key(&name)) {
            name = format!("{name}_{}", surface.describe().0);
        }
        let count = taken.entry(name.clone()).or_default();
        *count += 1;
        numbered(&name, *count - 1)
    }

    fn kinds(&self) -> impl Iterator<Item = Kind> {
        let level = self.surface.filter(|surface| surface.describe().1.is_some()).map(Kind::Level);
        [Kind::Member, Kind::Time].into_iter().chain(level)
    }

    /// The dimension of one kind, which is shared with earlier stacks if theirs has all its values.
    fn axis(&self, kind: Kind, stacks: &[Stack], axes: &mut Vec<Arc<Axis>>) -> Option<Arc<Axis>> {
        let mut values = kind.values([self]);
        if kind == Kind::Member && values == [0.0] {
            return None;
        }
        let holds = |axis: &&Arc<Axis>| {
            axis.kind == kind && values.iter().all(|&value| axis.index(value).is_some())
        };
        if let Some(axis) = axes.iter().find(holds) {
            return Some(axis.clone());
        }
        // Components must share their dimensions, even where one of them lacks some layers.
        if self.parameter.is_component() {
            let is_fellow = |other: &&Stack| {
                other.parameter.is_component()
                    && other.surface == self.surface
                    && other.statistic == self.statistic
            };
            values = kind.values(stacks.iter().filter(is_fellow));
        }
        let has = |name: &str| axes.iter().any(|axis| axis.name == name);
        let stem = match kind {
            Kind::Member => "member".to_owned(),
            Kind::Time => "time".to_owned(),
            Kind::Level(surface) if has("level") => format!("level_{}", surface.describe().0),
            Kind::Level(_) => "level".to_owned(),
        };
        let earlier = axes.iter().filter(|axis| axis.name.starts_with(&stem)).count();
        axes.push(Arc::new(Axis { kind, name: numbered(&stem, earlier), values }));
        axes.last().cloned()
    }

    fn variable(&self, name: &str, axes: Vec<Arc<Axis>>, repeats: &mut usize) -> Variable {
        let mut layers: HashMap<Vec<usize>, Arc<Layer>> = HashMap::new();
        for layer in &self.layers {
            let place = axes.iter().filter_map(|axis| axis.index(axis.kind.of(layer))).collect();
            let held = layers.entry(place).or_insert_with(|| layer.clone());
            if layer.product.reference_time > held.product.reference_time {
                *held = layer.clone();
            }
        }
        *repeats += self.layers.len() - layers.len();
        let grid = &self.layers[0].grid;
        let mut dimensions: Vec<_> =
            axes.iter().map(|axis| Dimension::new(&axis.name, axis.values.len())).collect();
        let names = grid.dimension_names().map(|name| numbered(name, self.grid));
        dimensions.extend([0, 1].map(|which| Dimension::new(&names[which], grid.size[1 - which])));
        let meaning = self.parameter.meaning();
        let is_angle = meaning.is_some_and(|meaning| meaning.units == "degree");
        let source = Stacked { name: name.to_owned(), axes, layers, size: grid.size, is_angle };
        let mut variable = Variable::new(name, dimensions, source);
        if let Some(meaning) = meaning {
            variable = variable
                .with_text("standard_name", meaning.standard_name)
                .with_text("units", meaning.units);
        }
        // On plain longitude and latitude, the grid's axes are east and north.
        if grid.dimension_names()[0] == "latitude" {
            return variable;
        }
        let flag = f64::from(u8::from(grid.is_wind_along_grid));
        variable
            .with_text("grid_mapping", &numbered("crs", self.grid))
            .with_attribute("GRIB_uvRelativeToGrid", flag)
    }
}

impl Axis {
    fn index(&self, value: f64) -> Option<usize> {
        self.values.binary_search_by(|own| self.kind.order(own, &value)).ok()
    }

    fn variable(&self) -> Variable {
        let variable = Variable::list(&self.name, &self.name, self.values.clone());
        match self.kind {
            Kind::Member => variable.with_text("standard_name", "realization"),
            Kind::Time => {
                variable.with_text("standard_name", "time").with_text("units", INSTANT_UNITS)
            }
            Kind::Level(surface) => {
                let (name, units) = surface.describe();
                variable
                    .with_text("long_name", &name)
                    .with_text("units", units.unwrap_or(""))
                    .with_text("axis", "Z")
            }
        }
    }

    fn text(&self, index: usize) -> String {
        let value = self.values[index];
        let date = Calendar::Standard.format(value).filter(|_| self.kind == Kind::Time);
        date.unwrap_or_else(|| value.to_string())
    }
}

/// The values of a stack.
struct Stacked {
    name: String,
    axes: Vec<Arc<Axis>>,
    /// By their index on each axis.
    layers: HashMap<Vec<usize>, Arc<Layer>>,
    size: [usize; 2],
    is_angle: bool,
}

impl Stacked {
    fn plane(&self, layer: &Layer, indices: &[Option<usize>]) -> Result<Values> {
        let values = layer.values().map_err(|kind| match (kind, &layer.blob) {
            // The variable belongs to the first file, but this layer may be of any.
            (ErrorKind::Damaged(cause), crate::dataset::Blob::File(path, _)) => ErrorKind::Damaged(
                format!("at byte {} of {}, {cause}", layer.data.start, path.display()),
            ),
            (other, _) => other,
        })?;
        let plane = Values::Single(layer.grid.arrange(values, self.is_angle).into_dyn());
        if indices == [None, None] { Ok(plane) } else { plane.read(indices) }
    }

    fn lacks(&self, place: &[usize]) -> Result<Values> {
        // The culprit is the last axis along which the variable has some other layer.
        let others = |axis: usize| {
            let at = |index| [&place[..axis], &[index], &place[axis + 1..]].concat();
            let present = (0..self.axes[axis].values.len())
                .filter(|&index| self.layers.contains_key(&at(index)));
            present.map(|index| self.axes[axis].text(index)).collect::<Vec<_>>()
        };
        let axis = (0..place.len()).rfind(|&axis| !others(axis).is_empty()).unwrap_or(0);
        let (name, value) = (&self.axes[axis].name, self.axes[axis].text(place[axis]));
        bail!(
            Unsupported,
            "{} has no {name} {value}; choose from {}",
            self.name,
            list(others(axis))
        )
    }
}

impl Source for Stacked {
    fn read(&self, indices: &[Option<usize>]) -> Result<Values> {
        let (outer, inner) = indices.split_at(self.axes.len());
        if let Some(place) = outer.iter().copied().collect::<Option<Vec<usize>>>() {
            return self
                .layers
                .get(&place)
                .map_or_else(|| self.lacks(&place), |layer| self.plane(layer, inner));
        }
        let lengths =
            self.axes.iter().map(|axis| axis.values.len()).chain([self.size[1], self.size[0]]);
        let shape: Vec<usize> =
            lengths.zip(indices).filter(|(_, index)| index.is_none()).map(|(len, _)| len).collect();
        let mut all = ndarray::ArrayD::from_elem(shape, f64::NAN);
        for (place, layer) in &self.layers {
            if place.iter().zip(outer).all(|(own, index)| index.is_none_or(|index| index == *own)) {
                let free = place.iter().zip(outer).filter(|(_, index)| index.is_none());
                let mut part = free.fold(all.view_mut(), |view, (&own, _)| {
                    view.index_axis_move(ndarray::Axis(0), own)
                });
                part.assign(&self.plane(layer, inner)?.into_f64());
            }
        }
        Ok(Values::Double(all))
    }
}
