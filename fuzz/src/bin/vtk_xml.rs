#![no_main]

flowtex_fuzz::reader!(|bytes| flowtex_fuzz::mentions(bytes, "<VTKFile") || bytes.starts_with(b"{"));
