"""Reads and writes files. `tables/` turns any table into sites, and `networks/` has the formats of graphs."""

from vftaws_core.plugin import Offer, hookimpl

from .networks import FORMATS

_LAYERS = ".geojson .json .gpkg .shp .zip .wkt .kml .kmz .gpx"


def _formats(extensions: str, target: str, summary: str) -> list[Offer]:
    return [Offer(extension, f"{__name__}.{target}", summary) for extension in extensions.split()]


def _networks(target: str) -> list[Offer]:
    return [
        Offer(extension, f"{__name__}.{target}", summary, gives_way=extension != ".graphml")
        for extensions, summary in FORMATS.values()
        for extension in extensions.split()
    ]


@hookimpl
def vftaws_read_sites() -> list[Offer]:
    return [
        *_formats(".csv .tsv .tsp *", "site_readers:Text", "a table as text, or TSPLIB"),
        *_formats(".xlsx .xlsm", "workbooks:Workbook", "an Excel workbook"),
        *_formats(_LAYERS, "site_readers:Points", "a layer of points"),
        *_networks("site_readers:Text"),
    ]


@hookimpl
def vftaws_read_links() -> list[Offer]:
    return [
        *_formats(".csv", "link_readers:Csv", "a table as text"),
        *_formats(".tsv *", "link_readers:Text", "a table as text"),
        *_formats(".xlsx .xlsm", "workbooks:Workbook", "an Excel workbook"),
        *_formats(_LAYERS, "link_readers:Lines", "a layer of lines"),
        *_networks("link_readers:Network"),
    ]


@hookimpl
def vftaws_write() -> list[Offer]:
    return [
        *_formats(".csv", "exports:Csv", "a table of links"),
        *_formats(".xlsx", "workbook_writer:Xlsx", "sheets of links and of sites"),
        *_formats(".kml .kmz", "kml_writer:Kml", "links and sites, for Google Earth"),
        *_formats(".graphml", "exports:GraphMl", "a graph"),
        *_formats(".geojson", "exports:GeoJson", "links along their paths, in lon/lat"),
        *_formats(".gpkg", "exports:GeoPackage", "layers of links and of sites"),
    ]
