/// Why a picture could not be drawn on a graphics device.
///
/// Where a trait fixes the type of the error, this one arrives inside
/// [`raster::Error::Technique`](flowtex::raster::Error::Technique).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no adapter, or it could not be opened.
    #[error(
        "no graphics device could be opened ({cause}); install a driver for Vulkan, Metal or \
         Direct3D 12, free the device's memory if it is full, or draw on the processor"
    )]
    NoDevice {
        /// The reason that wgpu gave.
        cause: String,
    },
    /// The device was reset, removed or destroyed.
    #[error(
        "the graphics device was lost, as when its driver is reset; open it again, or draw on the \
         processor"
    )]
    Lost,
    /// The device could not allocate a buffer.
    #[error(
        "the graphics device is out of memory; choose a smaller size or shorter streaks, or draw \
         on the processor"
    )]
    OutOfMemory,
    /// Even the smallest part of the picture, with all that its streaks reach, is over the device's
    /// limit for one buffer.
    #[error(
        "streaks that reach {reach} pixels need more than the {limit} bytes that the graphics \
         device allows in a buffer; choose shorter streaks, or draw on the processor"
    )]
    Reach {
        /// How far from its pixel a streak reads the field.
        reach: usize,
        /// The size of the largest buffer.
        limit: u64,
    },
    /// A setting has no counterpart in the shaders.
    #[error(
        "a graphics device cannot draw with {setting}; leave that out, or draw on the processor"
    )]
    Unsupported {
        /// The setting, in words.
        setting: &'static str,
    },
    /// The caller's texture does not suit a [`Layer`](crate::Layer).
    #[error("the target texture must {requirement}")]
    Target {
        /// What the texture lacks.
        requirement: String,
    },
    /// The device or its driver refused a command.
    #[error("the graphics device refused the work: {cause}")]
    Refused {
        /// The reason that wgpu gave.
        cause: String,
    },
    /// The settings or the data are at fault, as they would be on the processor.
    #[error(transparent)]
    Input(flowtex::Error),
}

impl<E: Into<flowtex::Error>> From<E> for Error {
    fn from(cause: E) -> Self {
        Self::Input(cause.into())
    }
}

impl Error {
    /// The form in which the traits of techniques carry an error.
    pub(crate) fn into_raster(self) -> flowtex::raster::Error {
        match self {
            Self::Input(flowtex::Error::Raster(cause)) => cause,
            other => flowtex::raster::Error::technique(other),
        }
    }

    pub(crate) fn of_device(cause: wgpu::Error) -> Self {
        match cause {
            wgpu::Error::OutOfMemory { .. } => Self::OutOfMemory,
            other => {
                let words: Vec<_> =
                    other.to_string().split_whitespace().map(String::from).collect();
                Self::Refused { cause: words.join(" ") }
            }
        }
    }
}
