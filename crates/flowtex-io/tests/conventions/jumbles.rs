//! Datasets that are thrown together from names and attributes that the conventions know.

use flowtex_io::{ComponentFrame, Dimension, File, Layout, Plane, Stokes};
use ndarray::ArrayD;
use proptest::prelude::*;
use proptest::sample::select;

use crate::*;

const DIMENSIONS: &[&str] = &[
    "x",
    "y",
    "z",
    "time",
    "lat",
    "lon",
    "point",
    "cell",
    "xi_u",
    "eta_v",
    "component",
    "stokes",
    "j",
    "i",
];
const NAMES: &[&str] = &[
    "x", "y", "z", "time", "t", "lat", "lon", "depth", "r", "theta", "w", "q", "angle", "mask_rho",
    "nv", "cs", "sn", "iblank", "crs", "heat",
];
const ATTRIBUTES: &[&str] = &[
    "",
    "",
    "",
    "",
    "units=km",
    "units=m",
    "units=radian",
    "units=hours since 2020-01-01",
    "positive=down",
    "standard_name=x_wind",
    "standard_name=eastward_wind",
    "grid_mapping=crs",
    "coordinates=lon lat time",
    "grid_mapping_name=mercator; longitude_of_projection_origin=0",
    "CDELT1=1; CTYPE1=RA---TAN",
];

/// A variable's name, dimensions, attributes and kind of values.
type Recipe = (&'static str, Vec<usize>, &'static str, usize);

fn recipe(names: &'static [&'static str]) -> impl Strategy<Value = Recipe> {
    (select(names), prop::collection::vec(0..8_usize, 0..4), select(ATTRIBUTES), 0..8_usize)
}

/// The components have the first dimensions, and the others mostly take some of those.
fn file(dimensions: &[(&str, usize)], rank: usize, is_named: bool, recipes: &[Recipe]) -> File {
    let make = |(name, picks, attributes, kind): &Recipe| {
        let mut picks: Vec<usize> = match *name {
            "u" | "v" if *kind < 7 => (0..rank).collect(),
            _ => picks.iter().map(|pick| if *pick < 7 { pick % rank } else { rank }).collect(),
        };
        picks.dedup();
        let (names, shape): (Vec<&str>, Vec<usize>) =
            picks.iter().map(|&pick| dimensions[pick]).unzip();
        let mut count = 0.0;
        let values = ArrayD::from_shape_simple_fn(shape, || {
            count += 1.0;
            [0.0, f64::NAN, f64::INFINITY, count % 2.0, -count]
                .get(*kind)
                .copied()
                .unwrap_or(count + (count * count) % 0.7)
        });
        variable(name, if is_named { &names } else { &[] }, values, attributes)
    };
    File::new("test", recipes.iter().map(make).collect())
}

/// A variable of ones that takes no room, whatever its shape.
fn unwritten(name: &str, dimensions: Vec<Dimension>) -> Variable {
    let shape: Vec<usize> = dimensions.iter().map(Dimension::size).collect();
    Variable::lazy(name, dimensions, move |indices| {
        let free = shape.iter().zip(indices).filter(|(_, index)| index.is_none());
        Ok(ArrayD::<f32>::ones(free.map(|(&len, _)| len).collect::<Vec<_>>()))
    })
}

fn selection() -> impl Strategy<Value = Selection> {
    let settings: Vec<fn(Selection, usize) -> Selection> = vec![
        |selection, index| selection.frame(ComponentFrame::ALL[index]),
        |selection, index| selection.slice((Plane::ALL[index % 3], 1.5)),
        |selection, index| selection.select(["time", "level", "dim0"][index % 3], 1),
        |selection, index| selection.at("time", index),
        |selection, index| selection.mask(NAMES[index]),
        |selection, _| selection.layout(Layout::Ij),
        |selection, _| selection.polar(true),
        |selection, _| selection.geographic(true),
        |selection, _| selection.periodic([true; 2]),
        |selection, _| selection.stokes(Stokes::Iau),
        |selection, _| selection.tensor("u"),
        |selection, _| selection.vectors("u"),
        |selection, _| selection.speed("u").direction("v"),
    ];
    let chosen = prop::collection::vec((select(settings), 0..12_usize), 0..3);
    chosen.prop_map(|chosen| {
        chosen.into_iter().fold(Selection::new(), |selection, (set, index)| set(selection, index))
    })
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(3000))]

    #[test]
    fn any_dataset_gives_a_field_with_bounds_or_an_error_that_says_why(
        dimensions in prop::sample::subsequence(DIMENSIONS, 5).prop_shuffle(),
        lengths in prop::collection::vec(select(&[1, 2, 3, 3, 4, 4, 6][..]), 5),
        (rank, is_named, is_split) in (1..=4_usize, prop::bool::weighted(0.7), prop::bool::weighted(0.2)),
        (u, v) in (recipe(&["u"]), recipe(&["v"])),
        others in prop::collection::vec(recipe(NAMES), 0..8),
        selection in selection(),
    ) {
        let dimensions: Vec<_> = dimensions.into_iter().zip(lengths).collect();
        let with = |components: &[Recipe]| file(&dimensions, rank, is_named, &[components, &others].concat());
        let files = if is_split { vec![with(&[u]), with(&[v])] } else { vec![with(&[u, v])] };
        let dataset = Dataset::from_files(files).unwrap();
        let planar = dataset.read(&selection).map(|reading| {
            assert_eq!(survey(&reading).len(), 576);
            dataset.scalars().filter_map(|name| dataset.read_scalar(name, &reading).err()).collect()
        });
        let mut errors: Vec<_> = planar.unwrap_or_else(|error| vec![error]);
        errors.extend(dataset.time_axis(&selection).err());
        errors.extend(dataset.read_surface(&selection, None).err());
        errors.extend(dataset.read_volume(&selection, &[], Some(4)).err());
        for error in errors {
            prop_assert!(error.kind().to_string().len() > 15 && !error.to_string().contains(" --"), "{error}");
        }
    }

    #[test]
    fn shapes_with_more_values_than_can_be_counted_overflow_nothing(
        names in prop::sample::subsequence(NAMES, 0..5),
        shapes in prop::collection::vec(
            prop::collection::vec((select(DIMENSIONS), select(&[1, 4, 4, 1 << 62, usize::MAX][..])), 1..4),
            5,
        ),
        is_shared in any::<bool>(),
        selection in selection(),
    ) {
        let dimensions = |shape: &[(&str, usize)]| -> Vec<_> {
            shape.iter().map(|&(name, len)| Dimension::new(name, len)).collect()
        };
        let u = unwritten("u", dimensions(&shapes[0]));
        let endless = dimensions(&[("rows", usize::MAX), ("columns", usize::MAX)]);
        let v = unwritten("v", if is_shared { u.dimensions().to_vec() } else { endless });
        let others = names.iter().zip(&shapes[1..]).map(|(name, shape)| unwritten(name, dimensions(shape)));
        let dataset = Dataset::from_variables(others.chain([u, v]));
        let outcomes = [
            dataset.read(&selection).map(drop),
            dataset.time_axis(&selection).map(drop),
            dataset.read_surface(&selection, None).map(drop),
            dataset.read_volume(&selection, &[], Some(4)).map(drop),
        ];
        for error in outcomes.into_iter().filter_map(Result::err) {
            prop_assert!(error.kind().to_string().len() > 15, "{error}");
        }
    }
}
