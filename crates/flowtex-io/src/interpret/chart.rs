//! What coordinates mean: their units, their direction, and their place on the globe.

use flowtex_geo::Projection;

use super::context::Context;
use super::placement::{Goal, Request};
use crate::conventions::coordinates::{are_celestial, geographic_role, grows_down};
use crate::conventions::{self, Fact, cf};
use crate::dataset::Variable;
use crate::error::{Outcome, refuse};
use crate::interpretation::{Answer, Chart, Evidence, Question, Samples, Section, Site, extent};
use crate::message::{Setting, message};
use crate::selection::AngleUnit;
use crate::units;
use crate::vocabulary::{self, Role};

/// The variables that x, y and z come from.
pub(super) type Sources<'d> = [Option<&'d Variable>; 3];

/// Whether x and y are Cartesian, polar, or longitude and latitude.
pub(super) fn of<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    sources: Sources<'d>,
) -> Outcome<Chart> {
    let selection = context.selection;
    let [Some(x), Some(y), _] = sources else {
        if selection.polar {
            refuse!(
                Unstated,
                Setting::Polar,
                " needs coordinates: the radii as x or r, and the angles as y or theta"
            );
        } else if selection.geographic {
            refuse!(
                Unstated,
                Setting::Geographic,
                " needs coordinates; name them with ",
                Setting::Coordinates
            );
        }
        return Ok(Chart::Cartesian);
    };
    let names = match sources[2]
        .filter(|_| geographic_role(x).is_none() && !selection.polar && !selection.geographic)
    {
        Some(z) => format!("{}, {} and {}", x.name, y.name, z.name),
        None => format!("{} and {}", x.name, y.name),
    };
    let place = |evidence, what: &str| {
        Answer::new(Question::Place, evidence, format!("{names} are {what}"))
    };
    if selection.polar {
        context.uses(Setting::Polar);
        context.record.add(place(Evidence::Given, "a radius and an angle"));
        return Ok(Chart::Polar);
    } else if [x, y].iter().all(|variable| vocabulary::polar(&variable.key()).is_some()) {
        refuse!(Unstated, "the coordinates are a radius and an angle; add ", Setting::Polar);
    }
    let stated = stated_map(context, request, [x, y]);
    let is_map = selection.geographic.then(|| Fact::given(true)).or(stated.clone());
    if selection.geographic {
        context.uses(Setting::Geographic);
        if let Some(fact) = stated.filter(|fact| !fact.value) {
            let answer = place(Evidence::Given, "taken as longitude and latitude");
            let reason = fact.reason;
            context
                .record
                .warn(answer.advise(message!("but {reason}, so check ", Setting::Geographic)));
        }
    }
    match is_map {
        Some(fact) if fact.value => {
            context.record.add(place(fact.evidence, "longitude and latitude").because(fact.reason));
            return Ok(Chart::Geographic);
        }
        Some(fact) => {
            context.record.add(place(fact.evidence, "Cartesian axes").because(fact.reason))
        }
        None if [x, y].iter().all(|variable| units::degrees_in(variable.units()).is_some()) => {
            let answer = place(Evidence::Assumed, "Cartesian axes, though they are in degrees");
            context.record.warn(
                answer.advise(message!(
                    "if they are longitude and latitude, add ",
                    Setting::Geographic
                )),
            );
        }
        None if !x.text("axis").is_empty() => {
            context.record.add(place(Evidence::Stated, "Cartesian axes"))
        }
        None => context
            .record
            .add(place(Evidence::Inferred, "Cartesian axes").because("of their names")),
    }
    Ok(Chart::Cartesian)
}

/// Whether the file says that two coordinates are the true longitude and latitude, or that they are not.
pub(super) fn stated_map<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    [x, y]: [&Variable; 2],
) -> Option<Fact<bool>> {
    let mapping = cf::grid_mapping(context.subject(request.template.variable, None));
    let kind = mapping.map_or("", |mapping| mapping.text("grid_mapping_name"));
    let by_mapping = || format!("the grid mapping is {kind}");
    let is_rotated = x.text("standard_name") == "grid_longitude"
        || x.key() == "rlon"
        || kind.starts_with("rotated") && x.dimensions.len() == 1 && x.dimensions != y.dimensions;
    if is_rotated {
        Some(Fact::stated(false, "they are measured about a rotated pole"))
    } else if [x, y].map(geographic_role) == [Some(Role::X), Some(Role::Y)] {
        Some(match x.units().is_empty() && x.text("standard_name").is_empty() {
            true => Fact::inferred(true, "of their names"),
            false => Fact::stated(true, "their attributes say so"),
        })
    } else if are_celestial([x, y]) {
        Some(Fact::inferred(true, "their names are those of coordinates on the sky"))
    } else if units::ratio(x.units(), "m").is_some() {
        Some(Fact::stated(false, format!("they are in {}", x.units())))
    } else {
        (!kind.is_empty()).then(|| Fact::stated(kind == "latitude_longitude", by_mapping()))
    }
}

