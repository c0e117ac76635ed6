//! The loop of fast LIC, whatever space the lines run in.

/// The stages that cover a region with lines: a tile of a picture, a group of triangles, or a block
/// of voxels. Each works on the batch that the one before left.
pub trait Stages {
    /// The points from which a batch of lines starts.
    type Seeds;

    /// Picks the next cells that still need a line, or `None` once all are covered.
    fn seed(&mut self) -> Option<Self::Seeds>;

    /// Follows a line both ways from each seed.
    fn trace(&mut self, seeds: &Self::Seeds);

    /// Gives a value to each point of the lines.
    fn shade(&mut self);

    /// Gives those values to the cells that the lines cross.
    fn deposit(&mut self);
}

/// Draws lines until no cell needs one, as in Hege and Stalling, *LIC: Acceleration, Animation,
/// and Zoom*.
pub fn cover(stages: &mut impl Stages) {
    while let Some(seeds) = stages.seed() {
        stages.trace(&seeds);
        stages.shade();
        stages.deposit();
    }
}
