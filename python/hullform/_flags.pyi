# Written by write_flags.py.
from collections.abc import Iterable
from typing import Literal, SupportsFloat, TypedDict

from _typeshed import StrPath

# A number, words as on the command line, or a list or an array of either.
_Value = SupportsFloat | StrPath | Iterable[_Value] | None

class Convert(TypedDict, total=False):
    mirror: bool | None
    close: bool | None
    outer: bool | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Sections(TypedDict, total=False):
    x: _Value
    y: _Value
    z: _Value
    mid_stations: _Value
    stations: _Value
    diagonal: _Value
    mirror: bool | None
    outer: bool | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Offsets(TypedDict, total=False):
    x: _Value
    stations: _Value
    z: _Value
    y: _Value
    plating: _Value
    eighths: bool | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Fair(TypedDict, total=False):
    corrected: _Value
    table: _Value
    method: Literal["robust", "bilinear", "nubs"] | None
    keep: _Value
    smoothing: _Value
    net: _Value
    ends: Literal["lofted", "stations"] | None
    open_ends: bool | None
    degree: _Value
    x_knots: _Value
    z_knots: _Value
    at: _Value
    draft: _Value
    mirror: bool | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Develop(TypedDict, total=False):
    table: _Value
    lines: _Value
    corrected: _Value
    fair: bool | None
    as_typed: bool | None
    adjust: _Value
    transom: _Value
    transom_rake: _Value
    transom_radius: _Value
    stem: Literal["natural", "straight", "none"] | None
    min_radius: _Value
    max_warp: _Value
    draft: _Value
    x: _Value
    z: _Value
    mirror: bool | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Plates(TypedDict, total=False):
    strain_map: _Value
    report: _Value
    key_plan: _Value
    bill: _Value
    mesh: _Value
    one_side: bool | None
    strakes: _Value
    seams: _Value
    stretch_only: bool | None
    free_edges: bool | None
    thickness: _Value
    moulded: bool | None
    margin: _Value
    omit: _Value
    with_frames: bool | None
    outside_size: bool | None
    transom_fit: Literal["inside", "over", "corner"] | None
    transom_thickness: _Value
    joints: _Value
    stitches: _Value
    stitch_hole: _Value
    stitch_inset: _Value
    lap: _Value
    spare: _Value
    expansion: _Value
    layout: _Value
    forming: _Value
    x: _Value
    mid_stations: _Value
    stations: _Value
    frame_spacing: _Value
    frame_origin: _Value
    draft: _Value
    z: _Value
    bow: _Value
    text_height: _Value
    material: Literal["plywood", "steel", "aluminium", "aluminum"] | None
    max_strain: _Value
    max_forming: _Value
    max_warp: _Value
    min_radius: _Value
    material_density: _Value
    plating: _Value
    camber: _Value
    ring: _Value
    open: bool | None
    futtocks: bool | None
    strongback: _Value
    frame_thickness: _Value
    keel_notch: _Value
    chine_notch: _Value
    sheer_notch: _Value
    stringers: _Value
    stringer_notch: _Value
    patterns: _Value
    setting_up: _Value
    sheet: _Value
    joint: Literal["butt", "scarf", "puzzle"] | None
    scarf_length: _Value
    grain: Literal["x", "y"] | None
    gap: _Value
    border: _Value
    kerf: _Value
    cutter: _Value
    holes_layer: bool | None
    per_sheet: bool | None
    tile: Literal["a4", "letter"] | None
    point_spacing: _Value
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Frames(TypedDict, total=False):
    x: _Value
    mid_stations: _Value
    stations: _Value
    frame_spacing: _Value
    frame_origin: _Value
    draft: _Value
    z: _Value
    bow: _Value
    text_height: _Value
    plating: _Value
    camber: _Value
    ring: _Value
    open: bool | None
    futtocks: bool | None
    strongback: _Value
    frame_thickness: _Value
    keel_notch: _Value
    chine_notch: _Value
    sheer_notch: _Value
    stringers: _Value
    stringer_notch: _Value
    patterns: _Value
    setting_up: _Value
    moulded: bool | None
    sheet: _Value
    joint: Literal["butt", "scarf", "puzzle"] | None
    scarf_length: _Value
    grain: Literal["x", "y"] | None
    gap: _Value
    border: _Value
    kerf: _Value
    cutter: _Value
    holes_layer: bool | None
    per_sheet: bool | None
    tile: Literal["a4", "letter"] | None
    point_spacing: _Value
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Lines(TypedDict, total=False):
    bow: _Value
    draft: _Value
    perpendiculars: _Value
    station_spaces: _Value
    stations: _Value
    waterlines: _Value
    buttocks: _Value
    diagonal: _Value
    paper: _Value
    sheet: _Value
    drawing_scale: _Value
    body_plan_scale: _Value
    style: Literal["european", "american"] | None
    number_from: Literal["aft", "forward"] | None
    title: _Value
    density: _Value
    unit_system: Literal["metric", "feet-pounds", "feet-long-tons"] | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Hydro(TypedDict, total=False):
    draft: _Value
    displacement: _Value
    cog: _Value
    trim: _Value
    heel: _Value
    density: _Value
    bonjean: bool | None
    stations: _Value
    rule: Literal["trapezoid", "simpson", "newton-cotes-6", "interpolatory", "gauss"] | None
    curves_of_form: _Value
    unit_system: Literal["metric", "feet-pounds", "feet-long-tons"] | None

