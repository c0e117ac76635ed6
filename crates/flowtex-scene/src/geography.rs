//! The place of a field on the globe, and the map that it is drawn as.

use std::sync::Arc;

use flowtex::field::{Domain, Unsteady};
use flowtex::geo::{Map, MapKind, Projection};
use flowtex::paint::Basemap;
use flowtex::prelude::*;

use crate::{Error, Finish, Frame, Input, Result};

/// The map of an [`Input`].
#[derive(Clone)]
pub(crate) struct Geography {
    pub map: Map,
    /// The field in its own coordinates.
    pub data: Arc<dyn VectorField>,
    /// Whether windows and labels are in longitude and latitude, which the map's x and y are not.
    pub is_projected: bool,
}

impl Frame {
    /// The input as it is drawn: in the chosen projection, or in the one that suits it.
    ///
    /// # Errors
    ///
    /// If there is a projection or a centre, but the field has no place on a globe or is out of sight.
    pub fn place(&self, input: &Input) -> Result<Input> {
        let input = input.unprojected();
        let Some(source) = input.projection() else {
            return match (&self.projection, self.center) {
                (Some(_), _) => Err(no_place(&input, "projection")),
                (_, Some(_)) => Err(no_place(&input, "center")),
                _ => Ok(input),
            };
        };
        let domain = input.field().domain();
        // Bare arrays are laid over axes of the caller's, and a window is a box on the plain map.
        let is_free = source.is_sky() || (self.window.is_none() && input.reading().is_some());
        let usual =
            Map::usual_kind(&source, &domain).filter(|_| is_free && self.projection.is_none());
        if usual.is_some() && !source.is_sky() {
            let note = "the grid lies round a pole, so the view is polar; `projection=lonlat` draws it flat";
            input.note(&[note.to_owned()]);
        }
        let chosen = self.projection.clone().or(usual);
        let own = if source.is_geographic() { MapKind::LonLat } else { MapKind::Native };
        let kind = chosen.as_ref().unwrap_or(&own);
        let has_own_center = matches!(kind, MapKind::LonLat | MapKind::Native | MapKind::Proj(_));
        let center = self.center.or(self.window.filter(|_| !has_own_center).map(middle));
        let mut map = Map::new(&source, &domain, kind, center)?;
        if let Some(flowtex::field::Cells::Mesh(_)) = input.field().cells() {
            let field = input.field();
            map = map.fitted(|position| field.at(position)[0].is_finite());
        }
        let is_projected =
            chosen.is_some() && (source.is_sky() || !map.projection().is_geographic());
        Ok(input.on_map(Geography { map, data: input.field(), is_projected }))
    }

    /// The window of the map, widened to the shape of an exact size so that the scales stay equal.
    pub(crate) fn map_window(&self, input: &Input) -> Result<Option<Window>> {
        let Some(window) = self.window.map(|window| input.window_of(window)).transpose()? else {
            return Ok(None);
        };
        if !input.is_projected() {
            return Ok(Some(window));
        }
        Ok(Some(Framing::new().size(self.size).view(&Domain::new(window))?.window()))
    }
}

/// The middle of a box of longitude and latitude, which is the pole if the box circles one.
fn middle(region: Window) -> [f64; 2] {
    let [longitude, latitude] = region.center();
    let band = Domain::new(region).periodic([region.size()[0] >= 360.0, false]);
    let is_polar = Map::usual_kind(&Projection::geographic(), &band).is_some();
    [
        longitude % 360.0,
        if is_polar { 90_f64.copysign(latitude) } else { latitude.clamp(-90.0, 90.0) },
    ]
}

fn no_place(input: &Input, setting: &str) -> Error {
    let files = input.dataset().into_iter().flat_map(|dataset| dataset.files());
    let file = files.map(|file| format!("{}: ", file.path().display())).next().unwrap_or_default();
    let cure = if file.is_empty() {
        ""
    } else {
        ", or add `geographic` if x and y are longitude and latitude"
    };
    Error::Input(format!(
        "{file}{} has no place on a globe, since it has neither longitudes and latitudes nor a known projection; leave out `{setting}`{cure}",
        input.name()
    ))
}

impl Input {
    /// The reference system of the field's own x and y, if they are a place on the Earth or the sky.
    pub fn projection(&self) -> Option<Projection> {
        let stated = self.reading().and_then(|reading| reading.projection().cloned());
        stated.or_else(|| {
            self.unprojected().field().domain().is_geographic().then(Projection::geographic)
        })
    }

    /// The map that the field is drawn as, once [`Frame::place`] has found that it has one.
    pub fn map(&self) -> Option<&Map> {
        self.geography.as_ref().map(|geography| &geography.map)
    }

    /// Whether windows and labels are in longitude and latitude, which the field's x and y are not.
    pub fn is_projected(&self) -> bool {
        self.geography.as_ref().is_some_and(|geography| geography.is_projected)
    }

    /// The level and the date of a map, as far as they are known.
    pub(crate) fn caption(&self) -> String {
        let Some(reading) = self.reading().filter(|_| self.map().is_some()) else {
            return String::new();
        };
        let time = self.time.as_deref().or(reading.interpretation().time()).map(|time| match time
            .split_once('T')
        {
            Some((date, clock)) if date.contains('-') => format!("{date} {clock} UTC"),
            _ => time.to_owned(),
        });
        let level = reading.interpretation().level().map(str::to_owned);
        level.into_iter().chain(time).collect::<Vec<_>>().join(", ")
    }

    /// The part of the field that a window of the user's stands for.
    pub(crate) fn window_of(&self, window: Window) -> Result<Window> {
        match self.map().filter(|_| self.is_projected()) {
            Some(map) => Ok(map.window_of(window)?),
            None => Ok(window),
        }
    }

    /// A scalar of the data as one of the picture.
    pub(crate) fn project_scalar(&self, scalar: Arc<dyn ScalarField>) -> Arc<dyn ScalarField> {
        match self.map().filter(|map| !map.is_native()) {
            Some(map) => Arc::new(map.project(scalar)),
            None => scalar,
        }
    }

    /// A flow of the data as one of the picture.
    pub(crate) fn project_flow(&self, flow: Arc<dyn Unsteady>) -> Arc<dyn Unsteady> {
        match self.map().filter(|map| !map.is_native()) {
            Some(map) => Arc::new(map.project(flow)),
            None => flow,
        }
    }
}

impl Finish {
    /// The lines over a map, or `None` for a field that is no map.
    ///
    /// # Errors
    ///
    /// If lines are asked for that the field cannot have.
    pub fn basemap(&self, input: &Input) -> Result<Option<Basemap>> {
        let Some(map) = input.map() else {
            return match (self.coastlines, self.graticule) {
                (true, _) => Err(no_place(input, "coastlines")),
                (_, true) => Err(no_place(input, "graticule")),
                _ => Ok(None),
            };
        };
        if self.coastlines && map.is_sky() {
            return Err(Error::Input(format!(
                "{} is a map of the sky; leave out `coastlines`",
                input.name()
            )));
        }
        // On a projection, the legend's labels mean little without their lines.
        let has_graticule =
            self.graticule || (self.legend && input.is_projected() && !self.no_graticule);
        let has_coastlines =
            self.coastlines || (self.legend && !map.is_sky() && !self.no_coastlines);
        Ok(Some(Basemap::new(map).coastlines(has_coastlines).graticule(has_graticule)))
    }
}
