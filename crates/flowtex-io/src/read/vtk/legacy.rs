//! The legacy format, versions 1.0 to 5.1: a keyword, its counts, then its numbers.

use super::cells::{POLY_TYPES, Runs, Topology};
use super::piece::{Array, Piece, Shape, UNTURNED, check_block};
use super::scanner::Scanner;
use super::{Content, Document};
use crate::error::{Result, bail};

#[derive(Default)]
struct Parts {
    size: Option<[usize; 3]>,
    first: [f64; 3],
    origin: Option<Vec<f64>>,
    spacing: Option<Vec<f64>>,
    direction: Option<Vec<f64>>,
    axes: [Vec<f64>; 3],
    points: Vec<f64>,
    /// Vertices, lines, polygons and strips; then an unstructured grid's cells.
    lists: [Runs; 5],
    types: Vec<f64>,
    /// Whether arrays now belong to points (0) or cells (1), and how many of those there are.
    section: Option<(usize, usize)>,
    data: [Vec<Array>; 2],
    fields: Vec<Array>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Document> {
    let mut scanner = Scanner::new(bytes);
    let version = scanner.line().rsplit(' ').next().unwrap_or_default().to_owned();
    let title = scanner.line();
    let is_binary = scanner.take("BINARY");
    if !(is_binary || scanner.take("ASCII")) || !scanner.take("DATASET") {
        return Err(scanner.fault("ASCII or BINARY, and then DATASET, should follow the title"));
    }
    scanner.is_binary = is_binary;
    let (kind, mut parts) = (scanner.word().to_uppercase(), Parts::default());
    loop {
        match scanner.word().to_uppercase().as_str() {
            "" => break,
            keyword => parts.read(&mut scanner, keyword)?,
        }
    }
    let shape = parts.shape(&kind)?;
    let mut piece = Piece { first: parts.first, ..Piece::new(shape, parts.data) }.checked()?;
    piece.attributes.insert("title".to_owned(), title.as_str().into());
    piece.add_fields(parts.fields);
    Ok(Document {
        format: format!("VTK legacy {version} {kind}"),
        content: Content::Pieces(vec![piece]),
    })
}

/// Reads a type's name, and the numbers that follow it.
fn numbers(
    scanner: &mut Scanner<'_>,
    kind: Option<&str>,
    count: usize,
    what: &str,
) -> Result<Vec<f64>> {
    let kind = kind.map_or_else(|| scanner.word(), str::to_owned);
    scanner.end_header();
    let values = scanner.values(&kind, count, what)?;
    scanner.metadata(if what == "POINTS" { 3 } else { 1 });
    Ok(values.ok_or_else(|| scanner.fault(format!("{what} holds text")))?.into_vec())
}

fn connectivity(scanner: &mut Scanner<'_>, what: &str) -> Result<Runs> {
    let (count, len): (usize, usize) = (scanner.parse(what)?, scanner.parse(what)?);
    if scanner.take("OFFSETS") {
        let offsets = numbers(scanner, None, count, "OFFSETS")?;
        if !scanner.take("CONNECTIVITY") {
            return Err(scanner.fault("CONNECTIVITY should follow OFFSETS"));
        }
        let items = numbers(scanner, None, len, "CONNECTIVITY")?;
        return Ok(Runs { items, ends: offsets.into_iter().skip(1).collect() });
    }
    let entries = numbers(scanner, Some("int"), len, what)?;
    let (mut rest, mut points, mut ends) = (entries.as_slice(), Vec::new(), Vec::new());
    while ends.len() < count {
        let Some((corners, tail)) =
            rest.split_first().and_then(|(&len, tail)| tail.split_at_checked(len as usize))
        else {
            return Err(scanner.fault(format!("{what} ends within cell {} of {count}", ends.len())));
        };
        points.extend(corners);
        ends.push(points.len() as f64);
        rest = tail;
    }
    Ok(Runs { items: points, ends })
}

impl Parts {
    fn read(&mut self, scanner: &mut Scanner<'_>, keyword: &str) -> Result<()> {
        let mut several =
            |count: usize| (0..count).map(|_| scanner.parse(keyword)).collect::<Result<Vec<f64>>>();
        let lists = ["VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS", "CELLS"];
        match keyword {
            "DIMENSIONS" => {
                self.size = Some([
                    scanner.parse(keyword)?,
                    scanner.parse(keyword)?,
                    scanner.parse(keyword)?,
                ])
            }
            "EXTENT" => {
                let extent = several(6)?;
                self.first = [0, 2, 4].map(|i| extent[i]);
                self.size = Some([0, 2, 4].map(|i| (extent[i + 1] - extent[i] + 1.0) as usize));
            }
            "ORIGIN" => self.origin = Some(several(3)?),
            "SPACING" | "ASPECT_RATIO" => self.spacing = Some(several(3)?),
            "DIRECTION" => self.direction = Some(several(9)?),
            "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES" => {
                let count = scanner.parse(keyword)?;
                self.axes[usize::from(keyword.as_bytes()[0] - b'X')] =
                    numbers(scanner, None, count, keyword)?;
            }
            "POINTS" => {
                let count: usize = scanner.parse(keyword)?;
                self.points = numbers(scanner, None, count.saturating_mul(3), keyword)?;
            }
            "CELL_TYPES" => {
                let count = scanner.parse(keyword)?;
                self.types = numbers(scanner, Some("int"), count, keyword)?;
            }
            "POINT_DATA" | "CELL_DATA" => {
                self.section = Some((usize::from(keyword == "CELL_DATA"), scanner.parse(keyword)?))
            }
            "FIELD" => self.read_fields(scanner)?,
            _ => match lists.iter().position(|list| *list == keyword) {
                Some(list) => self.lists[list] = connectivity(scanner, keyword)?,
                None => self.read_attribute(scanner, keyword)?,
            },
        }
        Ok(())
    }

