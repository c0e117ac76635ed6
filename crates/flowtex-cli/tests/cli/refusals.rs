use crate::*;

#[test]
fn a_bad_option_gets_one_line_and_leaves_the_output_whole() {
    let desk = Desk::with_vortex();
    std::fs::write(desk.path("out.png"), "precious").unwrap();
    let cases = [
        ("--size 0", 2, "whole pixels"),
        ("--size -5", 2, "whole pixels"),
        ("--size 2000000000x2000000000", 2, "limit"),
        ("--length nan", 2, "finite"),
        ("--length 0", 2, "above 0"),
        ("--length 1e9", 2, "at most 2000"),
        ("--window 0,inf,0,1", 2, "finite"),
        ("--window 500,600,0,1", 1, "outside the data"),
        ("--threads 0", 2, "number of threads"),
        ("--kernel bspline:99", 2, "order is 99"),
        ("--kernel pieces:1,0;1", 2, "sorted"),
        ("--kernel pieces:0,1;inf", 2, "not finite"),
        ("--kernel taps:1,-1", 2, "zero area"),
        ("--color u --color-scale log", 1, "log scale needs positive values"),
        ("--color pressure", 1, "choose from u, v"),
        ("--method exact --coverage 1", 2, "it is for lic, olic"),
        ("--method ris --kernel box", 2, "it is for lic, exact, olic, warp, fabric"),
        ("--bent", 2, "it is for spot, directional"),
        ("--method olic --orientation", 2, "no sign"),
        ("--texture none.png", 1, "none.png: cannot be read"),
        ("--lenght 3", 2, "--length"),
    ];
    for (options, status, cause) in cases {
        desk.refuses(&format!("render u.npy v.npy -o out.png {options}"), status, cause);
    }
    assert_eq!(desk.bytes("out.png"), b"precious");
    assert_eq!(desk.names(), ["out.png", "u.npy", "v.npy"]);
}

#[test]
fn bad_files_and_places_are_named() {
    let desk = Desk::with_vortex();
    std::fs::write(desk.path("cut.npy"), &desk.bytes("v.npy")[..500]).unwrap();
    let cases = [
        ("render", 2, "give a file"),
        ("render --formula x+", 2, "at character 3"),
        ("render --formula sqrt(-1),1", 1, "no value in the window"),
        ("render --example dipole --polar", 2, "no option for reading files"),
        ("render absent.nc", 1, "absent.nc: cannot be read"),
        ("render u.npy cut.npy", 1, "cut.npy: the data should reach byte"),
        ("render u.npy v.npy -o no/folder.png", 1, "no/folder.png: cannot be written"),
        ("render u.npy v.npy -o out.jpg", 2, "use .png"),
        ("render u.npy v.npy -o ./v.npy", 2, "this is an input"),
    ];
    for (line, status, cause) in cases {
        desk.refuses(line, status, cause);
    }
}
