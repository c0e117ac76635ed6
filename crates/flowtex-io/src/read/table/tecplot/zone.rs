use super::tokens::{Tokens, is_number};
use crate::dataset::{CellKind, Cells, check_memory, checked_count};
use crate::error::{Result, bail};
use flowtex_field::Solid;

#[derive(Default)]
pub(super) struct Zone {
    /// I, J and K; zero where they are not given.
    size: [usize; 3],
    nodes: usize,
    elements: usize,
    /// The kind of the finite elements and their corners, unless the zone is ordered.
    pub element: Option<(CellKind, usize)>,
    by_block: Option<bool>,
    /// For each variable, whether it belongs to the cells.
    pub at_cells: Vec<bool>,
    pub time: Option<f64>,
    pub strand: Option<usize>,
}

/// What follows a zone's header.
pub(super) struct Data {
    /// For each variable.
    pub values: Vec<Vec<f64>>,
    pub cells: Cells,
}

impl Zone {
    /// Reads up to the next zone's numbers, if there are any.
    pub(super) fn read_header(
        tokens: &mut Tokens<'_>,
        variables: usize,
        is_first: bool,
    ) -> Result<Option<Self>> {
        let (mut zone, mut is_open) =
            (Self { at_cells: vec![false; variables], ..Self::default() }, false);
        while let Some(word) = tokens.next_if(|word| !is_number(word) || !(is_open || is_first)) {
            let key = word.to_uppercase();
            if is_number(word) {
                return Err(tokens.fault("there are more numbers than the zone's size allows"));
            } else if ["TEXT", "GEOMETRY", "CUSTOMLABELS"].contains(&key.as_str()) {
                while tokens.next_if(|word| !word.eq_ignore_ascii_case("ZONE")).is_some() {}
            } else if tokens.at_equals() {
                let value = tokens.next().unwrap_or_default().trim_matches('"').to_uppercase();
                zone.set(tokens, &key, &value)?;
            }
            is_open |= key == "ZONE";
        }
        Ok(tokens.clone().next().map(|_| zone))
    }

