//! The choice between the processor and a graphics device.

use std::sync::Arc;

use flowtex::anim::Frames;
use flowtex::prelude::*;
use flowtex::raster::Textured;

use crate::Result;

/// What draws the streaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// The processor.
    #[default]
    Cpu,
    /// A graphics device, in a build with the `gpu` feature.
    Gpu,
}

flowtex::field::named!(Device, "device", { Cpu => "cpu", Gpu => "gpu" });

impl Device {
    /// Says which graphics device this process has drawn on, if any.
    pub fn note() -> Option<String> {
        gpu::note()
    }

    /// LIC on this device.
    pub(crate) fn technique(self, lic: Lic<'static>) -> Result<Box<dyn Textured>> {
        match self {
            Self::Cpu => Ok(Box::new(lic)),
            Self::Gpu => gpu::technique(&lic),
        }
    }

    /// The frames of a loop of LIC on this device.
    pub(crate) fn animate<'a>(
        self,
        movement: &Loop,
        lic: Lic<'static>,
        field: Arc<dyn VectorField>,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>> {
        match self {
            Self::Cpu => Ok(movement.render(lic, field, view, schedule)?),
            Self::Gpu => gpu::animate(movement, &lic, field, view, schedule),
        }
    }
}

pub(crate) use gpu::is_failure;

#[cfg(feature = "gpu")]
mod gpu {
    use std::sync::OnceLock;

    use flowtex::raster::TechniqueError;
    use flowtex_gpu::wgpu::DeviceType;
    use flowtex_gpu::{Gpu, GpuLic};

    use super::*;
    use crate::Error;

    /// Opening a device is slow, so all pictures of a process share one.
    static OPENED: OnceLock<Result<Gpu, flowtex_gpu::Error>> = OnceLock::new();

    fn open<'a>(lic: &Lic<'a>) -> Result<GpuLic<'a>> {
        let gpu = OPENED.get_or_init(Gpu::new).as_ref().map_err(Error::input)?;
        GpuLic::new(gpu, lic).map_err(sorted)
    }

    fn sorted(cause: flowtex_gpu::Error) -> Error {
        match cause {
            flowtex_gpu::Error::Input(cause) => cause.into(),
            cause => flowtex::raster::Error::technique(cause).into(),
        }
    }

    /// Whether a technique failed through its device, and not through a setting.
    pub(crate) fn is_failure(cause: &TechniqueError) -> bool {
        use flowtex_gpu::Error::{Lost, OutOfMemory, Refused};
        matches!(cause.downcast_ref(), Some(Lost | OutOfMemory | Refused { .. }))
    }

    pub(super) fn note() -> Option<String> {
        let adapter = OPENED.get()?.as_ref().ok()?.device().adapter_info();
        let caveat = match adapter.device_type {
            DeviceType::Cpu => ", which is software; `device=cpu` is faster",
            _ => "",
        };
        Some(format!("drawn on {}{caveat}", adapter.name))
    }

    pub(super) fn technique(lic: &Lic<'static>) -> Result<Box<dyn Textured>> {
        Ok(Box::new(open(lic)?))
    }

    pub(super) fn animate<'a>(
        movement: &Loop,
        lic: &Lic<'a>,
        field: Arc<dyn VectorField>,
        view: &View,
        schedule: &Schedule<'a>,
    ) -> Result<Frames<'a>> {
        open(lic)?.animate(movement, field, view, schedule).map_err(sorted)
    }
}

#[cfg(not(feature = "gpu"))]
mod gpu {
    use flowtex::raster::TechniqueError;

    use super::*;
    use crate::Error;

    const MISSING: &str = "`device=gpu` needs a build of the command with the gpu feature";

    pub(crate) fn is_failure(_: &TechniqueError) -> bool {
        false
    }

    pub(super) fn note() -> Option<String> {
        None
    }

    pub(super) fn technique(_: &Lic<'static>) -> Result<Box<dyn Textured>> {
        Err(Error::usage(MISSING))
    }

    pub(super) fn animate<'a>(
        _: &Loop,
        _: &Lic<'a>,
        _: Arc<dyn VectorField>,
        _: &View,
        _: &Schedule<'a>,
    ) -> Result<Frames<'a>> {
        Err(Error::usage(MISSING))
    }
}
