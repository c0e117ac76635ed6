use crate::*;
use flowtex_testkit::files::words;

/// Rows of x, y, u and v, with y varying fastest.
fn rows() -> Vec<[f64; 4]> {
    let row = |x: f64, y: f64| [x, y, linear(x, y)[0], linear(x, y)[1]];
    XS.iter().flat_map(|x| YS.map(|y| row(0.75 * x, 0.75 * y))).collect()
}

pub(crate) fn text(header: &str, separator: &str, suffix: &str) -> String {
    let line = |row: [f64; 4]| row.map(|value| value.to_string()).join(separator) + suffix + "\n";
    rows().into_iter().map(line).fold(header.to_owned(), |text, line| text + &line)
}

#[test]
fn the_same_numbers_give_the_same_field_however_they_are_written() {
    let csv = text("x,y,u,v\n", ",", "");
    let mut shuffled: Vec<&str> = csv.lines().collect();
    shuffled[1..].sort_by_key(|line| line.bytes().rev().collect::<Vec<_>>());
    let texts = [
        csv.replace(',', ";"),
        csv.replace(',', "\t"),
        csv.replace(',', "   "),
        csv.replace(',', ";").replace('.', ","),
        csv.replace(',', "\t").replace('.', ","),
        csv.replace('\n', "\r\n"),
        csv.replace('\n', "\r"),
        csv.replace('\n', "\n\n,,,\n"),
        format!("\u{feff}{csv}"),
        shuffled.join("\n"),
        text("", " ", ""),
        text("X [m],Y [m],U (m/s),V (m/s),Note,p\n", ",", ",\"a, b\",3"),
        text(
            "PIVlab, ASCII chart output\nFRAME: 1, filenames: A: 1.png\nx [m],y [m],u [m/s],v [m/s]\n",
            ",",
            "",
        ),
        text("# U POINT_DATA 12\n#  x  y  U_x  U_y  U_z\n", " ", " 0"),
        text(
            "TITLE=\"t\" VARIABLES=\"X mm\", \"Y mm\", \"U m/s\", \"V m/s\", \"CHC\" ZONE I=3, J=4, F=POINT\n",
            ", ",
            ", 1",
        ),
    ];
    for text in texts {
        assert_linear(&read(text));
    }
    let wide = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{csv}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    assert_linear(&read(wide(u16::to_le_bytes)));
    assert_linear(&read(wide(u16::to_be_bytes)));
    let windows = read([b"x [\xb5m],y [\xb5m],u,v\n", text("", ",", "").as_bytes()].concat());
    assert_linear(&windows);
    assert_eq!(windows.axes()[0], "x (µm)");
}

pub(crate) fn tecplot(zone: &str, tail: &str) -> String {
    let blocks: String = (0..4)
        .map(|i| words(&rows().iter().map(|row| row[i]).collect::<Vec<_>>()) + "\n")
        .collect();
    format!("VARIABLES = \"x\"\n\"y\" \"u\" \"v\"\nZONE {zone}\n{blocks}{tail}")
}

#[test]
fn tecplot_blocks_and_elements_are_read() {
    assert_linear(&read(tecplot("I=3, J=4, DATAPACKING=BLOCK", "")));
    assert_linear(&read(tecplot("I=3, J=4", "")));
    assert_linear(&read(tecplot("N=12, E=2, F=FEBLOCK, ET=TRIANGLE", "1 10 12\n1 12 3\n")));
}

#[test]
fn vectors_that_are_absent_or_flagged_are_missing_rather_than_zero() {
    let cases = [
        ("x,y,u,v\n", "", "0,0,NaN,nan\n"),
        ("x,y,u,v\n", "", "0,0,,\n"),
        ("x,y,u,v\n", "", ""),
        ("x,y,u,v,flags,mask\n", ",0,0", "0,0,0,0,0,1\n"),
        ("x,y,u,v,CHC\n", ",1", "0,0,5,5,-1\n"),
        ("x,y,u,v,Vector type [-]\n", ",1", "0,0,5,5,0\n"),
        (
            "#DaVis 8.1.6 2D-vector 32 4 3 \"position\" \"mm\" \"position\" \"mm\" \"velocity\" \"m/s\"\n",
            "",
            "0,0,0,-0\n",
        ),
    ];
    for (header, suffix, bad) in cases {
        let body = text("", ",", suffix);
        let field = read(format!("{header}{bad}{}", body.split_once('\n').unwrap().1)).field();
        assert!(field.at([0.1, 0.1])[0].is_nan(), "{header}{bad}");
        assert_near(field.at([1.0, 1.0]), linear(1.0, 1.0));
    }
}

#[test]
fn faults_are_reported_with_their_line() {
    let csv = text("x,y,u,v\n", ",", "");
    let cases = [
        (format!("{csv}9,9,oops,1\n"), "line 14 has \"oops\" in column 3"),
        (format!("{csv}9,9,1\n"), "line 14 has 3 cells"),
        (format!("{csv}0,0,77,1\n"), "entries 1 and 13 of u are both at (0, 0)"),
        (text("x,y,u,v\n", ",", " m/s"), "the column v holds text"),
        ("x,y,u,v\n".to_owned() + &"0,5,1,5,2,5,3,5\n".repeat(4), "save it with semicolons"),
        (
            "x,y,u,v\n0,0,1,1\n1,1,1,1\n2,2,1,1\n3,3,1,1\n4,4,1,1\n5,5,1,1\n".to_owned(),
            "on one line",
        ),
        (tecplot("I=3, J=5, F=BLOCK", ""), "on line 7, the zone ends after 48 of 60 numbers"),
        (tecplot("I=3000000, J=5000000, F=BLOCK", ""), "more than the file could hold"),
        (tecplot("N=12, E=1, F=FEBLOCK, ET=TRIANGLE", "1 2 13\n"), "element 1 uses node 13"),
    ];
    for (text, cause) in cases {
        assert_refused(text, Selection::new(), cause);
    }
}
