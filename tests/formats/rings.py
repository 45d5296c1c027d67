"""One ring of four sites, in each format that holds networks."""

import json

NAMES = ["Ash", "Bay", "Cove", "Dune"]
POINTS = [(30.0, 10.0), (30.1, 10.0), (30.1, 10.1), (30.0, 10.1)]
LENGTH = 44_136.8  # on the globe
SITES = list(zip(NAMES, POINTS, strict=True))
PAIRS = [(0, 1), (1, 2), (2, 3), (3, 0)]
NAMED = [(NAMES[a], NAMES[b]) for a, b in PAIRS]
WEIGHTED = [(1, 2, 5), (2, 3, 4), (3, 4, 6), (4, 1, 7)]
TABLE = "name,lon,lat\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in SITES)


def each(form, rows):
    return "".join(form.format(*row) for row in rows)


_NODES = [(number, name, *point) for number, (name, point) in enumerate(SITES)]


def _json(node, end=lambda at: at, key="links", **members):
    links = [{"source": end(a), "target": end(b)} for a, b in PAIRS]
    return json.dumps({**members, "nodes": [node(*it) for it in _NODES], key: links}, indent=1)


PLACED = {
    "net.gml": "graph [\n"
    + each('node [ id {} label "{}" lon {} lat {} ]\n', _NODES)
    + each("edge [ source {} target {} ]\n", PAIRS)
    + "]",
    "zoo.gml": 'Creator "a [ program"\n# a comment\ngraph\n[\nNote "on two\nlines"\n'
    + each('node [ id {} label "{}" Longitude {} Latitude {} Speed 1e+09 Load NaN ]\n', _NODES)
    + each("edge [ source {} target {} ]\n", [*PAIRS, (1, 0)])
    + "]",
    "networkx.json": _json(lambda at, name, x, y: {"id": at, "name": name, "pos": [x, y]}, key="edges"),
    "by_position.json": _json(lambda at, name, x, y: {"id": name, "lon": x, "lat": y}),
    "netjson.json": _json(
        lambda at, name, x, y: {
            "id": f"192.0.2.{at}",
            "label": name,
            "properties": {"location": {"lng": x, "lat": y}},
        },
        lambda at: f"192.0.2.{at}",
        type="NetworkGraph",
    ),
    "meshviewer.json": _json(
        lambda at, name, x, y: {
            "node_id": f"aa{at}",
            "hostname": name,
            "location": {"longitude": x, "latitude": y},
        },
        lambda at: f"aa{at}",
    ),
    "sndlib.txt": "?SNDlib native format; type: network; version: 1.0\n# NODES ( in a comment\nNODES (\n"
    + each("  {1} ( {2} {3} )\n", _NODES)
    + ")\nLINKS (\n"
    + each("  L_{0} ( {0} {1} ) 0.00 0.00 0.00 0.00 ( 10.00 2.00 )\n", NAMED)
    + ")\nDEMANDS (\n  D1 ( Ash Cove ) 1 5.00 UNLIMITED\n  D2 ( Ash Bay ) 1 2.00 3\n)\n"
    + "ADMISSIBLE_PATHS (\n)\n",
    "sndlib.xml": '<?xml version="1.0" encoding="ISO-8859-1"?>\n<network xmlns="http://sndlib.zib.de/network">'
    + '<networkStructure><nodes coordinatesType="geographical">'
    + each('<node id="{1}"><coordinates><x>{2}</x><y>{3}</y></coordinates></node>', _NODES)
    + "</nodes><links>"
    + each('<link id="L_{0}"><source>{0}</source><target>{1}</target></link>', NAMED)
    + '</links></networkStructure><demands><demand id="D1"><source>Ash</source><target>Cove</target></demand>'
    + '<demand id="D2"><source>Ash</source><target>Bay</target><maxPathLength>3</maxPathLength></demand>'
    + "</demands></network>",
    "streets.graphml": '<graphml><key id="x" attr.name="x"/><key id="y" attr.name="y"/>'
    + '<key id="c" attr.name="crs"/><graph edgedefault="directed"><data key="c">epsg:4326</data>'
    + each('<node id="{1}"><data key="x">{2}</data><data key="y">{3}</data></node>', _NODES)
    + each('<edge source="{0}" target="{1}"/><edge source="{1}" target="{0}"/>', [*NAMED, ("Bay", "Bay")])
    + "</graph></graphml>",
}

_STEINER = (
    "SECTION Graph\nNodes 4\nEdges 4\n"
    + each("E {} {} {}\n", WEIGHTED)
    + "END\n\nSECTION Terminals\nTerminals 2\nT 1\nT 3\nEND\n\nEOF\n"
)
#: These have no positions, and links of 22 in all.
UNPLACED = {
    "ring.gr": "c a ring\np sp 4 8\n" + each("a {0} {1} {2}\na {1} {0} {2}\n", WEIGHTED),
    "ring.col": "p edge 4 4\n" + each("e {} {} {}\n", WEIGHTED),
    "pace.gr": _STEINER,
    "steinlib.stp": '33D32945 STP File, Version 1.0\nSECTION Comment\nName "A"\nEND\n' + _STEINER,
    "ring.mtx": "%%MatrixMarket matrix coordinate real symmetric\n% ring\n4 4 4\n2 1 5\n3 2 4\n4 3 6\n4 1 7",
    "general.mtx": "%%MatrixMarket matrix coordinate integer general\n4 4 8\n"
    + each("{0} {1} {2}\n{1} {0} {2}\n", WEIGHTED),
    "array.mtx": "%%MatrixMarket matrix array real symmetric\n4 4\n0\n5\n0\n7\n0\n4\n0\n0\n6\n0\n",
    "ring.edgelist": "# a ring\n" + each("{} {} {}\n", WEIGHTED),
    "attributes.txt": each("{} {} {{'weight': {}}}\n", WEIGHTED),
    "names.txt": each("n{} n{} {}\n", WEIGHTED),
    "weights.csv": "Source,Target,Weight\n" + each("n{},n{},{}\n", WEIGHTED),
    "commas.csv": "From;To;Length\nA;B;5,5\nB;C;3,5\nC;D;6,25\nD;A;6,75\n",
    "weighted.gml": "graph [ "
    + each("node [ id {} ] ", WEIGHTED)
    + each("edge [ source {} target {} value {}e0 ] ", WEIGHTED)
    + "]",
    "weighted.json": json.dumps(
        {
            "nodes": [{"id": a} for a, *_ in WEIGHTED],
            "links": [{"source": a, "target": b, "weight": it} for a, b, it in WEIGHTED],
        }
    ),
    "weighted.graphml": '<graphml><key id="w" attr.name="weight" attr.type="double"/><graph>'
    + each('<node id="{}"/>', WEIGHTED)
    + each('<edge source="{}" target="{}"><data key="w">{}</data></edge>', WEIGHTED)
    + "</graph></graphml>",
}
