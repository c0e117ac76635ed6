//! Surfaces and volumes: their settings, and the steps from a file to a picture.

mod surface;
mod volume;

use flowtex::paint::{Color, Depth, Painter};
use flowtex::prelude::*;
use flowtex::surface::Camera;

pub use surface::{SurfaceInput, SurfaceLook};
pub use volume::{VolumeInput, VolumeLook, VolumeMethod, VolumeNoise, VolumeOpacity};

use crate::settings::settings;
use crate::{Finish, Result};

const DEFAULT_WIDTH: usize = 1200;

settings! {
    /// What surfaces and volumes have in common.
    pub struct Space("Surfaces and volumes") {
        /// The picture's pixels: a width, or WIDTHxHEIGHT [default: 1200]
        #[setting(placeholder("W|WxH"))]
        pub size: Option<Size>,
        /// Where the camera stands, in degrees from the x axis and above the xy plane
        #[setting(placeholder("AZIMUTH,ELEVATION"))]
        pub camera: Option<[f64; 2]>,
        /// The whole length of a streak, in texels or voxels [default: 40 on a surface, 30 in a volume]
        pub length: Option<f64>,
        /// The shape of a streak, as for render [default: box]
        pub kernel: Option<Kernel>,
        /// Trades speed for smooth streaks [default: standard]
        pub quality: Option<Quality>,
        /// The size of a cell of noise or of a droplet, in texels or voxels [default: 1, or 3]
        #[setting(placeholder("SIZE"))]
        pub grain: Option<f64>,
        /// The seed of the noise [default: 0]
        #[setting(placeholder("N"))]
        pub seed: u64,
    }
    groups {
        /// The contrast and the colour.
        pub finish: Finish,
    }
}

impl Space {
    /// The width and the height of the picture, which are as 4 to 3 unless both are given.
    fn pixels(&self) -> [usize; 2] {
        match self.size.unwrap_or(Size::Width(DEFAULT_WIDTH)) {
            Size::Exact(width, height) => [width, height],
            size => [size.width(), size.width() - size.width() / 4],
        }
    }

    fn camera(&self) -> Camera {
        Camera::new(self.pixels()).angles(self.camera)
    }

    /// Lays what the camera saw over the background, and adds the legend if one was asked for. The
    /// painter was made for `view`.
    fn picture(&self, seen: Vec<[u8; 4]>, painter: &Painter<'_>, view: &View) -> Result<Picture> {
        let [width, height] = self.pixels();
        let seen = Picture::from_bytes(width, height, Depth::Eight, seen.into_flattened())?;
        let background = self.finish.background.unwrap_or(Color::TRANSPARENT);
        let depth = self.finish.depth.unwrap_or_default();
        let mut picture = Picture::filled(width, height, depth, background);
        picture.overlay(&seen, [0, 0]);
        let legend = Legend::new().title(self.finish.title.as_deref().unwrap_or(""));
        Ok(if self.finish.legend { legend.beside(&picture, view, painter) } else { picture })
    }
}