    fn set(&mut self, tokens: &Tokens<'_>, key: &str, value: &str) -> Result<()> {
        let count = || {
            value.parse().map_err(|_| tokens.fault(format!("{key} is {value:.40}, not a count")))
        };
        match key {
            "I" | "J" | "K" => self.size[usize::from(key.as_bytes()[0] - b'I')] = count()?,
            "N" | "NODES" => self.nodes = count()?,
            "E" | "ELEMENTS" => self.elements = count()?,
            "F" | "DATAPACKING" => self.by_block = Some(value.ends_with("BLOCK")),
            "SOLUTIONTIME" => self.time = value.parse().ok().filter(|time: &f64| time.is_finite()),
            "STRANDID" => self.strand = value.parse().ok(),
            "ET" | "ZONETYPE" => {
                self.element = match value.trim_start_matches("FE") {
                    "ORDERED" => None,
                    "LINESEG" => Some((CellKind::Thin, 2)),
                    "TRIANGLE" => Some((CellKind::Polygon, 3)),
                    "QUADRILATERAL" => Some((CellKind::Polygon, 4)),
                    "TETRAHEDRON" => Some((CellKind::Solid(Solid::Tetrahedron), 4)),
                    "BRICK" => Some((CellKind::Solid(Solid::Hexahedron), 8)),
                    _ => bail!(
                        Unsupported,
                        "zones of the type {value} are not read; export triangles, quadrilaterals, tetrahedra or bricks"
                    ),
                }
            }
            "VARLOCATION" => self.locate(value),
            "VARSHARELIST" | "CONNECTIVITYSHAREZONE" | "PASSIVEVARLIST" | "D" => {
                bail!(
                    Unsupported,
                    "a zone shares or leaves out data by {key}; export it without sharing"
                )
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads `([3-5,7]=CELLCENTERED, [1,2]=NODAL)`, or a location for each variable in turn.
    fn locate(&mut self, text: &str) {
        for (at_cells, word) in
            self.at_cells.iter_mut().zip(text.split(',')).filter(|_| !text.contains('['))
        {
            *at_cells = word.contains("CELLCENTERED");
        }
        for (set, _) in text
            .split('[')
            .filter_map(|part| part.split_once(']'))
            .filter(|(_, rest)| rest.contains("CELLCENTERED"))
        {
            for range in set.split(',') {
                let (from, to) = range.split_once('-').unwrap_or((range, range));
                let [from, to] = [from, to].map(|number| number.trim().parse().unwrap_or(0_usize));
                let listed = from.max(1) - 1..to.min(self.at_cells.len());
                self.at_cells.get_mut(listed).unwrap_or_default().fill(true);
            }
        }
    }

    pub(super) fn read_data(&self, tokens: &mut Tokens<'_>) -> Result<Data> {
        let size = self.size.map(|len| len.max(1));
        let counts = match self.element {
            Some(_) => [self.nodes, self.elements],
            None if self.nodes > 0 => {
                return Err(tokens.fault("the zone has nodes but no ZONETYPE"));
            }
            None => [size, size.map(|len| len.max(2) - 1)]
                .map(|size| size.into_iter().fold(1, usize::saturating_mul)),
        };
        let total = self
            .at_cells
            .iter()
            .map(|&at_cells| counts[usize::from(at_cells)])
            .fold(0, usize::saturating_add);
        if total.max(counts[1]) / 8 > tokens.left() {
            return Err(tokens
                .fault(format!("the zone claims {total} numbers, more than the file could hold")));
        }
        let is_sized = self.element.is_some() || self.size != [0; 3];
        check_memory(checked_count([total])?, 3 * size_of::<f64>())?;
        let values = tokens.numbers(is_sized.then_some(total))?;
        let width = self.at_cells.len();
        if !is_sized && values.len() % width != 0 {
            return Err(tokens.fault(format!("the last row has fewer than {width} numbers")));
        }
        let by_block = is_sized
            && (self.at_cells.contains(&true)
                || self.by_block.unwrap_or_else(|| looks_like_blocks(&values, width)));
        let mut rest = values.as_slice();
        let column = |(index, &at_cells): (usize, &bool)| match by_block {
            true => rest.split_off(..counts[usize::from(at_cells)]).unwrap_or_default().to_vec(),
            false => values.iter().skip(index).step_by(width).copied().collect(),
        };
        let values = self.at_cells.iter().enumerate().map(column).collect();
        let mut cells = Cells::default();
        let Some((kind, corners)) = self.element else {
            cells.push_block(size, 0);
            return Ok(Data { values, cells });
        };
        for (element, nodes) in
            tokens.numbers(Some(self.elements * corners))?.chunks(corners).enumerate()
        {
            if let Some(node) = nodes.iter().find(|node| !(1.0..=self.nodes as f64).contains(node))
            {
                bail!(
                    Damaged,
                    "element {} uses node {node}, but there are {}",
                    element + 1,
                    self.nodes
                );
            }
            cells.push(kind, nodes.iter().map(|&node| node as usize - 1));
        }
        Ok(Data { values, cells })
    }
}

/// The default packing has changed between versions, and writers go by either. In the right one,
/// the two coordinates change least from each point to the next.
fn looks_like_blocks(values: &[f64], width: usize) -> bool {
    let points = values.len() / width;
    let roughness = |per_variable: usize, per_point: usize| {
        let at =
            |variable: usize, point: usize| values[variable * per_variable + point * per_point];
        let bend = |variable: usize, point: usize| {
            (at(variable, point) - 2.0 * at(variable, point - 1) + at(variable, point - 2)).abs()
        };
        let mut bends: Vec<f64> =
            (2..points).map(|point| bend(0, point) + bend(1, point)).collect();
        bends.sort_unstable_by(f64::total_cmp);
        bends.get(bends.len() / 2).copied().unwrap_or(0.0)
    };
    roughness(points, 1) < roughness(1, width)
}
