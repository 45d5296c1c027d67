"""Reads GeoPackages and Shapefiles with GDAL.

GDAL and pyogrio find archives and addresses in a file's name ("a!b", "a;b"), look for sidecars, and pick a
driver by content, though some formats point at the network. So they are shown only files whose first bytes
were checked, under plain names, in a folder of their own.
"""

from __future__ import annotations

import codecs
import shutil
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from vftaws_core import InputError
from vftaws_core.tools.geo import checked_crs
from vftaws_core.tools.work import require_extra

from .disk import reading, scratch
from .tables.features import Layer, geometry_of
from .text import encoding_of

_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_PLAIN_TYPES = ("Point", "LineString", "Polygon")
_CODE_PAGE_AT, _NO_CODE_PAGE = 29, (b"\0", b"\x57")  # in a .dbf; 0x57 is whatever the writer's was
_BYTES = "ISO-8859-1"  # gives each byte as the character of its number


def read_with_gdal(path: Path, name: str | None, kind: str, encoding: str | None) -> Layer:
    pyogrio = require_extra("pyogrio", f"reading {path}")
    with (
        reading(path, "a GeoPackage or a Shapefile"),
        warnings.catch_warnings(action="ignore"),
        scratch() as folder,
    ):
        try:
            layers = dict(_layers(pyogrio, path, folder))
            fitting = [
                it for it, (file, layer, holds) in layers.items() if _holds(pyogrio, file, layer, holds, kind)
            ]
            fitting = fitting or list(layers)
            if name not in layers and (name is not None or len(fitting) != 1):
                raise InputError(
                    f"{path} has the layers {', '.join(layers)}; choose one, as in {path}:{fitting[0]}"
                )
            file, layer, _ = layers[name or fitting[0]]
            return _read(pyogrio, path, file, layer, kind, encoding)
        except RuntimeError as error:  # pyogrio's errors name the stand-in
            raise ValueError(str(error).replace(f"{folder}/", "")) from None


def _layers(pyogrio: Any, path: Path, folder: Path) -> Iterator[tuple[str, tuple[Path, str, str | None]]]:
    """By the user's name for it, each layer's stand-in, its name there, and its type of geometry."""
    suffix = path.suffix.lower()
    if suffix == ".zip":
        files = _unzipped(path, folder)
    else:
        files = {path.stem: folder / f"layer{suffix}"}
        parts = _parts(path, path.parent.iterdir()) if suffix == ".shp" else {suffix: path}
        for ending, part in parts.items():
            _stand_in(part, folder / f"layer{ending}")
    for title, file in files.items():
        with file.open("rb") as stream:
            if not stream.read(16).startswith(_SIGNATURES[file.suffix]):
                raise ValueError("it does not begin like one")
        if file.suffix == ".shp" and not file.with_suffix(".shx").exists():
            raise ValueError(f"{title}.shx is not beside it")
        for layer, holds in pyogrio.list_layers(file).tolist():
            yield (title if file.suffix == ".shp" else layer), (file, layer, holds)


def _parts(main: Any, others: Iterable[Any]) -> dict[str, Any]:
    """The files of one Shapefile, by extension, in whatever case. The very same name comes first."""
    alike = [it for it in others if it.parent == main.parent and it.stem.lower() == main.stem.lower()]
    alike.sort(key=lambda it: it.stem == main.stem)
    return {it.suffix.lower(): it for it in [*alike, main] if it.suffix.lower() in _SHAPEFILE}


def _stand_in(file: Path, name: Path) -> None:
    try:
        name.symlink_to(file.resolve())
    except OSError:  # Windows allows few users a link
        shutil.copyfile(file, name)


