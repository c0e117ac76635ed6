#![no_main]

flowtex_fuzz::reader!(|bytes| flowtex_fuzz::mentions(bytes, "x")
    && !flowtex_fuzz::mentions(bytes, "vtk")
    && !flowtex_fuzz::mentions(bytes, "zone"));
