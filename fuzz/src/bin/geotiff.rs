#![no_main]

flowtex_fuzz::reader!(|bytes| bytes.starts_with(b"II") || bytes.starts_with(b"MM"));
