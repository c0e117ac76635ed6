use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Between, Unsteady};
use crate::{Error, VectorField};

/// The number of steps kept in memory.
const KEPT: usize = 3;

type Cause = Box<dyn std::error::Error + Send + Sync>;
type Loader<'a, F> = dyn Fn(usize) -> Result<Option<F>, Cause> + Send + Sync + 'a;

/// Fields at a list of times, loaded as they are needed and interpolated linearly between.
///
/// The three steps used last stay in memory. Before the first time and after the last, the field
/// is constant.
///
/// ```
/// use flowtex_field::{Series, VectorField, from_fn};
///
/// let series = Series::new(vec![0.0, 1.0, 5.0], |step| Ok(Some(from_fn(move |_, _| [step as f64, 0.0]))))?;
/// assert_eq!(series.at_time(2.0)?.at([0.0, 0.0]), [1.25, 0.0]);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
pub struct Series<'a, F> {
    times: Vec<f64>,
    load: Box<Loader<'a, F>>,
    cache: Mutex<Cache<F>>,
}

struct Cache<F> {
    /// The one used last is at the back.
    steps: VecDeque<(usize, F)>,
    missing: BTreeSet<usize>,
}

impl<'a, F: Clone> Series<'a, F> {
    /// Makes a series with a step at each of `times`.
    ///
    /// `load` returns the field of the step with a given index, or `None` if that whole step is
    /// missing. A missing step is interpolated from its neighbours.
    ///
    /// # Errors
    ///
    /// [`Error::FewTimes`] for fewer than two times, and [`Error::TimeOrder`] unless they are
    /// finite and strictly increasing.
    pub fn new(
        times: Vec<f64>,
        load: impl Fn(usize) -> Result<Option<F>, Cause> + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        if times.len() < 2 {
            return Err(Error::FewTimes { count: times.len() });
        }
        let is_in_order = |&step: &usize| {
            times[step].abs() < 1e300 && (step == 0 || times[step] > times[step - 1])
        };
        if let Some(step) = (0..times.len()).find(|step| !is_in_order(step)) {
            return Err(Error::TimeOrder { step, time: times[step] });
        }
        let cache = Mutex::new(Cache { steps: VecDeque::new(), missing: BTreeSet::new() });
        Ok(Self { times, load: Box::new(load), cache })
    }

    /// The first time and the last.
    pub fn span(&self) -> [f64; 2] {
        [self.times[0], self.times[self.times.len() - 1]]
    }

    /// The steps that have been found to be missing so far.
    pub fn missing(&self) -> Vec<usize> {
        self.cache().missing.iter().copied().collect()
    }

    /// The field at a time.
    ///
    /// # Errors
    ///
    /// [`Error::Step`] if a step fails to load, and [`Error::AllMissing`] if every step is missing.
    pub fn at_time(&self, time: f64) -> Result<Between<F>, Error> {
        let next = self.times.partition_point(|&other| other <= time);
        let before = self.first_present((0..next).rev())?;
        let is_on_step = before.as_ref().is_some_and(|(step, _)| self.times[*step] == time);
        let after = if is_on_step { None } else { self.first_present(next..self.times.len())? };
        match (before, after) {
            (Some((i, a)), Some((j, b))) => Ok(Between {
                fields: [a, b],
                weight: (time - self.times[i]) / (self.times[j] - self.times[i]),
            }),
            (Some((_, only)), None) | (None, Some((_, only))) => {
                Ok(Between { fields: [only.clone(), only], weight: 0.0 })
            }
            (None, None) => Err(Error::AllMissing),
        }
    }

    fn cache(&self) -> MutexGuard<'_, Cache<F>> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn first_present(
        &self,
        steps: impl Iterator<Item = usize>,
    ) -> Result<Option<(usize, F)>, Error> {
        let mut cache = self.cache();
        for step in steps {
            let found = match cache.steps.iter().position(|(kept, _)| *kept == step) {
                Some(place) => cache.steps.remove(place).map(|(_, field)| field),
                None if cache.missing.contains(&step) => None,
                None => (self.load)(step)
                    .map_err(|cause| Error::Step { step, cause: cause.to_string() })?,
            };
            if let Some(field) = found {
                if cache.steps.len() == KEPT {
                    cache.steps.pop_front();
                }
                cache.steps.push_back((step, field.clone()));
                return Ok(Some((step, field)));
            }
            cache.missing.insert(step);
        }
        Ok(None)
    }
}

impl<F> std::fmt::Debug for Series<'_, F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Series").field("times", &self.times).finish_non_exhaustive()
    }
}

impl<F: VectorField + Clone> Unsteady for Series<'_, F> {
    fn instant(&self, time: f64) -> Result<Arc<dyn VectorField + '_>, Error> {
        let between = self.at_time(time)?;
        if between.fields[0].domain() != between.fields[1].domain() {
            return Err(Error::GridChanges { time });
        }
        Ok(Arc::new(between))
    }
}