    fn read_fields(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        scanner.word();
        for _ in 0..scanner.parse::<usize>("FIELD")? {
            let name = scanner.name();
            if name != "NULL_ARRAY" {
                let (components, tuples): (usize, usize) =
                    (scanner.parse(&name)?, scanner.parse(&name)?);
                let kind = scanner.word();
                scanner.end_header();
                let values = scanner.values(&kind, components.saturating_mul(tuples), &name)?;
                let component_names = scanner.metadata(components);
                let list = match self.section {
                    Some((location, count)) if count == tuples => &mut self.data[location],
                    _ => &mut self.fields,
                };
                list.extend(values.filter(|_| components > 0).map(|values| Array {
                    component_names,
                    ..Array::new(name, components, values)
                }));
            }
        }
        Ok(())
    }

    fn read_attribute(&mut self, scanner: &mut Scanner<'_>, keyword: &str) -> Result<()> {
        let unknown = |scanner: &Scanner<'_>| {
            scanner.fault(format!("{keyword:?} is not a keyword here; an array before it may be longer than its count says"))
        };
        let Some((location, mut count)) = self.section else { return Err(unknown(scanner)) };
        let name = scanner.name();
        let color = if scanner.is_binary { "unsigned_char" } else { "float" }.to_owned();
        let (components, kind) = match keyword {
            "SCALARS" => {
                let line = scanner.line();
                let mut words = line.split_whitespace();
                let kind = words.next().unwrap_or_default().to_owned();
                if scanner.take("LOOKUP_TABLE") {
                    scanner.line();
                }
                (words.next().and_then(|word| word.parse().ok()).unwrap_or(1), kind)
            }
            "COLOR_SCALARS" => (scanner.parse(&name)?, color),
            "LOOKUP_TABLE" => {
                count = scanner.parse(&name)?;
                (4, color)
            }
            "TEXTURE_COORDINATES" => (scanner.parse(&name)?, scanner.word()),
            "VECTORS" | "NORMALS" => (3, scanner.word()),
            "TENSORS" => (9, scanner.word()),
            "TENSORS6" => (6, scanner.word()),
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => (1, scanner.word()),
            _ => return Err(unknown(scanner)),
        };
        if keyword != "SCALARS" {
            scanner.end_header();
        }
        let values = scanner.values(&kind, count.saturating_mul(components), &name)?;
        let component_names = scanner.metadata(components);
        let is_data = components > 0
            && !["LOOKUP_TABLE", "COLOR_SCALARS", "TEXTURE_COORDINATES"].contains(&keyword);
        let array = |values| Array {
            name,
            components,
            values,
            is_active: keyword == "VECTORS",
            component_names,
        };
        self.data[location].extend(values.filter(|_| is_data).map(array));
        Ok(())
    }

    fn shape(&mut self, kind: &str) -> Result<Shape> {
        let points = std::mem::take(&mut self.points);
        let [lists @ .., cells] = std::mem::take(&mut self.lists);
        let mut topology = Topology::default();
        match (kind, self.size) {
            ("POLYDATA", _) => lists
                .into_iter()
                .zip(POLY_TYPES)
                .for_each(|(runs, code)| topology.extend(runs, code)),
            ("UNSTRUCTURED_GRID", _) => {
                topology.points = cells;
                topology.types = std::mem::take(&mut self.types);
            }
            ("STRUCTURED_POINTS" | "RECTILINEAR_GRID" | "STRUCTURED_GRID", None) => {
                bail!(Damaged, "it has no DIMENSIONS")
            }
            ("STRUCTURED_POINTS", Some(size)) => {
                check_block(size, &self.data)?;
                let direction = self.direction.as_deref().unwrap_or(&UNTURNED);
                let (origin, spacing) = (
                    self.origin.as_deref().unwrap_or(&[0.0; 3]),
                    self.spacing.as_deref().unwrap_or(&[1.0; 3]),
                );
                return Ok(Shape::image(self.first, size, origin, spacing, direction));
            }
            ("RECTILINEAR_GRID", Some(size))
                if self.axes.each_ref().map(Vec::len) == size && !size.contains(&0) =>
            {
                return Ok(Shape::Lattice(std::mem::take(&mut self.axes)));
            }
            ("STRUCTURED_GRID", Some(size))
                if !points.is_empty()
                    && size.into_iter().fold(3, usize::saturating_mul) == points.len() =>
            {
                return Ok(Shape::block(points, size));
            }
            ("RECTILINEAR_GRID" | "STRUCTURED_GRID", Some(size)) => {
                bail!(Damaged, "its coordinates do not fit its DIMENSIONS {size:?}")
            }
            _ => bail!(Unsupported, "DATASET {kind} is not read; save it as an unstructured grid"),
        }
        let cells = topology.into_cells(&points, &self.data[1])?;
        Ok(Shape::Mesh(points, cells))
    }
}
