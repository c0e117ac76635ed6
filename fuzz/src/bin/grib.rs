#![no_main]

flowtex_fuzz::reader!(|bytes| bytes.starts_with(b"GRIB"));
