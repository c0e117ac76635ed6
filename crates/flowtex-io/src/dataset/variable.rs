use super::{Source, Values, checked_count};
use crate::ErrorKind;
use crate::error::{Result, bail};
use ndarray::ArrayD;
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
    pub(crate) fn new(name: &str, len: usize) -> Self {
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Attribute {
    Text(String),
    Integers(Vec<f64>),
    Reals(Vec<f64>),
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
    pub fn values(&self) -> Result<ArrayD<f64>, ErrorKind> {
        self.read(&vec![None; self.dimensions.len()]).map(Values::into_f64)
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

impl fmt::Debug for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", self.name, self.shape())
    }
}
