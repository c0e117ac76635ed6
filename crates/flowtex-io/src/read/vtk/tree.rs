//! The elements of an XML file, up to its appended data.

use crate::error::{Result, bail, fault};
use quick_xml::events::{BytesStart, Event};

/// VTK nests seven deep.
const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: Vec<u8>,
}

/// The root, and what follows the `_` that starts the appended data. That need not be XML.
pub(super) fn parse(bytes: &[u8]) -> Result<(Element, &[u8])> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let (mut reader, mut open) = (quick_xml::Reader::from_reader(bytes), vec![Element::default()]);
    let close = |open: &mut Vec<Element>| {
        if let Some((done, parent)) = open.pop().zip(open.last_mut()) {
            parent.children.push(done);
        }
    };
    let appended = loop {
        let event = reader.read_event().map_err(|cause| {
            fault!(Damaged, "its XML is broken at byte {} ({cause})", reader.error_position())
        })?;
        let depth = open.len();
        match (event, open.last_mut()) {
            (Event::Start(_), _) if depth > MAX_DEPTH => {
                bail!(Unsupported, "its XML nests deeper than the limit of {MAX_DEPTH}")
            }
            (Event::Start(tag), _) => {
                open.push(Element::new(&tag));
                if tag.name().as_ref() == b"AppendedData" {
                    let rest = bytes[reader.buffer_position() as usize..].trim_ascii_start();
                    break rest.strip_prefix(b"_").unwrap_or(rest);
                }
            }
            (Event::Empty(tag), Some(parent)) => parent.children.push(Element::new(&tag)),
            (Event::Text(text), Some(parent)) => parent.text.extend_from_slice(&text),
            (Event::End(_), _) => close(&mut open),
            (Event::Eof, Some(last)) if depth > 1 => {
                bail!(Damaged, "it ends within <{}>", last.name)
            }
            (Event::Eof, _) => break &[][..],
            _ => {}
        }
    };
    (1..open.len()).for_each(|_| close(&mut open));
    let root = open
        .pop()
        .and_then(|top| top.children.into_iter().find(|element| element.name == "VTKFile"));
    Ok((root.ok_or_else(|| fault!(Damaged, "it has no <VTKFile>"))?, appended))
}

impl Element {
    fn new(tag: &BytesStart<'_>) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let attribute = |attribute: quick_xml::events::attributes::Attribute<'_>| {
            let raw = text(&attribute.value);
            (
                text(attribute.key.as_ref()),
                quick_xml::escape::unescape(&raw).map_or(raw.clone(), Into::into),
            )
        };
        let attributes =
            tag.attributes().with_checks(false).map_while(Result::ok).map(attribute).collect();
        Self { name: text(tag.name().as_ref()), attributes, ..Self::default() }
    }

    /// An attribute; empty if there is none.
    pub(super) fn get(&self, key: &str) -> &str {
        self.attributes.iter().find(|(name, _)| name == key).map_or("", |(_, value)| value.trim())
    }

    pub(super) fn count(&self, key: &str, default: usize) -> Result<usize> {
        match self.get(key) {
            "" => Ok(default),
            text => text
                .parse()
                .map_err(|_| fault!(Damaged, "{key} of <{}> is {text:?}, not a count", self.name)),
        }
    }

    pub(super) fn numbers<const N: usize>(
        &self,
        key: &str,
        default: Option<[f64; N]>,
    ) -> Result<[f64; N]> {
        let numbers: Option<Vec<f64>> =
            self.get(key).split_whitespace().map(|word| word.parse().ok()).collect();
        let found = numbers
            .and_then(|numbers| numbers.try_into().ok())
            .or(default.filter(|_| self.get(key).is_empty()));
        found.ok_or_else(|| {
            fault!(Damaged, "{key} of <{}> is {:?}, not {N} numbers", self.name, self.get(key))
        })
    }

    pub(super) fn all<'e>(&'e self, name: &'e str) -> impl Iterator<Item = &'e Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The data arrays within the children that have this name.
    pub(super) fn arrays<'e>(&'e self, name: &'e str) -> impl Iterator<Item = &'e Self> {
        self.all(name).flat_map(|child| child.all("DataArray"))
    }
}
