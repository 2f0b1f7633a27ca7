"""Synthetic geodata, saved by GeoPandas in each format and in several coordinate systems."""

import json
import os
import resource
import sqlite3
import struct
import subprocess
import sys
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import subsup

SYSTEMS = [4326, 3857, 2263, 32618, 5070]
FORMATS = ["geojson", "shp", "zip", "gpkg", "wkb.parquet", "arrow.parquet", "csv", "frame"]

pytestmark = pytest.mark.filterwarnings("ignore:.*(centroid|CRS|'crs')")


def points(count=40, around=(-73.98, 40.73), seed=0):
    rng = np.random.default_rng(seed)
    lon, lat = (around + rng.uniform(-0.04, 0.04, (count, 2))).T
    columns = {"name": [f"né {at}" for at in range(count)], "population": rng.integers(1, 999, count)}
    return gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(lon, lat), crs=4326)


def saved(frame, folder, kind, stem="layer"):
    path = folder / f"{stem}.{kind}"
    if kind == "frame":
        return frame
    if kind == "zip":
        saved(frame, folder, "shp", stem)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for end in ("shp", "shx", "dbf", "prj", "cpg"):
                archive.write(path.with_suffix(f".{end}"), f"inner/{stem}.{end}")
    elif kind.endswith("parquet"):
        frame.to_parquet(path, geometry_encoding="WKB" if "wkb" in kind else "geoarrow")
    elif kind == "csv":
        ewkt = f"SRID={frame.crs.to_epsg()};" + frame.geometry.to_wkt(rounding_precision=-1)
        pd.DataFrame(frame).assign(geometry=ewkt).to_csv(path, index=False)
    else:
        frame.to_file(path)
    return path


def answer(sites, demand=None, **options):
    best = subsup.place(sites, demand, radius="1.5km", budget=3, **options)
    return sorted(best.ids), best.value


def positions(sites, **options):
    """Where each site was taken to be, in its own system."""
    best = subsup.place(sites, radius="1mi", target="100%", weight="none", min_items=2, **options)
    return {site["id"]: site["geometry"]["coordinates"] for site in best.geojson["features"]}


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("code", SYSTEMS)
def test_each_format_and_system_gives_one_answer(tmp_path, kind, code):
    frame = points()
    plain = pd.DataFrame(frame.drop(columns="geometry")).assign(lon=frame.geometry.x, lat=frame.geometry.y)
    layer = saved(frame.to_crs(code), tmp_path, kind)
    assert answer(layer) == answer(layer, plain) == answer(plain, layer) == answer(plain)


@pytest.mark.parametrize("separator", ["", "\x1e"])
def test_sequences(tmp_path, separator):
    lines = [f"{separator}{json.dumps(feature)}\n" for feature in points().iterfeatures()]
    (tmp_path / "s").write_text("".join(lines))
    assert answer(tmp_path / "s") == answer(points())