/// Brings longitudes and latitudes to degrees and polar angles to radians. A place that no globe
/// has, such as −999, becomes NaN.
pub(super) fn normalize(
    context: &Context<'_, '_>,
    chart: Chart,
    sources: Sources<'_>,
    [x, y]: [&mut [f64]; 2],
) {
    let Some(source) = sources[1] else { return };
    let stated = || stated_degrees(context, source);
    let radian = 1_f64.to_degrees();
    match chart {
        Chart::Cartesian => {}
        Chart::Polar => {
            let scale = stated().map_or(1.0, |degrees| degrees / radian);
            y.iter_mut().for_each(|angle| *angle *= scale);
        }
        Chart::Geographic => {
            let degrees = stated().unwrap_or_else(|| {
                let [[west, east], [south, north]] = [&*x, &*y].map(|c| extent(c.iter().copied()));
                let spans_globe = (6.0..=6.3).contains(&(east - west))
                    && -1.58 < south
                    && south < -1.0
                    && 1.0 < north
                    && north < 1.58;
                if !spans_globe {
                    return 1.0;
                }
                let answer = Answer::new(
                    Question::Place,
                    Evidence::Assumed,
                    "longitude and latitude are in radians",
                );
                let advice = message!("say which they are with ", Setting::AngleUnit);
                context
                    .record
                    .warn(answer.because("they have no units and span 2π by π").advise(advice));
                radian
            });
            for value in x.iter_mut().chain(y) {
                *value =
                    Some(*value * degrees).filter(|value| value.abs() <= 720.0).unwrap_or(f64::NAN);
            }
        }
    }
}

/// The degrees in one unit of a variable of angles, as the selection or the file says.
pub(super) fn stated_degrees(context: &Context<'_, '_>, variable: &Variable) -> Option<f64> {
    let stated = units::degrees_in(variable.units());
    let Some(unit) = context.selection.angle_unit.filter(|_| stated.is_none()) else {
        return stated;
    };
    context.uses(Setting::AngleUnit);
    Some(if unit == AngleUnit::Degrees { 1.0 } else { 1_f64.to_degrees() })
}

/// Completes a site, and gives the labels of the picture's axes.
pub(super) fn site<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    mut samples: Samples<'d>,
    (chart, section, sources): (Chart, Section, Sources<'d>),
) -> Outcome<(Site<'d>, [String; 2])> {
    let shown = match request.goal {
        Goal::Picture => section.plane.others().to_vec(),
        Goal::Space => vec![0, 1, 2],
    };
    let mut units = sources.map(|source| source.map_or("", Variable::units));
    if chart == Chart::Cartesian {
        for &axis in &shown[1..] {
            units[axis] = equalize(context, &mut samples, sources, [shown[0], axis]);
        }
    }
    let is_depth = sources[2].is_some_and(grows_down);
    if is_depth && request.goal == Goal::Space {
        scale(&mut samples, 2, -1.0);
        let answer =
            Answer::new(Question::Place, Evidence::Stated, "z is the negative of the file's");
        context.record.note(answer.because("that grows downwards"));
    }
    let label = |axis: usize| {
        let plain = ["x", "y", "z"][axis];
        let Some(source) = sources[axis].filter(|_| chart != Chart::Polar) else {
            return plain.to_owned();
        };
        let name = source.name[source.group().len()..].trim_end_matches("_cell");
        let name = if section.is_tilted() { format!("{name}′") } else { name.to_owned() };
        match (chart, units[axis]) {
            (Chart::Geographic, _) => ["longitude", "latitude", plain][axis].to_owned(),
            (_, "") => name,
            (_, units) => format!("{name} ({units})"),
        }
    };
    let is_on_sky = sources[0].zip(sources[1]).is_some_and(|(x, y)| are_celestial([x, y]))
        || conventions::fits::is_healpix(request.template.variable);
    let projection = match chart {
        Chart::Geographic if is_on_sky => Some(Projection::sky()),
        Chart::Geographic => Some(Projection::geographic()),
        Chart::Cartesian if shown[..2] == [0, 1] => projection(context, request, units[0]),
        _ => None,
    };
    let y_down = y_down(context, request, is_depth && shown[1] == 2)?;
    let site =
        Site { samples, chart, section, y_down, periodic: context.selection.periodic, projection };
    Ok((site, section.plane.others().map(label)))
}

