#![no_main]

flowtex_fuzz::reader!(|bytes| bytes.starts_with(b"\x93NUMPY") || bytes.starts_with(b"PK"));
