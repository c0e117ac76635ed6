#![no_main]

flowtex_fuzz::reader!(|bytes| bytes.starts_with(b"\x89HDF") || bytes.starts_with(b"MATLAB 7"));
