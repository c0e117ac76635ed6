use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use flowtex::field::{Derivative, Lattice};
use flowtex::io::Reading;
use flowtex::paint::Scale;
use flowtex::prelude::*;
use flowtex::raster::Area;

use crate::findings::add_once;
use crate::geography::Geography;
use crate::{Error, Findings, Result};

/// A field, and whatever else its files can give.
#[derive(Clone)]
pub struct Input {
    field: Arc<dyn VectorField>,
    name: String,
    window: Option<Window>,
    /// The scale that suits the speeds.
    pub(crate) scale: Scale,
    files: Option<(Arc<Dataset>, Reading)>,
    pub(crate) geography: Option<Geography>,
    /// The time in a film, which takes the place of the one that was read.
    pub(crate) time: Option<String>,
    findings: Arc<Mutex<Findings>>,
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .field("window", &self.window)
            .finish_non_exhaustive()
    }
}

/// A scalar with a name.
#[derive(Clone)]
#[non_exhaustive]
pub struct Quantity {
    /// Its values.
    pub field: Arc<dyn ScalarField>,
    /// Its name.
    pub name: String,
    /// Its units, which may be empty.
    pub units: String,
}

impl std::fmt::Debug for Quantity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Quantity")
            .field("name", &self.name)
            .field("units", &self.units)
            .finish_non_exhaustive()
    }
}

impl Input {
    /// A field that came from no file.
    pub fn new(field: Arc<dyn VectorField>, name: &str) -> Self {
        Self {
            field,
            name: name.to_owned(),
            window: None,
            scale: Scale::Linear,
            files: None,
            geography: None,
            time: None,
            findings: Arc::default(),
        }
    }

    /// Sets what counts as the whole of a field that fills the plane.
    pub fn within(self, window: Window) -> Self {
        Self { window: Some(window), ..self }
    }

    /// The field that `selection` picks from a dataset.
    pub fn read(dataset: Arc<Dataset>, selection: &Selection) -> Result<Self> {
        let reading = dataset.read(selection)?;
        Ok(Self::of(dataset, reading))
    }

    pub(crate) fn of(dataset: Arc<Dataset>, reading: Reading) -> Self {
        let input = Self::new(reading.field(), reading.names());
        input.findings_mut().add(reading.interpretation());
        Self { files: Some((dataset, reading)), ..input }
    }

    /// The same with another field of the data, on the same map.
    pub(crate) fn with_field(&self, field: Arc<dyn VectorField>) -> Self {
        match self.geography.clone() {
            Some(geography) => self.on_map(Geography { data: field, ..geography }),
            None => Self { field, ..self.clone() },
        }
    }

    pub(crate) fn on_map(&self, geography: Geography) -> Self {
        let data = geography.data.clone();
        let is_unchanged = geography.map.is_native() && geography.map.domain() == data.domain();
        let field = if is_unchanged { data } else { Arc::new(geography.map.project(data)) };
        Self { field, geography: Some(geography), ..self.clone() }
    }

    /// The same in the field's own coordinates.
    pub fn unprojected(&self) -> Self {
        let field = self.geography.as_ref().map_or(&self.field, |geography| &geography.data);
        Self { field: field.clone(), geography: None, ..self.clone() }
    }

    /// Refuses a view of nothing but gaps, which `option` would change.
    pub(crate) fn check_values(&self, view: &View, option: &str) -> Result<()> {
        let has_value = |lattice: Lattice| {
            let mut found = false;
            self.field.sample(&lattice, &mut |_, u, _| found |= u.iter().any(|u| u.is_finite()));
            found
        };
        let (name, window) = (&self.name, view.window());
        // One pixel nearly always settles it, and spares the survey.
        let middle = Area::new(view.area().size().map(|side| side as i64 / 2), [1, 1]);
        if has_value(view.lattice(middle)) || has_value(view.survey()) {
            Ok(())
        } else {
            Err(Error::Input(format!(
                "{name} has no value in the window {window}; choose another with {option}"
            )))
        }
    }

    /// The field.
    pub fn field(&self) -> Arc<dyn VectorField> {
        self.field.clone()
    }

