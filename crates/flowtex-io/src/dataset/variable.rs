use super::values::{Source, Values, checked_count};
use crate::error::{ErrorKind, Result, bail};
use flowtex_field::Real;
use ndarray::{Array, ArrayD};
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// One axis of a [`Variable`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub(crate) name: String,
    pub(crate) len: usize,
    /// False if the name only counts the axes, so that it says nothing about other arrays.
    pub(crate) is_named: bool,
}

impl Dimension {
    /// A dimension with `len` indices. Arrays that share its name share its coordinates.
    pub fn new(name: &str, len: usize) -> Self {
        Self { name: name.to_owned(), len, is_named: true }
    }

    /// Dimensions for an array that has only a shape.
    pub(crate) fn anonymous(shape: &[usize]) -> Vec<Self> {
        shape
            .iter()
            .enumerate()
            .map(|(i, &len)| Self { name: format!("dim{i}"), len, is_named: false })
            .collect()
    }

    /// The name; `dim0`, `dim1` and so on where the file gives none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of indices.
    pub fn size(&self) -> usize {
        self.len
    }
}

/// The value of an attribute of a [`Variable`] or a [`File`](crate::File).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Attribute {
    /// Text.
    Text(String),
    /// Whole numbers. CF gives a valid range of these in packed units.
    Integers(Vec<f64>),
    /// Floating-point numbers.
    Reals(Vec<f64>),
}

impl From<&str> for Attribute {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Attribute {
    fn from(number: f64) -> Self {
        Self::Reals(vec![number])
    }
}

impl From<Vec<f64>> for Attribute {
    fn from(numbers: Vec<f64>) -> Self {
        Self::Reals(numbers)
    }
}

impl Attribute {
    pub(crate) fn text(&self) -> &str {
        if let Self::Text(text) = self { text.trim_matches(['\0', ' ']) } else { "" }
    }

    pub(crate) fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Text(text) => text
                .split([' ', ','])
                .filter_map(|word| word.trim_end_matches('f').parse().ok())
                .collect(),
            Self::Integers(numbers) | Self::Reals(numbers) => numbers.clone(),
        }
    }
}

/// A named array of numbers.
#[derive(Clone)]
pub struct Variable {
    pub(crate) name: String,
    pub(crate) dimensions: Vec<Dimension>,
    /// Readers put what their format knows under the names of the CF conventions.
    pub(crate) attributes: BTreeMap<String, Attribute>,
    pub(crate) is_integer: bool,
    pub(crate) file: usize,
    pub(crate) source: Arc<dyn Source>,
}

