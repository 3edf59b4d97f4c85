//! Lists of points on stations.

use hullform_io::{Document, ReadOptions};

use crate::{assert_refused, millimetres, offsets, read, spaced, warnings, with};

const POINTS: [[i64; 3]; 6] =
    [[0, 0, 100], [0, 500, 300], [0, 750, 1000], [2500, 0, 0], [2500, 800, 250], [2500, 1100, 900]];

#[test]
fn every_list_gives_the_same_stations() {
    let bare = "0,0,0.1\n0,0.5,0.3\n0,0.75,1\n2.5,0,0\n2.5,0.8,0.25\n2.5,1.1,0.9\n";
    let lists = [
        bare,
        &bare.replace(',', " "),
        &format!("X,Y,Z\n{bare}Total,3.15,2.55\n"),
        "z,x,y\n0.9,2.5,-1.1\n0.25,2.5,-0.8\n0,2.5,0\n0.3,0,-0.5\n1,0,-0.75\n0.1,0,0\n",
        "station\tposition\toffset\theight\n1\t0\t0\t0.1\n1\t0\t0.5\t0.3\n1\t0\t0.75\t1\n2\t2.5\t0\t0\n2\t2.5\t0.8\t0.25\n2\t2.5\t1.1\t0.9\n",
        "0\n0 0 0.1\n0 0.5 0.3\n0 0.75 1\n\n2.5 0 0\n2.5 0.8 0.25\n2.5 1.1 0.9\nEOF\n",
        "x=0,,x=2.5,\ny,z,y,z\n0,0.1,0,0\n0.5,0.3,0.8,0.25\n0.75,1,1.1,0.9\n",
        "0,3,aft\n0,0.1\n0.5,0.3\n0.75,1\n2.5,3,fore\n0,0\n0.8,0.25\n1.1,0.9\n",
        "2 T 0.5\n0 3 0\n0 0.5\n0.75\n0.1 0.3 1\n2.5 3 0\n0 0.8 1.1\n0 0.25 0.9\n",
    ];
    for text in lists {
        assert_eq!(millimetres(&offsets(text, &ReadOptions::default())), POINTS, "{text}");
    }
    let pairs =
        "STN 0,STN 1/2\n\"(0,0.1)\",\"0,0\"\n\"0.5,0.3\",\"0.8,0.25\"\n\"0.75,1\",\"1.1,0.9\"\n";
    assert_eq!(
        millimetres(&offsets(pairs, &with(|options| options.station_spacing = Some(5.0)))),
        POINTS
    );
}

#[test]
fn a_list_that_is_not_of_stations_is_refused() {
    assert_refused("x,y,z\n0,0,0\n1,1,1\n2,1,2\n3,0,1\n", None, "do not lie on stations");
    assert_refused("x,y,z\n0,0,0\n0,1,5,1\n2,1,2\n2,0,1\n", Some(3), "more numbers");
    assert_refused("0,3,aft\n0,0.1\n0.5,0.3\n2.5,1,fore\n0,0\n", Some(1), "should have 3 points");
    assert_refused("999999999 T 1\n0 99999999999 0\n0 0.5\n", None, "ends before");
}

#[test]
fn scattered_points_are_kept_as_they_are() {
    let point = |index: u32| {
        let [x, z] = [0.618_034, 0.414_214].map(|step| (f64::from(index) * step).fract());
        format!("{:.4} {:.4} {z:.4}", 9.0 * x, z * (0.5 - x))
    };
    for (top, rest) in [("x y z\n", ""), ("", ""), ("2000\n", " 255 0 0"), ("# x y z\n", "")] {
        let text: String = (1..=2000).map(|index| format!("{}{rest}\n", point(index))).collect();
        let Ok(Document::Model(model)) = read(format!("{top}{text}"), &ReadOptions::default())
        else {
            panic!("{top}")
        };
        assert_eq!(
            (model.points.len(), model.points[0].shape.to_array()),
            (2000, [5.5623, -0.0489, 0.4142])
        );
    }
}

