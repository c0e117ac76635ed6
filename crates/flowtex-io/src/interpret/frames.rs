//! Settles the frame that the values are measured in, and makes a basis of it.

use super::context::Context;
use super::placement::Placement;
use super::turns;
use crate::conventions::{Fact, Subject, cf, fits, nifti};
use crate::error::{Outcome, refuse};
use crate::interpretation::{
    Answer, Basis, Chart, Evidence, IDENTITY, Matrix, Question, Samples, Sky, Turn,
};
use crate::message::{Message, Setting, message};
use crate::selection::ComponentFrame as Frame;
use crate::vocabulary::{self, Role};

/// The degrees by which vectors may be turned without a warning.
const TOLERANCE: f64 = 2.0;

/// What is measured in a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measured {
    /// Those of a vector or of a tensor.
    Components,
    /// Angles on their own.
    Angles,
    /// Angles that go with a speed.
    Directions,
    /// Stokes parameters, whose angle runs from north through east if this is 1, or west if −1.
    Stokes(f64),
}

pub(super) struct Inquiry<'i, 'c, 'd> {
    pub context: &'i Context<'c, 'd>,
    pub subject: Subject<'i, 'd>,
    pub placement: &'i Placement<'d>,
    pub measured: Measured,
}

impl<'d> Inquiry<'_, '_, 'd> {
    /// The frame that the selection gives, or else the one that is `known`, or else the usual one.
    pub(super) fn settle(&self, known: Option<Fact<Frame>>) -> Outcome<(Frame, Basis<'d>)> {
        let record = self.context.record;
        let known = known.or_else(|| self.by_stored_angle());
        let frame = self.context.selection.frame.or(known.as_ref().map(|fact| fact.value));
        let frame = frame.unwrap_or_else(|| self.usual());
        let (basis, source) = self.basis(frame)?;
        let value = self.describe(frame);
        let is_notable = source.is_some() || basis.matrix != IDENTITY;
        let answer = match (self.context.selection.frame, known) {
            (Some(given), known) => {
                self.check(given, known)?;
                Answer::new(Question::Basis, Evidence::Given, value)
            }
            (None, Some(fact)) if fact.evidence == Evidence::Assumed => {
                let advice = message!("confirm or change that with ", Setting::Frame.with(frame));
                fact.answer(Question::Basis, value).advise(advice).as_warning()
            }
            (None, Some(fact)) if is_notable => fact.answer(Question::Basis, value).as_note(),
            (None, Some(fact)) => fact.answer(Question::Basis, value),
            (None, None) => {
                self.doubt(frame, Answer::new(Question::Basis, Evidence::Assumed, value))?
            }
        };
        record.add(match source.filter(|_| answer.advice().is_none()) {
            Some(source) => answer.advise(format!("they are turned by {source}").into()),
            None => answer,
        });
        Ok((frame, basis))
    }

    fn describe(&self, frame: Frame) -> String {
        match (self.measured, frame) {
            (Measured::Components, _) => format!("the components are {}", frame.in_words()),
            (Measured::Stokes(_), Frame::EastNorth) => {
                "the angles run from north, with x growing to the east".to_owned()
            }
            (_, Frame::EastNorth) => "the angles run anticlockwise from east".to_owned(),
            (_, Frame::Axes | Frame::Grid) => "the angles run from x towards y".to_owned(),
            _ => format!("the angles are {}", frame.in_words()),
        }
    }

    fn is_curved(&self) -> bool {
        matches!(self.placement.site.samples, Samples::Curvilinear(_))
    }

    /// A model stores the angle of its grid because its components need it.
    fn by_stored_angle(&self) -> Option<Fact<Frame>> {
        if !self.is_curved() || self.measured != Measured::Components {
            return None;
        }
        let (_, names) = turns::stored_angle(self.context, self.subject, self.placement)?;
        Some(Fact::inferred(Frame::Grid, format!("the file has {names}")))
    }

    fn usual(&self) -> Frame {
        let site = &self.placement.site;
        let is_map = site.chart == Chart::Geographic;
        match self.measured {
            Measured::Components if nifti::is_scan(self.subject.first) => Frame::Ras,
            Measured::Components | Measured::Stokes(_) if is_map => Frame::EastNorth,
            Measured::Stokes(_) => Frame::Sky,
            Measured::Directions if site.projection.is_some() => Frame::CompassTo,
            _ => Frame::Axes,
        }
    }

