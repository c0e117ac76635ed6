use std::path::Path;

use crate::*;

fn last_time() -> Selection {
    Selection::new().select("time", 2)
}

/// Unpacks a store into a folder of the same name.
pub(crate) fn unzip(archive: &Path, parent: &Path) -> PathBuf {
    let folder = parent.join(archive.file_stem().unwrap());
    zip::ZipArchive::new(std::fs::File::open(archive).unwrap()).unwrap().extract(&folder).unwrap();
    folder
}

#[test]
fn every_version_and_codec_gives_the_same_wind_from_a_zip_and_from_a_folder() {
    let parent = tempfile::tempdir().unwrap();
    let folders = files("zip").iter().map(|archive| unzip(archive, parent.path())).collect();
    assert_all_give_the_wind(&[files("zip"), folders].concat(), &last_time(), None);
}

#[test]
fn every_codec_gives_exactly_the_same_numbers() {
    let values = |path: &PathBuf| {
        let dataset = Dataset::open([path]).unwrap();
        let v = dataset.variables().find(|variable| variable.name() == "v").unwrap();
        v.values().unwrap().mapv(|value| Some(value).filter(|value| !value.is_nan()))
    };
    for path in files("zip") {
        assert!(values(&path) == values(&file("hole_default2.zip")), "{}", path.display());
    }
}

#[test]
fn only_the_chunks_of_the_chosen_time_are_read() {
    let parent = tempfile::tempdir().unwrap();
    let store = unzip(&file("hole_default2.zip"), parent.path());
    std::fs::write(store.join("u/0.0.0"), "no chunk at all, as it is").unwrap();
    let dataset = Dataset::open([store]).unwrap();
    assert!(dataset.read(&last_time()).is_ok());
    assert!(dataset.read(&Selection::new()).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn only_the_wanted_chunks_of_a_shard_in_an_uncompressed_archive_are_read() {
    use std::io::{Read, Write};
    let source = file("hole_sharded3.zip");
    let mut packed = zip::ZipArchive::new(std::fs::File::open(&source).unwrap()).unwrap();
    let mut stored = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for index in 0..packed.len() {
        let mut member = packed.by_index(index).unwrap();
        let mut bytes = Vec::new();
        member.read_to_end(&mut bytes).unwrap();
        stored.start_file(str::from_utf8(member.name_raw()).unwrap(), options).unwrap();
        stored.write_all(&bytes).unwrap();
    }
    let mut stored = stored.finish_into_readable().unwrap();
    let start = stored.by_name("u/c/0/0/0").unwrap().data_start().unwrap() as usize;
    let mut bytes = stored.into_inner().into_inner();
    // The shard holds two times, and starts with a chunk of the first.
    bytes[start..start + 4].fill(0);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("stored.zip");
    std::fs::write(&path, bytes).unwrap();

    let read = |path: &Path, time: usize| {
        let reading = Dataset::open([path])?.read(&Selection::new().select("time", time));
        reading.map(|reading| reading.field().at([-5.0, 58.0]))
    };
    assert_eq!(read(&path, 1).unwrap(), read(&source, 1).unwrap());
    assert!(read(&path, 0).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn a_chunk_cannot_unpack_to_more_than_its_shape_holds() {
    use std::io::Write;
    let parent = tempfile::tempdir().unwrap();
    let store = unzip(&file("hole_packed2.zip"), parent.path());
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(&vec![0; 1 << 20]).unwrap();
    std::fs::write(store.join("u/1.0.0"), packer.finish().unwrap()).unwrap();
    let error = Dataset::open([store]).unwrap().read(&last_time()).unwrap_err();
    assert!(error.to_string().contains("more than its limit"), "{error}");
}

#[test]
fn a_codec_that_is_not_read_is_refused_by_name() {
    assert!(refusal("lzma.refused").contains("codec \"lzma\""));
}
