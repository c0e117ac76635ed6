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
}
