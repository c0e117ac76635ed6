use crate::*;

#[test]
fn a_quoted_cell_may_hold_line_breaks() {
    let table = "x,y,\"u\n[m/s]\",\"v\r\n[m/s]\",note\n0,0,1,2,\"a\n\n\"\"b\"\", 3\"\n1,0,3,4,c\n";
    let file = parse(table);
    assert_eq!((list(&file, "u"), variable(&file, "v").units()), (vec![1.0, 3.0], "m/s"));
    assert!(refusal(format!("{table}2,0,oops,5,d\n")).contains("line 8 has \"oops\""));
}

#[test]
fn a_bad_first_row_is_reported_like_any_other() {
    assert!(refusal("x,y,u,v\n0,0,ca. 1,2\n1,0,3,4\n2,0,5,6\n").contains("line 2 has \"ca. 1\""));
}

#[test]
fn titles_of_aligned_columns_may_hold_blanks() {
    let file =
        parse("% x   y   Velocity, x part (m/s)   Velocity, y part (m/s)\n0 0 1 2\n1 0 3 4\n");
    assert_eq!(list(&file, "Velocity, y part"), [2.0, 4.0]);
}

#[test]
fn ditto_marks_do_not_swallow_rows() {
    let file = parse("x,y,u,v,note\n0,0,1,2,a\n1,0,3,4,\"\n2,0,5,6,\"\n3,0,7,8,b\n");
    assert_eq!(list(&file, "u"), [1.0, 3.0, 5.0, 7.0]);
}

#[test]
fn a_row_of_units_and_a_column_of_dates_are_read() {
    let file = open("cases/earth/erddap_csv.csv");
    assert_eq!(variable(&file, "latitude").units(), "degrees_north");
    assert_eq!(variable(&file, "water_u").units(), "m s-1");
    assert_eq!(variable(&file, "time").units(), "seconds since 1970-01-01");
    assert_eq!(list(&file, "time")[0], 1_577_836_800.0);

    let file = parse("date time x y u v\n1970-01-02 01:00 0 0 1 1\n1970-01-02 01:30 0 0 1 1\n");
    assert_eq!(list(&file, "date"), [90_000.0, 91_800.0]);
}

#[test]
fn only_the_last_brackets_of_a_title_are_its_units() {
    let file = open("cases/lab/starccm.csv");
    assert_eq!(variable(&file, "Velocity[j]").units(), "m/s");
    let file = parse("x,y,Velocity[i],w [m s^(-1)],T [K]\n0,0,1,2,3\n1,0,1,2,3\n");
    let units = ["Velocity[i]", "w", "T"].map(|name| variable(&file, name).units());
    assert_eq!(units, ["", "m s^(-1)", "K"]);

    let file = open("cases/lab/dantec.csv");
    let units: Vec<_> = file.variables()[..4].iter().map(|v| (v.name(), v.units())).collect();
    assert_eq!(file.format(), "Dantec text");
    assert_eq!(units, [("x", ""), ("y", ""), ("x", "mm"), ("y", "mm")]);
}

#[test]
fn columns_for_each_value_of_a_parameter_are_stacked() {
    let file = open("cases/lab/comsol_time.txt");
    assert_eq!((file.format(), variable(&file, "x").units()), ("COMSOL text", "mm"));
    assert_eq!((dimensions(&file, "u"), variable(&file, "u").units()), (vec!["point"], "m/s"));
    assert_eq!(file.attribute("time"), Some(&0.5.into()));

    let titles =
        ["% x", "y", "u (m/s) @ q=4, t=0", "v @ q=4, t=0", "u (m/s) @ q=4, t=2", "v @ q=4, t=2"];
    for separator in ["   ", ","] {
        let rows = "0 0 1 2 3 4\n1 0 5 6 7 8\n".replace(' ', separator);
        let file = parse(format!("{}\n{rows}", titles.join(separator)));
        assert_eq!(dimensions(&file, "v"), ["time", "point"]);
        assert_eq!(list(&file, "u"), [1.0, 5.0, 3.0, 7.0]);
        assert_eq!(list(&file, "time"), [0.0, 2.0]);
    }
}

#[test]
fn tecplot_zones_are_gathered_by_time_whatever_their_order() {
    let file = open("cases/formats/strands.dat");
    assert_eq!((values(&file, "u").shape(), list(&file, "time")), (&[2, 18][..], vec![0.0, 1.0]));
    assert_eq!(list(&file, "x")[17], 4.0);

    let zone =
        |keys: &str, x: u8, u: u8| format!("ZONE I=2 F=POINT {keys}\n{x} 0 {u}\n{x} 1 {u}\n");
    let zones = [
        zone("STRANDID=1 SOLUTIONTIME=5", 1, 7),
        zone("STRANDID=0 SOLUTIONTIME=0", 0, 9),
        zone("STRANDID=1 SOLUTIONTIME=2", 1, 6),
    ];
    let file = parse(format!("VARIABLES=x y u\n{}", zones.concat()));
    assert_eq!(list(&file, "time"), [2.0, 5.0]);
    assert_eq!(list(&file, "u"), [9.0, 9.0, 6.0, 6.0, 9.0, 9.0, 7.0, 7.0]);
}

#[test]
fn both_kinds_of_table_stop_at_the_limit_on_columns() {
    let table = |start: &str, zone: &str, width: usize| {
        let titles: String = (2..width).map(|index| format!(" c{index}")).collect();
        format!("{start}x y{titles}\n{zone}{}", ("1 ".repeat(width) + "\n").repeat(2))
    };
    for (start, zone) in [("", ""), ("VARIABLES=", "ZONE I=2 F=POINT\n")] {
        assert_eq!(parse(table(start, zone, 4096)).variables().len(), 4096);
        assert!(refusal(table(start, zone, 4097)).contains("limit of 4096"));
    }
}

#[test]
fn the_velocity_of_a_fluent_case_comes_before_its_other_vectors() {
    let rows = "0,0,9,9,1,2\n1,0,9,9,1,2\n0,1,9,9,1,2\n1,1,9,9,1,2\n";
    let dataset = Dataset::from_bytes("case", format!("x,y,SV_BF_U,SV_BF_V,SV_U,SV_V\n{rows}"));
    let reading = dataset.unwrap().read(&flowtex_io::Selection::new()).unwrap();
    assert_eq!(reading.field().at([0.5, 0.5]), [1.0, 2.0]);
}