impl Variable {
    pub(crate) fn new(
        name: &str,
        dimensions: Vec<Dimension>,
        source: impl Source + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            dimensions,
            attributes: BTreeMap::new(),
            is_integer: false,
            file: 0,
            source: Arc::new(source),
        }
    }

    /// A variable that holds an array of `f32` or `f64`, with a name for each of its dimensions.
    ///
    /// With no names at all, the array is bare, like one from a `.npy` file.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if there are some names, but not one for each dimension.
    pub fn from_array<T: Real, D: ndarray::Dimension>(
        name: &str,
        dimensions: &[&str],
        values: Array<T, D>,
    ) -> Result<Self, ErrorKind> {
        let shape = values.shape();
        let dimensions = match dimensions.len() {
            0 => Dimension::anonymous(shape),
            rank if rank == shape.len() => {
                dimensions.iter().zip(shape).map(|(name, &len)| Dimension::new(name, len)).collect()
            }
            _ => {
                bail!(Unsupported, "{name} has shape {shape:?}, but the dimensions {dimensions:?}")
            }
        };
        Ok(Self::new(name, dimensions, to_values(values.into_dyn())))
    }

    /// A variable whose values are fetched only when they are needed.
    ///
    /// `read` is given an index on some dimensions and `None` on the others. It returns that part,
    /// with just the other dimensions, still packed and with its fill values.
    pub fn lazy<T: Real>(
        name: &str,
        dimensions: Vec<Dimension>,
        read: impl Fn(&[Option<usize>]) -> Result<ArrayD<T>, ErrorKind> + Send + Sync + 'static,
    ) -> Self {
        let shape: Vec<usize> = dimensions.iter().map(Dimension::size).collect();
        let checked = move |indices: &[Option<usize>]| {
            let free = shape.iter().zip(indices).filter(|(_, index)| index.is_none());
            let wanted: Vec<usize> = free.map(|(&len, _)| len).collect();
            let part = read(indices)?;
            if part.shape() != wanted {
                bail!(Unsupported, "a reader gave the shape {:?} for {wanted:?}", part.shape());
            }
            Ok(to_values(part))
        };
        Self::new(name, dimensions, checked)
    }

    /// Adds an attribute, such as `units`, `standard_name`, `coordinates` or `_FillValue`.
    #[must_use]
    pub fn with_attribute(mut self, name: &str, value: impl Into<Attribute>) -> Self {
        self.attributes.insert(name.to_owned(), value.into());
        self
    }

    /// An attribute.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.get(name)
    }

    /// A variable of one dimension that is already in memory.
    pub(crate) fn list(name: &str, dimension: &str, values: Vec<f64>) -> Self {
        Self::new(name, vec![Dimension::new(dimension, values.len())], Values::from(values))
    }

    pub(crate) fn with_text(mut self, key: &str, text: &str) -> Self {
        self.attributes.insert(key.to_owned(), Attribute::Text(text.to_owned()));
        self
    }

    pub(crate) fn with_number(mut self, key: &str, number: Option<f64>) -> Self {
        self.attributes
            .extend(number.map(|number| (key.to_owned(), Attribute::Reals(vec![number]))));
        self
    }

    /// The name, after those of its groups and a slash.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The dimensions, slowest first.
    pub fn dimensions(&self) -> &[Dimension] {
        &self.dimensions
    }

    /// The length of each dimension.
    pub fn shape(&self) -> Vec<usize> {
        self.dimensions.iter().map(|dimension| dimension.len).collect()
    }

    /// The units; empty if they are not given.
    pub fn units(&self) -> &str {
        self.text("units")
    }

    /// Reads all values, unpacked and with NaN where they are missing.
    ///
    /// # Errors
    ///
    /// If the array is empty or too large, or its file is damaged or cannot be read.
    pub fn values(&self) -> Result<ArrayD<f64>, ErrorKind> {
        self.read(&vec![None; self.dimensions.len()]).map(Values::into_f64)
    }

    /// The number of values, or `usize::MAX` if the shape that a file states has more.
    pub(crate) fn count(&self) -> usize {
        self.dimensions.iter().map(Dimension::size).fold(1, usize::saturating_mul)
    }

    /// The name without its groups, in lower case.
    pub(crate) fn key(&self) -> String {
        self.name[self.group().len()..].to_lowercase()
    }

    /// The groups, up to and with the last slash.
    pub(crate) fn group(&self) -> &str {
        &self.name[..self.name.rfind('/').map_or(0, |slash| slash + 1)]
    }

    pub(crate) fn text(&self, key: &str) -> &str {
        self.attributes.get(key).map_or("", Attribute::text)
    }

    pub(crate) fn numbers(&self, key: &str) -> Vec<f64> {
        self.attributes.get(key).map(Attribute::numbers).unwrap_or_default()
    }

    pub(crate) fn number(&self, key: &str) -> Option<f64> {
        self.numbers(key).first().copied()
    }

    pub(crate) fn read(&self, indices: &[Option<usize>]) -> Result<Values> {
        let free = || self.dimensions.iter().zip(indices).filter(|(_, index)| index.is_none());
        checked_count(free().map(|(dimension, _)| dimension.len))?;
        if self.dimensions.iter().any(|dimension| dimension.len == 0) {
            bail!(Unsupported, "{} has shape {:?}, so it holds no values", self.name, self.shape());
        }
        let mut values = self.source.read(indices).map_err(|kind| match kind {
            ErrorKind::Damaged(cause) => ErrorKind::Damaged(format!("in {}, {cause}", self.name)),
            other => other,
        })?;
        self.unpack(&mut values);
        Ok(values)
    }

    /// Applies fill values, valid ranges and packing as the CF conventions define them.
    fn unpack(&self, values: &mut Values) {
        let is_single = matches!(values, Values::Single(_));
        let stored = |value: f64| if is_single { f64::from(value as f32) } else { value };
        let fills: Vec<f64> = ["_FillValue", "missing_value"]
            .iter()
            .flat_map(|key| self.numbers(key))
            .map(stored)
            .collect();
        let (scale, offset) =
            (self.number("scale_factor").unwrap_or(1.0), self.number("add_offset").unwrap_or(0.0));
        let range = self.numbers("valid_range");
        let min =
            range.first().copied().or(self.number("valid_min")).map_or(f64::NEG_INFINITY, stored);
        let max = range.get(1).copied().or(self.number("valid_max")).map_or(f64::INFINITY, stored);
        // Limits of the packed type are in packed units; real ones on integers are in the data's.
        let is_real = |key: &&str| matches!(self.attributes.get(*key), Some(Attribute::Reals(_)));
        let limits_unpacked =
            self.is_integer && ["valid_range", "valid_min", "valid_max"].iter().any(is_real);
        let span = self.number("_UnsignedSpan").unwrap_or(0.0);
        if fills.is_empty()
            && [scale, offset, span, min, max] == [1.0, 0.0, 0.0, f64::NEG_INFINITY, f64::INFINITY]
        {
            return;
        }
        let unsigned = |raw: f64| if raw < 0.0 { raw + span } else { raw };
        let max = if limits_unpacked { max } else { unsigned(max) };
        values.map(|raw| {
            let value = unsigned(raw) * scale + offset;
            let checked = if limits_unpacked { value } else { unsigned(raw) };
            if fills.contains(&raw) || checked < min || checked > max { f64::NAN } else { value }
        });
    }
}

/// Keeps the precision that an array has.
fn to_values<T: Real>(array: ArrayD<T>) -> Values {
    if size_of::<T>() == size_of::<f32>() {
        Values::Single(array.mapv_into_any(|value| value.into() as f32))
    } else {
        Values::Double(array.mapv_into_any(Into::into))
    }
}

impl fmt::Debug for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", self.name, self.shape())
    }
}
