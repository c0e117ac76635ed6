/// Why a projection could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The projection is not one of those that this crate has.
    #[error("the projection {name:?} is not known")]
    Unknown {
        /// The CF `grid_mapping_name`, or the three letters of a FITS projection.
        name: String,
    },
    /// A parameter that has no default is missing.
    #[error("the projection lacks its {name}")]
    MissingParameter {
        /// The name of the CF attribute.
        name: &'static str,
    },
    /// The parameters describe no projection.
    #[error("{definition} is not a usable projection: {cause}")]
    Invalid {
        /// The parameters, such as a PROJ string.
        definition: String,
        /// What is wrong with them.
        cause: String,
    },
    /// The centre of a map is no place on the globe.
    #[error(
        "the centre {longitude},{latitude} needs a longitude from -360 to 360, then a latitude from -90 to 90"
    )]
    Center {
        /// The longitude that was given.
        longitude: f64,
        /// The latitude that was given.
        latitude: f64,
    },
    /// A centre was given for a projection that has its own.
    #[error(
        "the projection {name} has a centre of its own, so leave the centre out or choose a projection by name"
    )]
    FixedCenter {
        /// The projection.
        name: String,
    },
    /// The map shows nothing of the data, or of the region to be framed.
    #[error(
        "nothing of the region can be seen on the {name} map; move the centre, or choose another projection"
    )]
    Hidden {
        /// The projection.
        name: String,
    },
}
