"""Other programs open what hullform writes of its own fixtures."""

from math import pi

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import trimesh
from ezdxf.render import MeshBuilder
from OCP.BRepCheck import BRepCheck_Analyzer

import cascade

AREAS = {
    "cylinder_faces.igs": 22 * pi,
    "cylinder_brep.igs": 22 * pi,
    "cone_solid.igs": pi * (10 + 4 * 20**0.5),
    "dished_plate.igs": 50 * pi / 3 * (1.04**1.5 - 1),
}
VOLUMES = {"cylinder_brep.igs": 10 * pi, "cone_solid.igs": 4 * pi / 3 * (1 + 3 + 9)}
RELEASES = {"R12": "AC1009", "R2010": "AC1024"}


def audited(name, release):
    document = ezdxf.readfile(name)
    audit = document.audit()
    assert [finding.message for finding in audit.errors + audit.fixes] == []
    assert document.dxfversion == RELEASES[release]
    return document


@pytest.mark.parametrize("output", ["out.igs", "out.step"])
@pytest.mark.parametrize("fixture", AREAS)
def test_surfaces_have_their_closed_form_area(hullform, fixture, output):
    hullform(f"convert fixtures/{fixture} -o {output}")
    shape = cascade.read(output)
    assert cascade.area(shape) == pytest.approx(AREAS[fixture], rel=1e-5)
    assert BRepCheck_Analyzer(shape).IsValid()


@pytest.mark.parametrize("output", ["out.igs", "out.step"])
@pytest.mark.parametrize("unit", ["m", "cm", "mm", "ft", "in"])
def test_every_unit_leaves_a_shape_in_its_place(hullform, unit, output):
    hullform(f"convert fixtures/cone_solid.igs --output-units {unit} -o {output}")
    found = cascade.bounds(cascade.read(output))
    np.testing.assert_allclose(found, [[0, -3, 0], [4, 3, 6]], atol=1e-4)


@pytest.mark.parametrize("output", ["out.igs", "out.step", "out.igs --max-rows 8"])
def test_a_developed_hull_keeps_its_area(hullform, output):
    hullform(f"convert fixtures/launch.genforh -o {output}")
    ours = hullform("info fixtures/launch.genforh")["area"]
    assert cascade.area(cascade.read(output.split()[0])) == pytest.approx(ours, rel=1e-5)


@pytest.mark.parametrize("output", ["out.igs", "out.step"])
def test_a_section_has_its_girth(hullform, output):
    hullform(f"sections fixtures/cylinder_faces.igs --x 5 -o {output}")
    assert cascade.length(cascade.read(output)) == pytest.approx(2 * pi, rel=1e-3)


@pytest.mark.parametrize("release", RELEASES)
def test_a_dxf_section_lies_on_its_circle(hullform, release):
    hullform(f"sections fixtures/cylinder_faces.igs --x 5 --dxf-version {release} -o out.dxf")
    document = audited("out.dxf", release)
    assert document.units == ezdxf.units.MM
    paths = [ezdxf.path.make_path(entity) for entity in document.modelspace()]
    x, y, z = np.array([point.xyz for path in paths for point in path.flattening(0.01)]).T
    np.testing.assert_allclose(x, 5000)
    np.testing.assert_allclose(np.hypot(y, z - 1000), 1000, atol=0.25)
    assert np.ptp(y) == pytest.approx(2000, abs=0.5)


@pytest.mark.parametrize("release", RELEASES)
def test_a_dxf_mesh_has_its_area(hullform, release):
    hullform(f"convert fixtures/cone_solid.igs --tolerance 1mm --dxf-version {release} -o out.dxf")
    built = map(MeshBuilder.from_polyface, audited("out.dxf", release).modelspace())
    area = sum(mesh.diagnose().surface_area() for mesh in built)
    assert area == pytest.approx(AREAS["cone_solid.igs"] * 1e6, rel=1e-3)


@pytest.mark.parametrize("release", RELEASES)
def test_plates_are_closed_outlines_in_millimetres(hullform, release):
    plates = hullform(f"plates fixtures/launch.genforh --dxf-version {release} -o out.dxf")[
        "plates"
    ]
    document = audited("out.dxf", release)
    outlines = document.modelspace().query('*[layer=="CUT"]')
    assert document.units == ezdxf.units.MM
    assert all(outline.is_closed for outline in outlines)
    area = sum(ezdxf.math.area(ezdxf.path.make_path(each).flattening(1)) for each in outlines)
    assert area == pytest.approx(sum(plate["area"] for plate in plates) * 1e6, rel=1e-3)


@pytest.mark.parametrize("release", RELEASES)
def test_awkward_names_do_not_break_a_dxf(hullform, tmp_path, release):
    lines = "".join(f"g {name}\no {name}\nl 1 2\n" for name in ["a;b,'c'", "A:B/'C'", "Étrave 船"])
    (tmp_path / "in.obj").write_text("v 0 0 0\nv 1 1 1\n" + lines, encoding="utf-8")
    hullform(f"convert in.obj --dxf-version {release} -o out.dxf")
    document = audited("out.dxf", release)
    assert len({document.layers.get(line.dxf.layer) for line in document.modelspace()}) == 3


@pytest.mark.parametrize("output", ["out.stl", "out.stl --ascii", "out.obj"])
@pytest.mark.parametrize("fixture", VOLUMES)
def test_a_closed_shape_is_watertight_and_faces_outward(hullform, fixture, output):
    hullform(f"convert fixtures/{fixture} --tolerance 1mm -o {output}")
    mesh = trimesh.load(output.split()[0], force="mesh")
    mesh.merge_vertices(merge_norm=True)
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    assert mesh.volume == pytest.approx(VOLUMES[fixture], rel=2e-3)
