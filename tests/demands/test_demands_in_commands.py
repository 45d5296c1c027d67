"""The flags and tables for demands, risks and prices, and what the commands say of them."""

import csv
from pathlib import Path

import networkx
import openpyxl
import pytest
from cli.running import SHARED, answer, needs_shared, put, refusal, vftaws

from vftaws_core import Demand, InputError, Sites, read_demands, read_prices, read_risks

PLAN = [
    "--gateways",
    "role=gateway",
    "--optional",
    "role=relay",
    "--max-length",
    "5km",
    "--max-hops",
    "3",
    "-t",
    "inf",
]


@pytest.fixture(autouse=True)
def sites(_in_an_empty_folder):
    rows = "G1,0,0,gateway,,\nG2,9,0,gateway,,\n=A,2,2,village,,low\nB,7,2,village,,\n"
    rows += "H1,4.5,1,relay,70,low\nH2,4.5,3,relay,,\nH3,4.5,9,relay,5,\n"
    return Sites.read(put("sites.csv", f"name,x (km),y (km),role,price (EUR),zone\n{rows}"))


def test_a_plan_from_the_files_to_every_output():
    outputs = [f"-onet.{it}" for it in ("vftaws", "csv", "xlsx", "graphml", "gpkg", "geojson", "svg")]
    found = answer(
        "build",
        "sites.csv",
        *PLAN,
        "--max-length",
        4.9,
        "--price-per-site",
        90,
        "--price-per-link",
        1,
        *outputs,
    )
    assert (found["relays"], found["price_parts"]) == (["H1"], {"length": 0, "links": 4, "sites": 70})
    assert (found["least_room"][0]["limit"], found["columns"]["unused"]) == ("max_hops", ["zone"])
    parts = {it["name"]: it["plan"] for it in networkx.read_graphml("net.graphml").nodes.values()}
    assert [parts[it] for it in ("G1", "B", "H1", "H2")] == [
        "gateway",
        "served",
        "built relay",
        "unused relay",
    ]
    assert "unused relay" in Path("net.svg").read_text(encoding="utf-8")
    with Path("net.csv").open(encoding="utf-8") as file:
        assert {row["price"] for row in csv.DictReader(file)} == {"1.0"}

    assert answer("verify", "net.vftaws")["price"] == 74
    assert answer("verify", "sites.csv", "--links", "net.csv", *PLAN)["proven"]
    witness = answer("verify", "net.vftaws", "--max-hops", 1, code=1)["witness"]
    assert (witness["limit"], witness["bound"], witness["demand"]) == ("max_hops", 1, "demand 1")
    route = answer("route", "net.vftaws", "B", "--fail", "G2")
    assert (route["route"][-1], route["missed"]) == ("G1", None)
    assert (
        answer("route", "net.vftaws", "B", "--fail", "G2", "--max-cost", "5km", code=1)["missed"]
        == "max_cost"
    )
    assert answer("prune", "net.vftaws", "-k", 0)["relays"] == []
    table = answer("compare", "net.vftaws", "-k", "0,1,5", "-t", "inf", "--plot", "chart.svg")
    assert [(it["faults"], it["price"]) for it in table["networks"][:3]] == [(0, 2), (1, 74), (0, 74)]
    assert "k = 5, t = inf is left out" in table["warnings"][0]


def test_a_missed_limit_writes_nothing():
    message = refusal("build", "sites.csv", *PLAN, "--max-cost", "3km", "-o", "net.csv", code=3)
    assert "demand 1, from =A to any gateway, with G1 failed: the best route within its" in message
    assert not Path("net.csv").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--gateways G1,G3", "no site is called 'G3'"),
        ("--optional role=hill", "no site has 'hill' as its 'role'"),
        ("--among H1,B --optional H1", "is optional"),
        ("--price-per-km -3", "--price-per-km is -3"),
        ("--price-per-link fee", "there is no --allowed"),
        ("--price-per-site fee --optional H1", "no column 'fee'"),
        ("--risks ducts.csv", "no such file"),
        ("--risks duct", "no column of the links or of the sites"),
        ("-t inf", "unless there are demands"),
        ("--gateways G1 --verifier sampled", "understands 'demands'"),
    ],
)
def test_a_bad_flag_is_named(flags, message):
    assert message in refusal("build", "sites.csv", *flags.split())


