"""hullform reads what other programs write, and measures the same as they do."""

from math import pi

import ezdxf
import ezdxf.path
import numpy as np
import pytest
from ezdxf.render import forms
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_NurbsConvert
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakePrism,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.Geom import Geom_Ellipse
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound

import cascade

TILTED = gp_Ax2(gp_Pnt(300, -200, 100), gp_Dir(1, 2, 3))


def drilled(shape, radius=300):
    """With a hole along x, which is where the seam of a round surface lies."""
    drill = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(0, 50, 400), gp_Dir(1, 0, 0)), radius, 5000)
    return BRepAlgoAPI_Cut(shape, drill.Shape()).Shape()


def rounded_box():
    box = BRepPrimAPI_MakeBox(TILTED, 3000, 2000, 1000).Shape()
    fillet, edges = BRepFilletAPI_MakeFillet(box), TopExp_Explorer(box, TopAbs_EDGE)
    while edges.More():
        fillet.Add(200, TopoDS.Edge(edges.Current()))
        edges.Next()
    return fillet.Shape()


def sliced_cone():
    box = BRepPrimAPI_MakeBox(gp_Pnt(500, -2000, -100), 2000, 4000, 3000).Shape()
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeCone(1000, 0, 2000).Shape(), box).Shape()


def elliptic_arc():
    ellipse = Geom_Ellipse(gp_Ax2(gp_Pnt(3000, 0, 0), gp_Dir(0, 1, 0)), 900, 400)
    return BRepBuilderAPI_MakeEdge(ellipse, 0.3, 2.5).Edge()


def two_copies():
    compound, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(compound)
    part = BRepPrimAPI_MakeCone(500, 200, 1000).Shape()
    for angle in (0.5, 2.0):
        turn = gp_Trsf()
        turn.SetRotation(gp_Ax1(gp_Pnt(2000, 0, 300), gp_Dir(1, 1, 0)), angle)
        builder.Add(compound, part.Located(TopLoc_Location(turn)))
    return compound


