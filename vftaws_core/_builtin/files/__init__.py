"""Reads and writes files. `tables/` turns any table into sites, and `networks/` has the formats of graphs."""

from vftaws_core.plugin import Offer, hookimpl

_LAYERS = ".geojson .json .gpkg .shp .zip .wkt .kml .kmz .gpx"
_NETWORKS = ".gml .sndlib .gr .co .col .dimacs .stp .mtx .edgelist .edges .ncol"


def _formats(extensions: str, target: str, summary: str, gives_way: bool = False) -> list[Offer]:
    return [Offer(it, f"{__name__}.{target}", summary, gives_way=gives_way) for it in extensions.split()]


@hookimpl
def vftaws_read_sites() -> list[Offer]:
    return [
        *_formats(".csv .tsv .tsp *", "site_readers:Text", "a table as text, or TSPLIB"),
        *_formats(".xlsx .xlsm", "workbooks:Workbook", "an Excel workbook"),
        *_formats(_LAYERS, "site_readers:Points", "a layer of points"),
        *_formats(".graphml", "site_readers:Text", "the nodes of a graph"),
        *_formats(_NETWORKS, "site_readers:Text", "the nodes of a graph", gives_way=True),
    ]


@hookimpl
def vftaws_read_links() -> list[Offer]:
    return [
        *_formats(".csv", "link_readers:Csv", "a table as text"),
        *_formats(".tsv *", "link_readers:Text", "a table as text"),
        *_formats(".xlsx .xlsm", "workbooks:Workbook", "an Excel workbook"),
        *_formats(_LAYERS, "link_readers:Lines", "a layer of lines"),
        *_formats(".graphml", "link_readers:Network", "the edges of a graph"),
        *_formats(_NETWORKS, "link_readers:Network", "the edges of a graph", gives_way=True),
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