def test_a_column_of_prices_counts_only_beside_a_new_flag():
    put("allowed.csv", "source,target,price,fee\nG1,B,9,1\nG1,H1,1,7\nH1,B,2,7\n")
    given = "build", "sites.csv", "--allowed", "allowed.csv", "-k", 0
    assert "price" not in answer(*given)
    assert answer(*given, "--among", "G1,B")["price"] == 3
    assert answer(*given, "--among", "G1,B", "--price-per-link", "fee")["price"] == 1


def test_risks_come_from_tables_and_from_columns():
    put("links.csv", "source,target,length (km),duct\nG1,B,9,\nG1,H2,6,d1;d2\nH2,B,3,\nB,G1,8,d1\n")
    given = "sites.csv", "--links", "links.csv", "--among", "G1,B"
    assert answer("verify", *given)["proven"]
    for source in ("duct", "links.csv"):
        found = answer("verify", *given, "--risks", source, code=1)
        assert (found["witness"]["failed_risks"], found["risks"]) == (["d1"], ["d1", "d2"])
    assert "such as G1 to B: the shortest with a length counts, here 8 km" in found["warnings"][0]
    assert "lead one through a site" in found["warnings"][0]
    audited = answer("audit", *given, "--risks", "duct", "--risks", "zone", "-o", "mended.vftaws")
    assert [(it["risk"], it["breaks"]) for it in audited["critical_risks"]] == [
        ("d1", 1),
        ("d2", 0),
        ("low", 0),
    ]
    assert answer("route", "mended.vftaws", "G1", "B", "--fail-risk", "d1")["missed"] is None
    assert "no risk is called 'd9'" in refusal("route", "mended.vftaws", "G1", "B", "--fail-risk", "d9")


def test_backups_as_one_table():
    answer("build", "sites.csv", *PLAN, "-o", "net.vftaws")
    every = answer("route", "net.vftaws", "--backups", "-o", "all.csv", "-o", "all.xlsx")["backups"]
    with Path("all.csv").open(encoding="utf-8") as file:
        rows = [(it["source"], it["rank"]) for it in csv.DictReader(file)]
    assert rows == [("'=A", "1"), ("'=A", "2"), ("B", "1"), ("B", "2")]
    cell = openpyxl.load_workbook("all.xlsx")["backups"]["E2"]
    assert (cell.value, cell.data_type) == (" > ".join(every[0]["route"]), "s")
    own = answer("route", "net.vftaws", "B", "--backups", "--fail", "G2")["backups"]
    assert [it["whole"] for it in own] == [False, True]
    assert "FAILS" in vftaws("route", "net.vftaws", "B", "--backups", "-k", 2).out


