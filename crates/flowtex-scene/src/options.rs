use std::ffi::OsString;

use flowtex::prelude::*;

use crate::settings::settings;
use crate::{Finish, Input, Result, Source, Streaks, parse};

settings! {
    /// Everything that decides what a picture shows.
    pub struct Options("") {}
    groups {
        /// The field.
        pub source: Source,
        /// The way it is drawn.
        pub look: Look,
    }
}

settings! {
    /// How a field is shown.
    pub struct Look("") {}
    groups {
        /// The pixels and the window.
        pub frame: Frame,
        /// The technique.
        pub streaks: Streaks,
        /// The contrast, the colour and the legend.
        pub finish: Finish,
    }
}

settings! {
    /// The pixels, and the part of the data under them.
    pub struct Frame("Frame") {
        /// Output pixels: a width, or WIDTHxHEIGHT [default: about 1600 on the longer side]
        #[setting(placeholder("W|WxH"))]
        pub size: Option<Size>,
        /// The part of the data to show; with a projection, a box of longitude and latitude
        #[setting(placeholder("X0,X1,Y0,Y1"))]
        pub window: Option<Window>,
        /// Draw a map in lonlat, native, mercator, orthographic, stereographic, lambert, mollweide,
        /// robinson or equal-earth, or by a PROJ string
        #[setting(placeholder("NAME"))]
        pub projection: Option<flowtex::geo::MapKind>,
        /// The middle of the projection [default: that of the window or of the data]
        #[setting(placeholder("LON,LAT"))]
        pub center: Option<[f64; 2]>,
    }
}

impl Options {
    /// Reads the words of a command line, without the program's name.
    pub fn parse(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Result<Self> {
        parse::words(words)
    }
}

impl Frame {
    /// The view of a field, which for a map must come from [`place`](Self::place).
    pub fn view(&self, input: &Input) -> Result<View> {
        let window = self.map_window(input)?;
        let framing = Framing::new().size(self.size).window(window).fallback(input.window());
        Ok(framing.view(&input.field().domain())?)
    }
}