SHAPES = {
    "sphere": lambda: BRepPrimAPI_MakeSphere(TILTED, 1000).Shape(),
    "wide wedge of a sphere": lambda: BRepPrimAPI_MakeSphere(TILTED, 1000, 1.5 * pi).Shape(),
    "dome": lambda: BRepPrimAPI_MakeSphere(TILTED, 1000, 0.2, pi / 2).Shape(),
    "torus": lambda: BRepPrimAPI_MakeTorus(TILTED, 2000, 500).Shape(),
    "elbow": lambda: BRepPrimAPI_MakeTorus(TILTED, 2000, 500, 4.0).Shape(),
    "pointed cone": lambda: BRepPrimAPI_MakeCone(TILTED, 1000, 0, 2000).Shape(),
    "sliced cone": sliced_cone,
    "drilled cylinder": lambda: drilled(BRepPrimAPI_MakeCylinder(1000, 2000).Shape()),
    "drilled sphere": lambda: drilled(BRepPrimAPI_MakeSphere(1000).Shape()),
    "drilled spline": lambda: BRepBuilderAPI_NurbsConvert(SHAPES["drilled cylinder"]()).Shape(),
    "rounded box": rounded_box,
    "extruded arc": lambda: BRepPrimAPI_MakePrism(elliptic_arc(), gp_Vec(200, 900, 0)).Shape(),
    "revolved arc": lambda: BRepPrimAPI_MakeRevol(elliptic_arc(), gp_Ax1(), 4.0).Shape(),
    "assembly": two_copies,
}
WRITERS = {
    "faces.igs": lambda shape, name: cascade.write_iges(shape, name, as_solid=False),
    "solid.igs": lambda shape, name: cascade.write_iges(shape, name, as_solid=True),
    "full.step": lambda shape, name: cascade.write_step(shape, name, True),
    "space_curves_in_inches.step": lambda s, name: cascade.write_step(s, name, False, "INCH"),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("kind", SHAPES)
def test_a_shape_of_opencascade(hullform, kind, name):
    shape = SHAPES[kind]()
    WRITERS[name](shape, name)
    info = hullform(f"info {name}")
    assert [note for note in info["notes"] if "skipped" in note or "bridged" in note] == []
    assert info["area"] == pytest.approx(cascade.area(shape), rel=2e-5)
    np.testing.assert_allclose(info["bounds"], cascade.bounds(shape), atol=2e-4)


@pytest.mark.parametrize("output", ["out.igs", "out.step"])
@pytest.mark.parametrize("kind", SHAPES)
def test_a_shape_comes_back_to_opencascade(hullform, kind, output):
    shape = SHAPES[kind]()
    cascade.write_step(shape, "in.step", False)
    hullform(f"convert in.step -o {output}")
    for area in (cascade.area(cascade.read(output)), hullform(f"info {output}")["area"]):
        assert area == pytest.approx(cascade.area(shape), rel=1e-4)


CLAMPED = "an unclamped spline was clamped, which keeps its shape"
SLANT = {"extrusion": (1, -2, -0.5)}
FIT_POINTS = [(0, 0, 0), (2, 3, 1), (5, 1, 2), (9, 4, 0), (10, 9, -1)]
BULGED = [(0, 0, 0.5), (4, 1, 0), (6, 5, -2), (1, 4, 0)]


def with_tangents(space):
    tangents = {"start_tangent": (0, 1, 0), "end_tangent": (0.6, 0, 0.8)}
    space.add_spline(FIT_POINTS, dxfattribs=tangents)


def nested_blocks(space):
    inner = space.doc.blocks.new("inner", base_point=(1, 2, 0))
    inner.add_arc((1, 1, 1), 2, 10, 200)
    placing = {"rotation": 30, "xscale": -2, "yscale": 2, "zscale": 2}
    space.doc.blocks.new("outer").add_blockref("inner", (3, 0, 1), dxfattribs=placing)
    space.add_blockref("outer", (5, 5, 5), dxfattribs={"rotation": 100, **SLANT})


CURVES = {
    "arc": lambda space: space.add_arc((1, 2, 3), 2, 300, 45, dxfattribs=SLANT),
    "circle": lambda space: space.add_circle((1, 2, 3), 2, dxfattribs={"extrusion": (0, 0, -1)}),
    "ellipse": lambda space: space.add_ellipse((1, 2, 3), (2, 1, 0), 0.4, 5, 2, dxfattribs=SLANT),
    "light polyline": lambda space: space.add_lwpolyline(
        BULGED, "xyb", close=True, dxfattribs={"elevation": 3, **SLANT}
    ),
    "flat polyline": lambda space: space.add_polyline2d(
        BULGED, "xyb", dxfattribs={"elevation": (0, 0, 3), **SLANT}
    ),
    "polyline in space": lambda space: space.add_polyline3d(FIT_POINTS, close=True),
    "rational spline": lambda space: space.add_rational_spline(FIT_POINTS, [1, 3, 0.5, 2, 1]),
    "closed spline": lambda space: space.add_spline().set_closed(FIT_POINTS),
    "fit points": lambda space: space.add_spline(FIT_POINTS),
    "fit points and tangents": with_tangents,
    "nested blocks": nested_blocks,
}


def points_along(name):
    (entity,) = ezdxf.readfile(name).modelspace()
    while entity.dxftype() == "INSERT":
        (entity,) = entity.virtual_entities()
    if entity.dxftype() == "SPLINE":
        return np.array([point.xyz for point in entity.construction_tool().approximate(2000)])
    path = ezdxf.path.make_path(entity, segments=16)
    return np.array([point.xyz for point in path.flattening(1e-4)])


def summary(points):
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    return [length, *points.min(axis=0), *points.max(axis=0)]


@pytest.mark.parametrize("encoding", ["asc", "bin"])
@pytest.mark.parametrize("kind", CURVES)
def test_a_curve_of_ezdxf(hullform, kind, encoding):
    document = ezdxf.new("R2018", units=ezdxf.units.FT)
    CURVES[kind](document.modelspace())
    document.saveas("in.dxf", fmt=encoding)
    assert hullform("convert in.dxf -o out.dxf")["notes"] in ([], [CLAMPED])
    ours, theirs = (summary(points_along(name)) for name in ("out.dxf", "in.dxf"))
    np.testing.assert_allclose(ours, theirs, rtol=3e-4, atol=2e-3)


@pytest.mark.parametrize("method", ["render_mesh", "render_polyface", "render_3dfaces"])
def test_a_cube_of_ezdxf(hullform, method):
    document = ezdxf.new("R2010", units=ezdxf.units.M)
    getattr(forms.cube(), method)(document.modelspace())
    document.saveas("in.dxf")
    info = hullform("info in.dxf")
    assert (info["triangles"], info["area"]) == (12, pytest.approx(6))


@pytest.mark.parametrize("encoding", ["asc", "bin"])
@pytest.mark.parametrize(("page", "layer"), [("cp1251", "Шпангоут"), ("cp932", "船体")])
def test_a_layer_in_an_old_code_page(hullform, page, layer, encoding):
    document = ezdxf.new("R12")
    document.encoding = page
    document.modelspace().add_line((0, 0), (1, 1), dxfattribs={"layer": layer})
    document.saveas("in.dxf", fmt=encoding)
    hullform("convert in.dxf -o out.dxf")
    assert [line.dxf.layer for line in ezdxf.readfile("out.dxf").modelspace()] == [layer]
