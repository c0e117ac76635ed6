use std::sync::Arc;

use flowtex::anim::{Advection, Loop, Motion, Uflic, Zoom};
use flowtex::field::Series;
use flowtex::prelude::*;

use crate::settings::settings;
use crate::steps::Steps;
use crate::{Canvas, Device, Error, Input, Look, Method, Options, Result, Scene};

settings! {
    /// How a film moves.
    pub struct Movement("Motion") {
        /// Go through the time steps of a file, or of a numbered series of files, rather than loop
        #[setting(excludes(&["motion", "constant_speed"]))]
        pub unsteady: bool,
        /// With `unsteady`, draw each instant on its own rather than carry the texture along
        #[setting(excludes(&["pace", "time_scale"]), requires("unsteady"))]
        pub instant: bool,
        /// Pixels that the fastest flow moves in a frame [default: 2]
        #[setting(placeholder("PX"))]
        pub pace: Option<f64>,
        /// With `unsteady`, move by the vectors times this factor; 1 follows true paths if units agree
        #[setting(placeholder("FACTOR"), excludes(&["pace"]), requires("unsteady"))]
        pub time_scale: Option<f64>,
        /// Move all streaks at one speed
        pub constant_speed: bool,
        /// How a loop's kernel moves; spots take ripple, and otherwise drift [default: blend]
        pub motion: Option<Motion>,
    }
}

type Images<'a> = Box<dyn Iterator<Item = Result<Image>> + 'a>;
type Flow = Series<'static, Arc<dyn VectorField>>;

/// Frames that are yet to be drawn, and the paint for each.
pub struct Film<'a> {
    scene: Scene,
    images: Images<'a>,
    canvas: Box<dyn Fn(usize) -> Result<Canvas> + 'a>,
    flow: Option<Arc<Flow>>,
}

impl std::fmt::Debug for Film<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Film").field("scene", &self.scene).finish_non_exhaustive()
    }
}

fn boxed<'a, E: Into<Error>>(frames: impl Iterator<Item = Result<Image, E>> + 'a) -> Images<'a> {
    Box::new(frames.map(|frame| frame.map_err(Into::into)))
}

