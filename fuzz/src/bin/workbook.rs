#![no_main]

flowtex_fuzz::archive_reader!(b"xl/workbook", b"content.xml");