    /// The variables, the formula or the example.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole of the field.
    pub fn window(&self) -> Option<Window> {
        self.field.domain().bounds().or(self.window)
    }

    /// The files, if there are any.
    pub fn dataset(&self) -> Option<&Arc<Dataset>> {
        self.files.as_ref().map(|(dataset, _)| dataset)
    }

    /// How the files were read, if there are any.
    pub fn reading(&self) -> Option<&Reading> {
        self.files.as_ref().map(|(_, reading)| reading)
    }

    /// The tensors, if the field is one of their eigenvectors.
    pub fn tensors(&self) -> Option<flowtex::field::TensorField<'static>> {
        let tensors = self.reading()?.tensors()?;
        Some(self.map().map(|map| map.project_tensors(&tensors)).unwrap_or(tensors))
    }

    /// The time taken to make a field of the arrays.
    pub fn preparation(&self) -> Duration {
        self.reading().map(Reading::preparation).unwrap_or_default()
    }

    /// The notes and the warnings so far.
    pub fn findings(&self) -> Findings {
        self.findings_mut().clone()
    }

    pub(crate) fn note(&self, new: &[String]) {
        new.iter().for_each(|note| add_once(&mut self.findings_mut().notes, note.clone()));
    }

    /// What has been decided so far without doubt.
    pub fn notes(&self) -> Vec<String> {
        self.findings().notes
    }

    /// What has been assumed so far that may make the picture wrong.
    pub fn warnings(&self) -> Vec<String> {
        self.findings().warnings
    }

    pub(crate) fn findings_mut(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `speed`, `vorticity`, `divergence`, a tensor's `anisotropy` or `sign`, or a variable of the files.
    pub fn quantity(&self, name: &str) -> Result<Quantity> {
        let quantity = self.unprojected().quantity_of_data(name)?;
        Ok(Quantity { field: self.project_scalar(quantity.field), ..quantity })
    }

    fn quantity_of_data(&self, name: &str) -> Result<Quantity> {
        if let (Some(tensors), "anisotropy" | "sign") = (self.tensors(), name) {
            let is_sign = name == "sign";
            let field = Arc::new(
                tensors
                    .scalar(move |eigen| if is_sign { eigen.sign() } else { eigen.anisotropy() }),
            );
            return Ok(Quantity { field, name: name.to_owned(), units: String::new() });
        }
        match &self.files {
            _ if self.is_derivative(name) => self.derivative(name),
            _ if name == "speed" => Ok(Quantity {
                field: Arc::new(Speed::of(self.field())),
                name: if self.field.is_signed() { "speed" } else { "magnitude" }.to_owned(),
                units: self.reading().map_or("", Reading::units).to_owned(),
            }),
            Some((dataset, reading)) => {
                let scalar = dataset.read_scalar(name, reading)?;
                self.findings_mut().add(scalar.interpretation());
                let (name, units) = (scalar.name().to_owned(), scalar.units().to_owned());
                Ok(Quantity { field: scalar.field(), name, units })
            }
            None => Err(Error::Usage(format!(
                "there is no variable {name:?}, since the field comes from no file; use speed, vorticity or divergence"
            ))),
        }
    }

    /// Whether a name stands for a derivative of the field. A variable of that name comes first.
    pub(crate) fn is_derivative(&self, name: &str) -> bool {
        let mut variables = self.dataset().into_iter().flat_map(|dataset| dataset.variables());
        ["vorticity", "divergence"].contains(&name)
            && !variables.any(|variable| variable.name().eq_ignore_ascii_case(name))
    }

    fn derivative(&self, name: &str) -> Result<Quantity> {
        let field = match name {
            "vorticity" => Derivative::vorticity(self.field())?,
            _ => Derivative::divergence(self.field())?,
        };
        // Only on the globe is the unit of length known.
        let units = match self.reading().map_or("", Reading::units) {
            units if units.is_empty() || !self.field.domain().is_geographic() => String::new(),
            "m/s" | "m s-1" | "m s**-1" | "m s^-1" => "1/s".to_owned(),
            units => format!("{units} per m"),
        };
        Ok(Quantity { field: Arc::new(field), name: name.to_owned(), units })
    }
}