    /// Makes an answer that rests on nothing a warning, if another frame would change the picture.
    fn doubt(&self, frame: Frame, answer: Answer) -> Outcome<Answer> {
        let site = &self.placement.site;
        let settle = |frames: &[Frame]| {
            let options = frames.iter().map(|frame| Setting::Frame.with(frame));
            message!("settle it with ", Message::join(options, " or "))
        };
        let unsaid = answer.clone().because("the file does not say");
        Ok(match self.measured {
            Measured::Components if frame == Frame::Ras => unsaid
                .advise(settle(&[Frame::Ras, Frame::Lps, Frame::Voxel, Frame::Fsl]))
                .as_warning(),
            Measured::Components => {
                let degrees = turns::greatest(self.context, self.placement)?;
                let is_placed = site.chart == Chart::Geographic || !self.is_curved();
                if degrees <= TOLERANCE {
                    unsaid
                } else if is_placed {
                    let advice = message!(
                        "the grid is turned by up to {degrees:.0}°, so ",
                        settle(&[Frame::Grid, Frame::EastNorth])
                    );
                    unsaid.advise(advice).as_warning()
                } else {
                    // Solvers on curved Cartesian grids write Cartesian components, with few exceptions.
                    unsaid
                        .advise(message!(
                            "if they run along the grid, add ",
                            Setting::Frame.with(Frame::Grid)
                        ))
                        .as_note()
                }
            }
            Measured::Stokes(_) if fits::sky(self.subject.first).is_some() => {
                Answer::new(Question::Basis, Evidence::Stated, answer.value())
                    .because("the header has world coordinates")
            }
            Measured::Stokes(_) if frame == Frame::Sky && self.placement.sources[0].is_some() => {
                let advice = message!(
                    "x is taken to grow to the west; if it grows to the east, add ",
                    Setting::Frame.with(Frame::EastNorth),
                    ", and if not, ",
                    Setting::Frame.with(Frame::Sky)
                );
                unsaid.advise(advice).as_warning()
            }
            Measured::Stokes(_) if frame == Frame::Sky => {
                answer.because("north is usually up and east to the left").as_note()
            }
            Measured::Stokes(_) => unsaid,
            Measured::Angles if site.projection.is_none() => unsaid,
            Measured::Angles | Measured::Directions => unsaid
                .advise(settle(&[Frame::CompassFrom, Frame::CompassTo, Frame::Axes]))
                .as_warning(),
        })
    }

    /// Warns of a given frame that contradicts the file, and notes whether it had an effect.
    fn check(&self, given: Frame, known: Option<Fact<Frame>>) -> Outcome<()> {
        let is_turned = turns::greatest(self.context, self.placement)? > TOLERANCE;
        let is_map = self.placement.site.chart == Chart::Geographic;
        let plain = |frame: Frame| match frame {
            Frame::Grid if !is_turned || !self.is_curved() => Frame::Axes,
            Frame::EastNorth if !is_turned || is_map => Frame::Axes,
            frame => frame,
        };
        let of_scan =
            |frame: Frame| nifti::to_drawn_axes(self.subject.first, frame).unwrap_or(IDENTITY);
        let are_alike = |a: Frame, b: Frame| match nifti::is_scan(self.subject.first) {
            true => of_scan(a) == of_scan(b),
            false => plain(a) == plain(b),
        };
        let could_differ = self.is_curved()
            || is_turned
            || self.measured != Measured::Components
            || nifti::is_scan(self.subject.first);
        if could_differ || known.is_some() || plain(given) != Frame::Axes {
            self.context.uses(Setting::Frame);
        }
        if let Some(fact) =
            known.filter(|fact| fact.evidence != Evidence::Assumed && !are_alike(given, fact.value))
        {
            let answer =
                fact.answer(Question::Basis, format!("by the file, {}", self.describe(fact.value)));
            self.context
                .record
                .warn(answer.advise(message!(Setting::Frame.with(given), " overrides that")));
        }
        Ok(())
    }