def _unzipped(path: Path, folder: Path) -> dict[str, Path]:
    """Each Shapefile at any depth, by its name, or by its path where names repeat."""
    with zipfile.ZipFile(path) as archive:
        members = {PurePosixPath(it.replace("\\", "/")): it for it in archive.namelist()}
        members = {
            it: name for it, name in members.items() if not it.name.startswith("._")
        }  # macOS adds these
        mains = [it for it in members if it.suffix.lower() == ".shp" and "__MACOSX" not in it.parts]
        if not mains:
            raise ValueError("it holds no .shp with its .shx")
        files, stems = {}, [main.stem for main in mains]
        for number, main in enumerate(mains):
            for ending, part in _parts(main, members).items():
                (folder / f"layer{number}{ending}").write_bytes(archive.read(members[part]))
            title = main.stem if stems.count(main.stem) == 1 else str(main.with_suffix(""))
            files[title] = folder / f"layer{number}.shp"
    return files


def _holds(pyogrio: Any, file: Path, layer: str, holds: str | None, kind: str) -> bool:
    """A layer of mixed types does not say what it holds, so its features are looked at."""
    if holds is None or any(plain in holds for plain in _PLAIN_TYPES):
        return kind in (holds or "")
    shapely = require_extra("shapely", "a layer")
    shapes = shapely.from_wkb(pyogrio.raw.read(file, layer=layer, columns=[])[2])
    return any(kind in part.geom_type for part in shapely.get_parts(shapely.get_parts(shapes)))


def _read(pyogrio: Any, path: Path, file: Path, layer: str, kind: str, encoding: str | None) -> Layer:
    undecoded = file.suffix == ".shp" and bool(encoding or not _states_encoding(file))
    about, ids, shapes, fields = pyogrio.raw.read(
        file, layer=layer, encoding=_BYTES if undecoded else None, return_fids=True
    )
    columns = dict(zip(about["fields"], (values.tolist() for values in fields), strict=True))
    if undecoded:
        try:
            columns = _decoded(path, columns, encoding, quiet=kind == "Polygon")
        except InputError:
            if kind != "Polygon":  # whose attributes a region does not need
                raise
    if file.suffix == ".gpkg" and (key := pyogrio.read_info(file, layer=layer)["fid_column"]) not in (
        "",
        "fid",
    ):
        columns = {key: ids.tolist()} | columns  # the user's own column became the table's key
    shapes = (
        [None] * len(ids) if shapes is None else require_extra("shapely", f"reading {path}").from_wkb(shapes)
    )
    try:
        crs = checked_crs(about["crs"]) if about["crs"] else None
    except InputError as error:
        raise ValueError(error) from None  # `reading` adds the file's name
    return Layer(
        [None if shape is None else geometry_of(shape) for shape in shapes],
        [{key: values[row] for key, values in columns.items()} for row in range(len(ids))],
        crs,
    )


def _states_encoding(file: Path) -> bool:
    if file.with_suffix(".cpg").exists() or not (table := file.with_suffix(".dbf")).exists():
        return True
    with table.open("rb") as stream:
        return stream.read(_CODE_PAGE_AT + 1)[_CODE_PAGE_AT:] not in _NO_CODE_PAGE


def _decoded(
    path: Path, columns: dict[str, list[Any]], encoding: str | None, quiet: bool
) -> dict[str, list[Any]]:
    """Attributes by the rules for text. A field may end in the middle of a character, where it was cut."""

    def decode(value: Any, code: str) -> Any:
        if not isinstance(value, str) or value.isascii():
            return value
        return codecs.getincrementaldecoder(code)().decode(value.encode(_BYTES))

    texts = [it for values in (columns, *columns.values()) for it in values if isinstance(it, str)]
    data = "\n".join(texts).encode(_BYTES)
    try:
        if not (whole := "\n".join(decode(text, "utf-8") for text in texts)).isascii():
            data = whole.encode()
    except UnicodeError:
        if quiet:
            encoding = encoding or "cp1252"
    code = encoding_of(str(path), data, encoding, lines=False)
    return {decode(key, code): [decode(it, code) for it in values] for key, values in columns.items()}