/// Converts one axis to the units of another, so that slopes are true. Returns its units.
fn equalize<'d>(
    context: &Context<'_, 'd>,
    samples: &mut Samples<'_>,
    sources: Sources<'d>,
    [first, axis]: [usize; 2],
) -> &'d str {
    let (Some(model), Some(source)) = (sources[first], sources[axis]) else {
        return sources[axis].map_or("", Variable::units);
    };
    let (name, from, to) = (&source.name, source.units(), model.units());
    if let Some(ratio) = units::ratio(from, to).filter(|&ratio| ratio != 1.0) {
        scale(samples, axis, ratio);
        let answer = Answer::new(
            Question::Place,
            Evidence::Stated,
            format!("{name} is converted from {from} to {to}"),
        );
        context.record.note(answer.because(format!("{} is in {to}", model.name)));
        return to;
    }
    if units::are_incompatible(from, to) {
        let value = format!(
            "one {from} of {name} is drawn as long as one {to} of {}, so slopes are not true",
            model.name
        );
        let advice = message!("name coordinates of one kind with ", Setting::Coordinates);
        context.record.warn(Answer::new(Question::Place, Evidence::Assumed, value).advise(advice));
    }
    from
}

/// Scales an axis other than the picture's first.
fn scale(samples: &mut Samples<'_>, axis: usize, factor: f64) {
    let scale = |coordinate: &mut f64| *coordinate *= factor;
    match samples {
        Samples::Lattice(lines) => {
            let lines = lines.iter_mut().filter(|line| line.axis == axis);
            lines.flat_map(|line| &mut line.coordinates).for_each(scale);
        }
        Samples::Curvilinear(curves) => curves.xy[axis.min(1)].iter_mut().for_each(scale),
        Samples::Points(cloud) => cloud.coordinates[axis].iter_mut().for_each(scale),
    }
}

fn projection<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    units: &str,
) -> Option<Projection> {
    let mapping = cf::grid_mapping(context.subject(request.template.variable, None))?;
    let answer = |value: String| Answer::new(Question::Place, Evidence::Stated, value);
    match cf::projection(mapping, units::ratio(units, "m").unwrap_or(1.0)) {
        // Coordinates in metres have no place on a mapping of longitude and latitude.
        Ok(projection) if projection.is_geographic() => None,
        Ok(projection) => {
            let value = format!("the projection is {}", projection.name());
            context.record.add(answer(value).because(format!("{} says so", mapping.name)));
            Some(projection)
        }
        Err(cause) => {
            let value = format!("the grid mapping {} is passed over", mapping.name);
            context.record.note(answer(value).because(cause.to_string()));
            None
        }
    }
}

fn y_down<'d>(
    context: &Context<'_, 'd>,
    request: &Request<'_, 'd>,
    is_depth: bool,
) -> Outcome<bool> {
    let selection = context.selection;
    if selection.y_down && selection.y_up {
        refuse!(Conflict, "give just one of ", Setting::YDown, " and ", Setting::YUp);
    }
    let subject = context.subject(request.template.variable, None);
    let given = (selection.y_down || selection.y_up).then(|| Fact::given(selection.y_down));
    let fact = given
        .or_else(|| {
            subject.file.y_down.then(|| Fact::stated(true, "the format counts rows from the top"))
        })
        .or_else(|| is_depth.then(|| Fact::stated(true, "it is a depth or a pressure")))
        .or_else(|| conventions::ask(|convention| convention.y_down(subject)));
    let Some(fact) = fact.filter(|_| request.goal == Goal::Picture) else { return Ok(false) };
    let answer = fact.answer(
        Question::Place,
        format!("y grows {} the picture", if fact.value { "down" } else { "up" }),
    );
    if fact.evidence == Evidence::Inferred {
        context.record.note(answer.advise(message!("if it does not, add ", Setting::YUp)));
    } else {
        context.record.add(answer);
    }
    Ok(fact.value)
}
