//! Colouring by a direction in space, as for the fibres of a brain.

use flowtex::paint::DirectionColors;

use crate::{Error, Finish, Input, Result};

impl Finish {
    /// Whether the colour is that of a direction in space. It is by default for the directions
    /// without a sign in a scan.
    pub(crate) fn is_rgb(&self, input: &Input) -> bool {
        match self.color.as_deref() {
            Some(name) => name == "rgb",
            None if self.brightness.is_some() => true,
            None => !self.shapes_color() && !input.field().is_signed() && is_scan(input),
        }
    }

    /// The colours of the directions in space, if those are what the picture is coloured by.
    pub(crate) fn direction_colors(
        &self,
        input: &Input,
    ) -> Result<Option<DirectionColors<'static>>> {
        if !self.is_rgb(input) {
            return match self.brightness {
                Some(_) => Err(Error::usage("`brightness` is for `color=rgb`")),
                None => Ok(None),
            };
        }
        if self.shapes_color() {
            return Err(Error::usage("`color=rgb` takes no colour map, scale or range"));
        }
        let Some((dataset, reading)) = input.dataset().zip(input.reading()) else {
            return Err(Error::usage("`color=rgb` needs a file of vectors or tensors"));
        };
        let colors = dataset.read_direction_colors(reading)?;
        let colors = if is_scan(input) { colors.labels(ANATOMY) } else { colors };
        let name = match self.brightness.as_deref() {
            Some("none") => {
                return Ok(Some(colors.brightness(flowtex::field::scalar_from_fn(|_, _| 1.0))));
            }
            Some(name) => name,
            None => {
                let Some(name) = dataset.scalars().find(|name| is_anisotropy(name)) else {
                    return Ok(Some(colors));
                };
                input.note(&[format!(
                    "{name} sets the brightness; `brightness` names another, or none"
                )]);
                name
            }
        };
        Ok(Some(colors.brightness(input.quantity(name)?.field)))
    }
}

/// The axes of a scanner.
const ANATOMY: [&str; 3] = ["left–right", "posterior–anterior", "inferior–superior"];

/// Whether the field is a slice of vectors or tensors from a scan.
fn is_scan(input: &Input) -> bool {
    let mut files = input.dataset().into_iter().flat_map(|dataset| dataset.files());
    let is_directed = input.reading().is_some_and(|reading| reading.has_direction_in_space());
    is_directed && files.any(|file| file.format() == "NIfTI")
}

/// Whether a name has the word FA in it, as `dti_FA` does.
fn is_anisotropy(name: &str) -> bool {
    name.split(|c: char| !c.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case("fa"))
}
