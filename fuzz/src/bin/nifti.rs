#![no_main]

flowtex_fuzz::reader!(
    |bytes| bytes.get(344..347) == Some(b"n+1") || bytes.get(4..7) == Some(b"n+2")
);
