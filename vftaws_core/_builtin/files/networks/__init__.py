"""Formats that list nodes and the links between them.

Each module has a pattern for the `START` of its files, and can `parse` them into a `Listing`.
"""

#: For each module, the extensions that are its own, and what its format is called.
FORMATS = {
    "graphml": (".graphml", "GraphML"),
    "gml": (".gml", "a graph in GML"),
    "node_link": ("", "JSON"),
    "sndlib": (".sndlib", "a network of SNDlib"),
    "dimacs": (".gr .co .col .dimacs", "a DIMACS graph"),
    "steiner": (".stp", "a Steiner instance"),
    "matrix_market": (".mtx", "a Matrix Market file"),
    "edge_list": (".edgelist .edges .ncol", "a list of links"),
}