@pytest.mark.parametrize("dialect", ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019", "json"])
@pytest.mark.parametrize(
    ("code", "around"),
    [
        (27700, (-1, 52)),
        (28992, (5, 52)),
        (2056, (8, 47)),
        (27572, (2, 47)),
        (4807, (2, 47)),
        (3035, (10, 50)),
        (3413, (-45, 75)),
        (31467, (9, 50)),
        (2263, (-74, 41)),
        (3857, (20, 65)),
    ],
)
def test_a_definition_without_its_code_puts_points_where_proj_does(code, around, dialect):
    nameless = {key: value for key, value in pyproj.CRS(code).to_json_dict().items() if key != "id"}
    text = json.dumps(nameless) if dialect == "json" else pyproj.CRS(nameless).to_wkt(dialect)
    frame = points(1, around)
    own = frame.to_crs(code).geometry
    best = subsup.place(
        {"x": own.x, "y": own.y}, frame, crs=text, objective="distance", budget=1, weight="none"
    )
    assert best.distance < 10


def test_a_code_with_two_meanings_gives_way_to_its_definition():
    frame = points(1, (9, 45))
    with pytest.warns(UserWarning, match="datum"):
        best = subsup.place(frame.to_crs(26591), frame, objective="distance", budget=1, weight="none")
    assert best.distance < 100


@pytest.mark.parametrize("kind", ["shp", "gpkg", "wkb.parquet", "frame"])
def test_the_national_atlas_is_projected_from_a_sphere(tmp_path, kind):
    frame = points(1, (-74, 41))
    layer = saved(frame.to_crs(9311), tmp_path, kind)
    with pytest.warns(UserWarning, match="datum"):
        best = subsup.place(layer, frame, objective="distance", budget=1, weight="none", price="none")
    assert best.distance < 100


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("shape", ["polygon", "line"])
def test_shapes_count_at_their_centroids(tmp_path, kind, shape):
    holed = shapely.box(0, 0, 900, 600).difference(shapely.box(100, 100, 400, 300))
    shapes = [
        holed,
        shapely.MultiPolygon([shapely.box(0, 9000, 100, 9100), shapely.box(500, 9000, 900, 9300)]),
    ]
    shapes = gpd.GeoSeries(shapes, crs=32618).translate(585_000, 4_509_000)
    frame = gpd.GeoDataFrame({"site": ["a", "b"]}, geometry=shapes if shape == "polygon" else shapes.boundary)
    layer = saved(frame, tmp_path, kind)
    found = positions(layer)
    np.testing.assert_allclose([found["a"], found["b"]], frame.centroid.get_coordinates(), rtol=1e-12)
    assert "centroid" in repr(subsup.place(layer, radius="1km", budget=1))


def test_a_shape_across_the_date_line_stays_there():
    halves = shapely.MultiPolygon([shapely.box(179, 0, 180, 1), shapely.box(-180, 0, -177, 1)])
    frame = gpd.GeoDataFrame({"site": ["a", "b"]}, geometry=[halves, shapely.Point(0, 0)], crs=4326)
    assert positions(frame)["a"] == pytest.approx([-179, 0.5])


@pytest.mark.parametrize("kind", ["geojson", "shp", "wkb.parquet"])
def test_output_keeps_its_system(tmp_path, kind):
    frame = points().to_crs(2263)
    best = subsup.place(saved(frame, tmp_path, kind), radius="1.5km", budget=3)
    (tmp_path / "out.geojson").write_text(json.dumps(best.geojson))
    assert answer(tmp_path / "out.geojson", frame, price="none") == (sorted(best.ids), best.value)
    written = gpd.read_file(tmp_path / "out.geojson").to_crs(2263).set_index("site")
    assert written.distance(frame.set_index("name").loc[written.index]).max() < 0.01


@pytest.mark.parametrize("kind", ["shp", "gpkg", "wkb.parquet", "frame"])
@pytest.mark.parametrize("code", [4326, 2263])
def test_a_missing_system_is_asked_for(tmp_path, kind, code):
    layer = saved(points().to_crs(code).set_crs(None, allow_override=True), tmp_path, kind)
    with pytest.raises(ValueError, match="crs="):
        answer(layer)
    assert answer(layer, crs=code) == answer(layer, crs=pyproj.CRS(code)) == answer(points())


def test_an_array_of_degrees_is_asked_about():
    array = points().get_coordinates().to_numpy()
    for options in ({"radius": "1km"}, {"radius": 1000}, {"objective": "distance"}):
        with pytest.raises(ValueError, match=r"look like degrees.*lon=.*unit="):
            subsup.place(array, budget=1, **options)
    best = subsup.place(array, radius="1.5km", budget=3, lon="x", lat="y")
    assert best.value == answer(points(), weight="none")[1]


def test_layers(tmp_path):
    path, sites, homes = tmp_path / "town.gpkg", points(), points(seed=1).to_crs(3857)
    sites.to_file(path, layer="sites")
    homes.to_file(path, layer="homes")
    with pytest.raises(ValueError, match=r'say which layer.*"homes".*layer='):
        answer(path)
    assert answer(path, path, layer="sites", demand_layer="homes") == answer(sites, homes)


def test_a_shapefile_with_a_code_page_and_deleted_records(tmp_path):
    frame, path = points().assign(name=[f"Пункт {at}" for at in range(40)]), tmp_path / "s.shp"
    frame.to_file(path, encoding="cp1251")
    best = int(answer(frame)[0][0].split()[1])
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    header, record = struct.unpack_from("<HH", table, 8)
    table[header + best * record] = ord("*")
    path.with_suffix(".dbf").write_bytes(table)
    assert answer(path) == answer(frame.drop(best))


def capped(path):
    """A run of the command with 1 GB of address space."""
    return subprocess.run(
        [
            sys.executable,
            "-m",
            "subsup",
            "place",
            path,
            "--radius",
            "1km",
            "--budget",
            "1",
            "--method",
            "greedy",
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "RAYON_NUM_THREADS": "2"},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def patch(path, offset, content):
    old = path.read_bytes()
    path.write_bytes(old[:offset] + content + old[offset + len(content) :])


def query(path, statement):
    database = sqlite3.connect(path)
    for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
        database.execute(f'DROP TRIGGER "{trigger}"')
    database.executescript(statement)
    database.close()


def bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("s.shp", bytes(40 << 20))


HUGE_LINE = bytes.fromhex("0102000000ffffffff")
ENDLESS = "WITH RECURSIVE r(geom) AS (SELECT NULL UNION ALL SELECT NULL FROM r) SELECT * FROM r"
DAMAGE = [
    *[(kind, lambda path: os.truncate(path, path.stat().st_size // 2), "cut short") for kind in FORMATS[:6]],
    ("shp", lambda path: patch(path, 104, b"\x7f\xff\xff\xff"), "damaged"),
    ("shp", lambda path: patch(path, 108, b"\x05"), "damaged"),
    ("shp", lambda path: patch(path.with_suffix(".dbf"), 4, b"\xff\xff\xff\xff"), "damaged"),
    ("shp", lambda path: patch(path.with_suffix(".dbf"), 4, b"\x03"), "3 records"),
    ("shp", lambda path: path.with_suffix(".prj").write_text("A[" * 100_000), "--crs"),
    ("zip", bomb, "limit of 200 times"),
    (
        "gpkg",
        lambda path: query(path, f"UPDATE layer SET geom = x'47500001e6100000{HUGE_LINE.hex()}'"),
        "damaged",
    ),
    ("gpkg", lambda path: query(path, f"DROP TABLE layer; CREATE VIEW layer AS {ENDLESS}"), "a view"),
    (
        "wkb.parquet",
        lambda path: pd.DataFrame({"geometry": [shapely.Point(1, 2).wkb, HUGE_LINE]}).to_parquet(path),
        "row 2",
    ),
    ("csv", lambda path: path.write_text("wkt\nPOINT (1 2)\n" + "GEOMETRYCOLLECTION(" * 100_000), "levels"),
    ("geojson", lambda path: path.write_text('{"type":"Feature","geometry":' + "[" * 10**6), "cut short"),
]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize(("kind", "damage", "cause"), DAMAGE)
def test_damaged_and_oversized_files_are_refused_under_a_cap(tmp_path, kind, damage, cause):
    path = saved(points(), tmp_path, kind)
    damage(path)
    run = capped(path)
    assert run.returncode == 2, run.stderr
    assert cause in run.stderr
    assert "layer." in run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_a_large_geojson_is_read_under_a_cap(tmp_path):
    # As a tree of JSON values, these five million positions take more than the cap.
    ring = "[[0,0],[1,0],[1,1]," + "[0,1]," * 50_000 + "[0,0]]"
    feature = f'{{"type":"Feature","geometry":{{"type":"Polygon","coordinates":[{ring}]}}}}'
    (tmp_path / "large").write_text(
        f'{{"type":"FeatureCollection","features":[{",".join([feature] * 100)}]}}'
    )
    run = capped(tmp_path / "large")
    assert run.returncode == 0, run.stderr
    # One feature that never ends is refused before it takes all the memory.
    (tmp_path / "large").write_text('{"type":"Feature","geometry":[' + "1," * 100_000_000)
    run = capped(tmp_path / "large")
    assert run.returncode == 2, run.stderr
    assert "one feature needs" in run.stderr
    (tmp_path / "large").unlink()