    /// The basis of a frame, and what its turn is taken from if the user should know.
    fn basis(&self, frame: Frame) -> Outcome<(Basis<'d>, Option<String>)> {
        let Self { context, subject, placement, measured } = *self;
        let site = &placement.site;
        let is_components = measured == Measured::Components;
        // From north towards east, which is the second axis towards the first.
        let clockwise = |north: f64, east: f64| -> Matrix {
            [[0.0, east, 0.0], [north, 0.0, 0.0], IDENTITY[2]]
        };
        let from_north = match (measured, frame) {
            (Measured::Stokes(sign), Frame::Sky | Frame::EastNorth) => clockwise(1.0, sign),
            (_, Frame::Sky | Frame::CompassTo) => clockwise(1.0, 1.0),
            (_, Frame::CompassFrom) => clockwise(-1.0, -1.0),
            _ => IDENTITY,
        };
        let is_rotated_pole = site.chart == Chart::Cartesian
            && site.projection.as_ref().is_some_and(|p| p.is_angular());
        let as_stored =
            Basis { matrix: IDENTITY, turn: is_rotated_pole.then_some(Turn::Meridians) };
        let x_is_radius =
            placement.sources[0].is_some_and(|x| vocabulary::polar(&x.key()) == Some(Role::X));
        let refusal = |what: &str| refuse!(Conflict, Setting::Frame.with(frame), " is for {what}");
        let turned = |turn| Basis { matrix: IDENTITY, turn: Some(turn) };
        Ok(match frame {
            Frame::Axes => (as_stored, None),
            Frame::Grid => match turns::from_grid(context, subject, placement)? {
                Some((turn, source)) => (turned(turn), Some(source)),
                None => (as_stored, None),
            },
            Frame::Polar | Frame::Spherical if site.chart == Chart::Polar || x_is_radius => {
                (as_stored, None)
            }
            Frame::Polar | Frame::Spherical if site.chart == Chart::Geographic => {
                return refusal("Cartesian points");
            }
            Frame::Polar => (turned(Turn::Cylindrical), Some("each point's angle".to_owned())),
            Frame::Spherical => {
                let pole = if site.samples.is_level() { 1 } else { 2 };
                (turned(Turn::Spherical { pole }), Some("each point's angles".to_owned()))
            }
            Frame::Voxel | Frame::Fsl | Frame::Ras | Frame::Lps => {
                match nifti::to_drawn_axes(subject.first, frame) {
                    Some(matrix) => (Basis { matrix, turn: None }, None),
                    None => return refusal("NIfTI scans"),
                }
            }
            Frame::Sky | Frame::CompassFrom | Frame::CompassTo if is_components => {
                return refusal("angles, not components");
            }
            Frame::Sky if site.chart != Chart::Geographic && fits::sky(subject.first).is_none() => {
                let up = if site.y_down { -1.0 } else { 1.0 };
                let sky =
                    Sky { steps: [[-1.0, 0.0], [0.0, up]], reference: [0.0; 2], projection: None };
                (Basis { matrix: from_north, turn: Some(Turn::Sky(sky)) }, None)
            }
            Frame::EastNorth | Frame::Sky | Frame::CompassFrom | Frame::CompassTo => {
                let turn = turns::from_east_and_north(context, placement)?;
                let source = match turn {
                    Some(Turn::Projection(_)) => Some("the grid mapping".to_owned()),
                    Some(Turn::Graticule(_)) => Some("the longitudes and latitudes".to_owned()),
                    Some(_) => None,
                    None => {
                        self.warn_if_north_is_unknown();
                        None
                    }
                };
                (Basis { matrix: from_north, turn }, source)
            }
        })
    }

    /// On a projection that is not known, or in an upright slice of one, x need not point east.
    fn warn_if_north_is_unknown(&self) {
        let x = self.placement.sources[0].map_or("", |x| x.text("standard_name"));
        let is_projected = ["projection_x_coordinate", "grid_longitude"].contains(&x)
            || cf::grid_mapping(self.subject).is_some();
        if is_projected && self.placement.site.chart == Chart::Cartesian {
            let answer =
                Answer::new(Question::Basis, Evidence::Assumed, "x points east and y points north");
            let advice = message!(
                "name the longitudes and latitudes with ",
                Setting::Coordinates,
                ", or accept it with ",
                Setting::Frame.with(Frame::Axes)
            );
            self.context.record.warn(
                answer.because("the place of this plane on the globe is not known").advise(advice),
            );
        }
    }
}