impl Movement {
    /// A loop, or a film through time.
    pub fn film<'a>(
        &self,
        options: Options,
        frames: usize,
        schedule: &Schedule<'a>,
    ) -> Result<Film<'a>> {
        match self.unsteady {
            true => self.through_time(options, frames, schedule),
            false => {
                self.looped(Scene::new(options.source.read()?, options.look)?, frames, schedule)
            }
        }
    }

    /// The frames of a loop.
    pub fn looped<'a>(
        &self,
        scene: Scene,
        frames: usize,
        schedule: &Schedule<'a>,
    ) -> Result<Film<'a>> {
        let motion = self.motion.unwrap_or_default();
        let has_spots = [Method::Spot, Method::Directional, Method::Dda];
        if motion == Motion::Ripple && has_spots.contains(&scene.look().streaks.method) {
            return self.rippled(scene, frames, schedule);
        }
        if motion != Motion::Blend && (self.pace.is_some() || scene.look().streaks.kernel.is_some())
        {
            return Err(Error::Usage(format!(
                "`motion={motion}` has its own kernel and pace; `kernel` and `pace` are for blend"
            )));
        }
        let (field, view, streaks) = (scene.input().field(), scene.view(), &scene.look().streaks);
        streaks.check_method(
            "a loop",
            &[Method::Lic, Method::Olic, Method::Ris, Method::Sris, Method::Spot],
        )?;
        if self.motion.is_some() || self.constant_speed {
            streaks.check_method("`motion` or `constant_speed`", &[Method::Lic, Method::Olic])?;
        }
        let pace = self.pace.unwrap_or(2.0_f64.min(1000.0 / frames as f64));
        let images = match streaks.method {
            Method::Ris | Method::Sris => {
                boxed(streaks.ris().particles(field, view, frames, pace, schedule)?)
            }
            Method::Spot => {
                streaks.check_own_noise("a film of spots")?;
                boxed(
                    streaks
                        .spots(Arc::new(streaks.noise()))
                        .animate(field, view, frames, pace, schedule)?,
                )
            }
            _ => {
                let settings = Loop::new(frames)
                    .motion(motion)
                    .pace(self.pace)
                    .constant_speed(self.constant_speed);
                boxed(streaks.device.animate(&settings, scene.lic()?, field, view, schedule)?)
            }
        };
        let canvas = scene.canvas()?;
        Ok(Film { scene, images, canvas: Box::new(move |_| Ok(canvas.clone())), flow: None })
    }

    /// A loop of spots that stand still while their phase shifts.
    fn rippled<'a>(
        &self,
        scene: Scene,
        frames: usize,
        schedule: &Schedule<'a>,
    ) -> Result<Film<'a>> {
        if self.constant_speed {
            scene.look().streaks.check_method("`constant_speed`", &[Method::Lic, Method::Olic])?;
        }
        let pace = self.pace.unwrap_or(2.0);
        let field = scene.input().field();
        let images = boxed(scene.spots().ripple(field, scene.view(), frames, pace, schedule)?);
        let canvas = scene.canvas()?;
        Ok(Film { scene, images, canvas: Box::new(move |_| Ok(canvas.clone())), flow: None })
    }

    fn through_time<'a>(
        &self,
        options: Options,
        frames: usize,
        schedule: &Schedule<'a>,
    ) -> Result<Film<'a>> {
        let steps = Arc::new(Steps::find(&options.source)?);
        let flow = Arc::new(steps.series(|input| Ok(input.field()))?);
        let scene = Scene::new(steps.first()?, options.look)?;
        if scene.look().finish.is_rgb(scene.input()) {
            return Err(Error::usage(
                "`color=rgb` would follow the first time step alone; choose another `color`",
            ));
        }
        let moving = scene.input().project_flow(flow.clone());
        let streaks = &scene.look().streaks;
        let advection = Advection::new(frames, flow.span())
            .pace(self.pace)
            .time_scale(self.time_scale)
            .seed(streaks.seed);
        let (times, view) = (advection.times()?, *scene.view());
        if streaks.length_by.is_some() && !self.instant {
            return Err(Error::usage(
                "`length_by` would follow the first time step alone; leave it out, or add `instant`",
            ));
        }

        let images = if self.instant {
            let (scene, flow, schedule) = (scene.clone(), flow.clone(), schedule.clone());
            boxed(times.clone().into_iter().map(move |time| -> Result<Image> {
                Ok(schedule
                    .render(&*scene.with_field(Arc::new(flow.at_time(time)?)).renderer()?)?)
            }))
        } else {
            streaks.check_own_noise("`unsteady` without `instant`")?;
            streaks.check_method(
                "`unsteady` without `instant`",
                &[Method::Lic, Method::Exact, Method::Warp, Method::Spot, Method::Uflic],
            )?;
            if streaks.method == Method::Uflic {
                if streaks.length.is_some() {
                    return Err(Error::usage(
                        "`method=uflic` has no `length`; `life` and `pace` set that of its streaks",
                    ));
                }
                let uflic = Uflic::new(advection).life(streaks.alternatives.life);
                boxed(uflic.render(moving, &view, schedule)?)
            } else if streaks.method == Method::Spot {
                let (input, flow) = (scene.input().clone(), flow.clone());
                let steps = advection.drifts(moving, &view)?.map(move |step| -> Result<_> {
                    let (time, drift) = step?;
                    Ok((input.with_field(Arc::new(flow.at_time(time)?)).field(), Arc::new(drift)))
                });
                boxed(streaks.spots(Arc::new(streaks.noise())).advect(steps, &view, schedule)?)
            } else {
                let lic = streaks.device.technique(scene.lic()?)?;
                boxed(advection.render(lic, moving, &view, schedule)?)
            }
        };

        let name = scene.look().finish.variable().map(str::to_owned);
        let scalars = name
            .map(|name| steps.series(move |input| Ok(input.quantity(&name)?.field)))
            .transpose()?;
        let (base, field) = (scene.clone(), flow.clone());
        let coloring = move |time: f64| -> Result<_> {
            match &scalars {
                Some(scalars) => Ok(base
                    .coloring()?
                    .zip(Some(base.input().project_scalar(Arc::new(scalars.at_time(time)?))))
                    .map(|(coloring, now)| coloring.with_scalar(now))),
                None => base.with_field(Arc::new(field.at_time(time)?)).coloring(),
            }
        };
        let [from, to] = flow.span();
        let mut range = Range::default();
        for part in (0..=4).rev() {
            range.include(coloring(from + (to - from) * f64::from(part) / 4.0)?.as_ref(), &view);
        }
        let base = scene.clone();
        let canvas = move |frame: usize| {
            let mut input = base.input().clone();
            input.time = steps.label_near(times[frame]);
            base.look().finish.canvas(&input, range.fix(coloring(times[frame])?), &view)
        };
        Ok(Film { scene, images, canvas: Box::new(canvas), flow: Some(flow) })
    }
}