def test_a_table_of_demands(sites, caplog):
    text = "From;To;Max delay (ms);Max hops;k;stretch;remark\ng1;B;4,5;;2;;x\n"
    text += 'role=village;"G1;G2";30 km;4;;inf;\nG1|G2|B;;;;;1,5;\n'
    assert read_demands(put("d.csv", text), sites) == [
        Demand(pairs=[("G1", "B")], max_cost="4.5 ms", faults=2, name="d.csv, line 2"),
        Demand(
            among="role=village",
            to=["G1", "G2"],
            max_cost="30.0 km",
            max_hops=4,
            stretch=1e999,
            name="d.csv, line 3",
        ),
        Demand(among=["G1", "G2", "B"], stretch=1.5, name="d.csv, line 4"),
    ]
    assert "the column 'remark' is not used" in caplog.text
    found = answer("build", "sites.csv", "--demands", "d.csv", "--max-hops", 3, "--effort", 0)
    assert [it["max_hops"] for it in found["demands"]] == [3, 4, 3]


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_demands, "source,target\nG1,Z\n", "line 2, column 'target': no site is called 'Z'"),
        (read_demands, "source,target,max_hops\nG1,B,2.5\n", "line 2: max_hops must be a whole number"),
        (read_demands, "source,target,max_cost\nG1,B,soon\nG2,B,1\n", "line 2, column 'max_cost'"),
        (read_demands, "source,target,max_cost (EUR)\nG1,B,5\n", "no unit of length or time"),
        (read_demands, "source,target\n", "has no demands"),
        (read_risks, "source,target\nG1,B\n", "no column names the groups"),
        (read_risks, "source,target,duct\n,B,A4\n", "line 2: it needs a site, or the source and the target"),
        (read_risks, "risk,site\nflood,Z\n", "line 2, column 'site': no site is called 'Z'"),
        (read_prices, "source,target,price\nG1,B,-2\n", "line 2, column 'price': the price -2 is negative"),
        (read_prices, "source,target,price\nG1,B,2\nB,G1,3\n", "line 3.*another price"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(sites, read, text, message):
    with pytest.raises(InputError, match=message):
        read(put("table.csv", text), sites)


def test_a_table_of_risks_has_links_and_sites(sites):
    table = put("risks.csv", "group,source,target\nduct,G1,B\nflood,H1,\nduct;flood,H2,B\n")
    assert read_risks(table, sites) == {"duct": [("G1", "B"), ("H2", "B")], "flood": ["H1", ("H2", "B")]}


@needs_shared
def test_the_backbone():
    sites, links, candidates = (
        SHARED / "planning" / f"backbone_{it}.csv" for it in ("sites", "links", "candidates")
    )
    flags = [
        "--risks",
        "duct",
        "--among",
        "role=DC",
        "--max-cost",
        "4.5ms",
        "--price-per-km",
        "20000",
        "--price-per-link",
        "30000",
    ]
    found = answer(
        "build", sites, "--keep", links, "--allowed", candidates, *flags, "--verifier", "exhaustive"
    )
    assert (found["price"] <= 9.6e6, found["proven"]) == (True, True)


@needs_shared
def test_the_valley():
    ground = "--terrain", SHARED / "terrain" / "elev_vinschgau.tif", "--mast-height", "mast (m)"
    flags = [
        "--frequency",
        "5.8GHz",
        "--max-length",
        "10km",
        "--gateways",
        "role=gateway",
        "--optional",
        "role=relay",
    ]
    limits = ["-k", "0", "-t", "inf", "--max-hops", "4", "--max-degree", "4"]
    assert (
        len(answer("build", SHARED / "planning" / "valley_sites.csv", *ground, *flags, *limits)["relays"])
        == 4
    )


def test_one_group_is_never_taken_for_two(sites, caplog):
    rows = 'G1,B,Duct 7\nG1,H1,"duct 7, d2"\nH1,B,d2\nH2,B,"Ulm, north"\nG2,B,-\nG2,H1,none\nG2,H2,\n'
    found = read_risks(put("risks.csv", f"source,target,risk\n{rows}"), sites)
    assert {name: len(members) for name, members in found.items()} == {"Duct 7": 2, "d2": 2, "Ulm, north": 1}
    assert "line 8, column 'risk': this row names no group" in caplog.text


@pytest.mark.parametrize("heading", ["Price [EUR]", "price_eur", "PRICE"])
def test_a_price_may_name_its_currency_but_is_no_rate(sites, heading):
    assert read_prices(put("p.csv", f"source,target,{heading}\nB,G1,7\n"), sites) == {("G1", "B"): 7}
    with pytest.raises(InputError, match="is a rate"):
        read_prices(put("p.csv", "source,target,price (EUR/km)\nB,G1,7\n"), sites)


def test_a_sites_price_has_the_decimal_mark_of_its_file():
    put("de.csv", "name;x;y;price\nA;0;0;\nB;9;0;\nH1;4,5;1;8.000\nH2;4,5;2;900,5\n")
    found = answer("build", "de.csv", "-k", 0, "--optional", "H1,H2", "--max-length", 6)
    assert (found["relays"], found["price"]) == (["H2"], 900.5)


def test_what_has_no_price_is_named():
    put("allowed.csv", "source,target,price\nG1,B,9\nG1,H1,\nH1,B,\n")
    found = answer("build", "sites.csv", "--allowed", "allowed.csv", "-k", 0, "--among", "G1,B")
    assert "2 of the allowed links have no price, and so are free" in found["warnings"]


def test_a_route_answers_to_each_demand_on_its_ends():
    put("links.csv", "source,target\nG1,H3\nH3,B\n")
    put("demands.csv", "source,target,max_hops,max_cost,k\nG1,B,3,,0\nG1,B,,9,0\n")
    given = "sites.csv", "--links", "links.csv", "--demands", "demands.csv"
    assert answer("route", *given, "G1", "B", code=1)["missed"] == "max_cost"
    assert "with no failure, each demand" in vftaws("verify", *given, "-k", 2).out


@pytest.mark.parametrize("last_tab", ["\t", ""])
def test_empty_cells_between_tabs_shift_no_limit(last_tab, tmp_path):
    path = tmp_path / "demands.tsv"
    path.write_text(f"source\ttarget\tmax_cost\tmax_hops\nA\tB\t4.5 km{last_tab}\nB\tC\t\t4\n")
    found = read_demands(path, Sites([(0, 0), (1, 0), (2, 0)], names="ABC"))
    assert [(it.max_cost, it.max_hops) for it in found] == [("4.5 km", None), (None, 4)]
