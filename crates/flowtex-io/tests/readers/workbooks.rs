use crate::*;

#[test]
fn a_sheet_is_read_with_the_tolerance_of_any_table() {
    for name in ["written/book.xlsx", "written/book.ods"] {
        let file = open(name);
        assert_eq!(list(&file, "u"), [0.5, 1.5, 1e-7], "{name}");
        assert_eq!(list(&file, "time"), [86_430.0; 3], "{name}");
        assert_eq!(variable(&file, "x").units(), "mm", "{name}");
        assert!(list(&file, "v")[1].is_nan(), "{name}");
    }
    assert_eq!(values(&open("cases/lab/vortex.xlsx"), "u").len(), 256);
}