/// One range of colours for all frames.
#[derive(Default)]
struct Range(Option<[f64; 2]>);

impl Range {
    /// A view with nothing to colour adds nothing. Any fault comes up again when it is painted.
    fn include(&mut self, coloring: Option<&Coloring<'_>>, view: &View) {
        if let Some(Ok([low, high])) =
            coloring.map(|coloring| coloring.key(view).map(|key| key.range()))
        {
            let [min, max] = self.0.unwrap_or([low, high]);
            self.0 = Some([min.min(low), max.max(high)]);
        }
    }

    fn fix(&self, coloring: Option<Coloring<'static>>) -> Option<Coloring<'static>> {
        coloring.map(|coloring| {
            self.0.into_iter().fold(coloring, |coloring, [min, max]| coloring.range(min, max))
        })
    }
}

impl<'a> Film<'a> {
    /// A flight from the scene's view to `target`.
    pub fn zoom(
        input: Input,
        look: Look,
        target: Window,
        frames: usize,
        schedule: &Schedule<'a>,
    ) -> Result<Self> {
        look.streaks.check_own_noise("a zoom")?;
        Self::flight(input, look, target, frames, false, schedule)
    }

    /// The same flight over one picture, whose texture and streaks grow with the view.
    pub fn zoom_on_fixed_texture(
        input: Input,
        look: Look,
        target: Window,
        frames: usize,
        schedule: &Schedule<'a>,
    ) -> Result<Self> {
        look.streaks
            .check_method("a fixed texture", &[Method::Lic, Method::Exact, Method::Warp])?;
        Self::flight(input, look, target, frames, true, schedule)
    }

    fn flight(
        input: Input,
        mut look: Look,
        target: Window,
        frames: usize,
        has_fixed_texture: bool,
        schedule: &Schedule<'a>,
    ) -> Result<Self> {
        let has_spots = [Method::Spot, Method::Directional].contains(&look.streaks.method);
        if !has_spots {
            let methods =
                [Method::Lic, Method::Exact, Method::Warp, Method::Spot, Method::Directional];
            look.streaks.check_method("a zoom", &methods)?;
            look.streaks.quality.get_or_insert(Quality::High);
        }
        let scene = Scene::new(input, look)?;
        let input = scene.input().clone();
        let field = input.field();
        let target = input.window_of(target)?;
        // At high quality lines are so dense that it makes no difference where they fall.
        let reuses_lines = scene.look().streaks.quality != Some(Quality::High);
        let zoom =
            Zoom::new(frames, target).seed(scene.look().streaks.seed).reuse_lines(reuses_lines);
        let views = zoom.views(scene.view(), &field.domain())?;
        input.check_values(&views[frames - 1], "`to`")?;
        let images = if has_spots {
            // The places of jittered spots are fixed to the screen, and would shimmer.
            boxed(zoom.render(scene.spots().jitter(false), field, scene.view(), schedule)?)
        } else if has_fixed_texture {
            if scene.look().streaks.device != Device::Cpu {
                return Err(Error::usage("a fixed texture does not go with `device=gpu`"));
            }
            boxed(zoom.magnify(scene.lic()?, field, scene.view(), schedule)?)
        } else {
            let lic = scene.look().streaks.device.technique(scene.lic()?)?;
            boxed(zoom.render(lic, field, scene.view(), schedule)?)
        };

        let (coloring, mut range) = (scene.coloring()?, Range::default());
        // The last views are left out if all is alike there, since a flat range is made up.
        for view in views
            .iter()
            .step_by(frames.div_ceil(8))
            .filter(|view| view.step()[0] > 1e-4 * scene.view().step()[0])
        {
            range.include(coloring.as_ref(), view);
        }
        let first = scene
            .look()
            .finish
            .canvas(&input, range.fix(coloring), &views[0])?
            .leaving_room_for(&views);
        Ok(Self {
            scene,
            images,
            canvas: Box::new(move |frame| Ok(first.clone().moved_to(&views[frame]))),
            flow: None,
        })
    }

    /// The first frame's field, view and options.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Draws the next frame.
    pub fn next_image(&mut self) -> Option<Result<Image>> {
        self.images.next()
    }

    /// The paint of one frame.
    pub fn canvas(&self, frame: usize) -> Result<Canvas> {
        (self.canvas)(frame)
    }

    /// What went amiss with the data so far.
    pub fn warnings(&self) -> Vec<String> {
        let missing = self.flow.iter().flat_map(|flow| flow.missing());
        missing
            .map(|step| {
                format!("time step {step} has no values, so it is bridged from its neighbours")
            })
            .collect()
    }
}