class Stability(TypedDict, total=False):
    displacement: _Value
    cog: _Value
    heel: _Value
    trim: _Value
    density: _Value
    unit_system: Literal["metric", "feet-pounds", "feet-long-tons"] | None

class View(TypedDict, total=False):
    mode: Literal["shaded", "polished", "zebra", "gaussian", "mean", "strain"] | None
    show: _Value
    camera: _Value
    projection: Literal["perspective", "parallel"] | None
    zoom: _Value
    centre: _Value
    size: _Value
    stripes: _Value
    upright_stripes: bool | None
    range: _Value
    bow: _Value
    sheet: _Value
    draft: _Value

class Curve(TypedDict, total=False):
    at: _Value
    parametric: bool | None
    columns: _Value
    expand: bool | None
    units: _Value
    method: Literal["interpolate", "pph", "smooth", "robust"] | None
    start: _Value
    end: _Value
    rho: _Value
    subdivide: _Value
    knuckle: _Value
    hold: _Value
    max_deviation: _Value
    convex: bool | None
    worksheet: _Value
    cells: _Value
    decimal: Literal["point", "comma"] | None
    output_units: _Value
    max_rows: _Value
    dxf_version: _Value
    rhino_version: _Value
    separate_faces: bool | None
    free_form: bool | None
    ascii: bool | None

class Integrate(TypedDict, total=False):
    table: _Value
    rule: Literal["trapezoid", "simpson", "newton-cotes-6", "interpolatory", "gauss"] | None
    columns: _Value
    spacing: _Value
    from_: _Value
    to: _Value
    function: _Value
    flux: _Value
    inner_from: _Value
    inner_to: _Value
    surface: _Value
    over: _Value
    count: _Value
    step: _Value
    max_error: _Value
    tolerance: _Value
    nodes: _Value
    worksheet: _Value
    cells: _Value
    decimal: Literal["point", "comma"] | None

class New(TypedDict, total=False):
    example: (
        Literal["launch", "fishing-boat", "skiff", "kayak", "dinghy", "yacht", "cargo-ship"] | None
    )

class Input(TypedDict, total=False):
    units: _Value
    up: _Value
    axes: _Value
    scale: _Value
    place: Literal["auto"] | None
    move: _Value
    whole: bool | None
    baseline: _Value
    tolerance: _Value
    knuckle_angle: _Value
    layer: _Value
    exclude_layer: _Value
    patch_lost_faces: bool | None
    station_spacing: _Value
    waterline_spacing: _Value
    buttock_spacing: _Value
    stations_in: Literal["rows", "columns"] | None
    heights: Literal["up", "down"] | None
    bottom: Literal["flat", "open"] | None
    skin: _Value
    position: _Value
    diagonal_at: _Value
    worksheet: _Value
    cells: _Value
    decimal: Literal["point", "comma"] | None
    convert: Convert
    sections: Sections
    offsets: Offsets
    fair: Fair
    develop: Develop
    plates: Plates
    frames: Frames
    lines: Lines
    hydro: Hydro
    stability: Stability
    view: View

class Build(Input, total=False):
    skip: _Value
    output_units: _Value
    unit_system: Literal["metric", "feet-pounds", "feet-long-tons"] | None