#[test]
fn a_list_may_number_its_stations_and_waterlines() {
    let text = "Station,WL,HalfBreadth\n0,1,0.2\n0,2,0.5\n1,1,0.8\n1,2,1.1\n";
    let options = with(|options| {
        (options.station_spacing, options.waterline_spacing) = (Some(4.0), Some(0.5))
    });
    assert_eq!(
        millimetres(&offsets(text, &options)),
        [[0, 200, 500], [0, 500, 1000], [4000, 800, 500], [4000, 1100, 1000]]
    );
}

#[test]
fn a_keel_with_no_half_breadth_is_on_the_centreplane() {
    let text = "station,line,x,y,z\n1,keel,0,,0.1\n1,bearding,0,,0.2\n1,rail,0,0.75,1\n1,waterline,0,0.5,0.3\n\
        2,keel,2.5,,0\n2,waterline,2.5,0.8,0.25\n2,rail,2.5,1.1,0.9\n3,keel,4,,\n3,waterline,4,,0.3\n";
    let options = ReadOptions::default();
    assert_eq!(millimetres(&offsets(text, &options)), POINTS);
    assert_eq!(
        warnings(text, &options),
        ["left out `bearding`, which has no half-breadths; add them if it is skin"]
    );
    assert_refused(&text.replace("1.1,", ","), Some(8), "a value is missing");
}

#[test]
fn each_station_may_have_a_title_over_its_points() {
    let titled = |first: &str, second: &str| {
        format!("{first}\n0,0.1\n0.5,0.3\n0.75,1\n\n{second}\n0,0\n0.8,0.25\n1.1,0.9\n")
    };
    let plain = ReadOptions::default();
    for text in [titled("x = 0", "x = 2.5"), titled("# Station 7 x=0\ny,z", "# Station 8 x=2.5")] {
        assert_eq!(millimetres(&offsets(&text, &plain)), POINTS, "{text}");
    }
    for text in [titled("Station 0", "Station 1"), titled("Station 0 x=9", "Station 1")] {
        assert_refused(&text, Some(1), "--station-spacing");
        assert_eq!(millimetres(&offsets(&text, &spaced(2.5))), POINTS, "{text}");
    }
    let with_stem = titled("x = 0", "x = 2.5") + "Stem\n0,0.4\n0.1,1.2\n";
    assert_eq!(millimetres(&offsets(&with_stem, &plain)), POINTS);
    assert!(warnings(&with_stem, &plain)[0].starts_with("left out `Stem`"));
    let remarked = titled("x = 0", "x = 2.5").replace("0.3\n", "0.3,checked\n");
    assert_eq!(millimetres(&offsets(remarked, &plain)), POINTS);
    assert_refused(&titled("x = 0", "Station 1"), Some(1), "only a position");
    for headings in ["", "z,y\n"] {
        let text = format!("{headings}x=0\n0.2,0\n1,0.6\nx=3\n0.2,0\n1,0.9\n");
        let expected = [[0, 0, 200], [0, 600, 1000], [3000, 0, 200], [3000, 900, 1000]];
        assert_eq!(millimetres(&offsets(text, &plain)), expected);
    }
}

#[test]
fn among_spare_columns_the_positions_go_with_the_stations() {
    let text = "station,plan x,plan y,ship y,height,half-breadth\n\
        1,40,90,0,0.1,0\n1,55,82,0,0.3,0.5\n1,61,47,0,1,0.75\n\
        2,40,95,2.5,0,0\n2,63,84,2.5,0.25,0.8\n2,72,51,2.5,0.9,1.1\n";
    assert_eq!(millimetres(&offsets(text, &ReadOptions::default())), POINTS);
}

#[test]
fn three_points_to_a_station_may_be_a_chine_hull() {
    let text = "0,0,0.2\n0,0.7,0.4\n0,0.8,1\n2,0,0\n2,0.9,0.25\n2,1.1,0.9\n4,0,0.1\n4,0.4,0.5\n4,0.6,1.1\n";
    let options = ReadOptions::default();
    assert!(warnings(text, &options)[0].contains("a keel, a chine and a sheer"));
    assert!(warnings(&format!("{text}4,0.62,1.3\n"), &options).is_empty());
}
