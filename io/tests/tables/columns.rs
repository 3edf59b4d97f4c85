//! Plain columns, in and out.

use hullform_io::tables::{Columns, read_columns};
use hullform_io::{Document, Error, ReadOptions};
use hullform_kernel::table::{Cell, Table};

use crate::write;

fn columns(text: &str) -> Result<Columns, Error> {
    read_columns(text.as_bytes(), &ReadOptions::default(), &mut Default::default())
}

#[test]
fn columns_are_found_among_titles_and_words() {
    let texts = [
        "0,1.5\n2,-3\n4,1000.25\n",
        "Waterline 3\n\nname;x;y\naft;0;1,5\nmid;2;-3\nfore;4;1.000,25\nend of table\n",
        "# taken off the model\nx y\n0 1.5\n2 -3\n4 1000.25\n",
        "x,y\n0,1500mm\n2,-3\n4,\"1,000.25\"\nTotal,998.75\n",
    ];
    for text in texts {
        assert_eq!(
            columns(text).unwrap().values,
            [[0.0, 2.0, 4.0], [1.5, -3.0, 1000.25]],
            "{text}"
        );
    }
}

#[test]
fn a_bad_row_is_never_dropped() {
    for (text, line) in [
        ("x,y\n0,1.O\n2,3\n4,5\n", 2),
        ("x,y\n0,1\n2,\n4,5\n", 3),
        ("x,y\n0,1\n2,3\n4.O,5\n", 4),
        ("x,y\n0,1\n2,3,5\n4,5\n", 3),
        ("x,y\n0,1\n2,nan\n4,5\n", 3),
    ] {
        assert_eq!(columns(text).unwrap_err().line(), Some(line), "{text}");
    }
}

#[test]
fn text_is_never_written_as_a_formula() {
    let mut table = Table::new("", ["=name", "y"]);
    table.rows.push(vec!["@SUM(A1);=1+1".into(), Cell::Number(-1.5, 2)]);
    table.rows.push(vec!["-0-3-4".into(), "a, b".into()]);
    let written = String::from_utf8(write(&Document::Table(table))).unwrap();
    assert_eq!(written, "'=name,y\n'@SUM(A1);'=1+1,-1.50\n'-0-3-4,\"a, b\"\n");
}
