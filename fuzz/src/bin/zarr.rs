#![no_main]

flowtex_fuzz::archive_reader!(b"zarr.json", b".zarray");
