//! What is asked of the search for a site, and what it finds.

use std::sync::Arc;

use super::context::{Array, Context};
use super::picks::{self, Kinship, Pick};
use super::steps::Steps;
use crate::dataset::Variable;
use crate::error::Outcome;
use crate::interpretation::{Site, Tap};
use crate::selection::ComponentFrame;

/// Whether a plane is wanted, or all three dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Picture,
    Space,
}

/// What a scalar or a mask takes over from the field that it goes with.
#[derive(Clone, Debug)]
pub(crate) struct Precedent {
    pub(super) picks: Vec<Pick>,
    pub(super) is_geographic: bool,
    /// That of one component.
    pub(super) shape: Vec<usize>,
}

impl Precedent {
    /// Each further dimension, with the entry that is shown.
    pub(crate) fn picks(&self) -> impl Iterator<Item = (&Steps, usize)> {
        self.picks.iter().map(|pick| (&pick.steps, pick.index))
    }
}

pub(super) struct Request<'r, 'd> {
    /// The first component, with the dimensions of the cells' centres if it is staggered.
    pub template: Array<'d>,
    pub second: Option<&'r Array<'d>>,
    pub goal: Goal,
    pub has_three_components: bool,
    pub frame: Option<ComponentFrame>,
    pub precedent: Option<&'r Precedent>,
}

impl<'d> Request<'_, 'd> {
    /// Picks an entry on each of the template's dimensions but those at the positions `space`.
    pub(super) fn picks(&self, context: &Context<'_, 'd>, space: &[usize]) -> Outcome<Vec<Pick>> {
        let further = (0..self.template.rank()).filter(|position| !space.contains(position));
        let pick = |position| self.pick(context, Steps::along(context, &self.template, position)?);
        further.map(pick).collect()
    }

    pub(super) fn pick(&self, context: &Context<'_, 'd>, steps: Steps) -> Outcome<Pick> {
        if let Some(precedent) = self.precedent {
            let owner = self.template.name();
            if let Some(index) =
                picks::follow(context, owner, &steps, &precedent.picks, Kinship::Companion)?
            {
                return Ok(Pick::new(steps, index));
            }
        }
        let counterpart = self.second.and_then(|second| {
            let positions = || 0..second.rank();
            let by_name =
                positions().find(|&position| second.dimensions[position].name == steps.name);
            let has_role = |&position: &usize| {
                steps.role.is_some() && context.dimension_role(second, position) == steps.role
            };
            Some(Steps::along(context, second, by_name.or_else(|| positions().find(has_role))?))
        });
        picks::choose(context, steps, counterpart.transpose()?.as_ref())
    }
}

/// A site, and how the template lies on it.
pub(super) struct Placement<'d> {
    pub site: Site<'d>,
    pub template: Array<'d>,
    /// For each axis of the site, slowest first, the position of the template's dimension.
    pub space: Vec<usize>,
    pub picks: Vec<Pick>,
    /// The variables that x, y and z come from.
    pub sources: [Option<&'d Variable>; 3],
    /// The rows that are drawn, of a table that holds several times or levels.
    pub rows: Option<Arc<[Tap]>>,
    pub is_staggered: bool,
    /// The names and units of the picture's x and y.
    pub labels: [String; 2],
}

impl<'d> Placement<'d> {
    /// The placement of all rows of a template that is not staggered.
    pub(super) fn new(
        (site, labels): (Site<'d>, [String; 2]),
        template: &Array<'d>,
        space: Vec<usize>,
        picks: Vec<Pick>,
        sources: [Option<&'d Variable>; 3],
    ) -> Self {
        let template = template.clone();
        Self { site, template, space, picks, sources, rows: None, is_staggered: false, labels }
    }
}
