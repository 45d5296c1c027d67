"""All that a release made public is still there, and is called in the same way. More may be added."""

import json
from pathlib import Path

import pytest
from release import surface

RELEASES = ["3eb9dcb", "e903c2e"]

#: The default method is the best one that there is, so it may change. The released ones stay by name.
FREE_DEFAULTS = {("vftaws_core.build", "method"), ("build --method", "default")}
#: `route` takes two sites as it did, and now also one or none.
WIDENED = {("route argument 2", "values"), ("route argument 2", "required")}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(params=RELEASES)
def release(request):
    return json.loads(Path(__file__).with_name(f"{request.param}.json").read_text(encoding="utf-8"))


def broken_calls(name, released, current):
    """Why a call that was written for the `released` arguments could go wrong with the `current` ones."""
    now = {argument["name"]: argument for argument in current}
    for position, old in enumerate(released):
        if (new := now.pop(old["name"], None)) is None:
            yield f"{name} has lost {old['name']}"
        elif new["kind"] != old["kind"]:
            yield f"{name}: {old['name']} is now {new['kind']}"
        elif old["kind"] in POSITIONAL and current.index(new) != position:
            yield f"{name}: {old['name']} has moved"
        elif "default" in old and "default" not in new:
            yield f"{name}: {old['name']} is now required"
        elif "default" in old and new != old and (name, old["name"]) not in FREE_DEFAULTS:
            yield f"{name}: {old['name']} has another default"
    for new in now.values():
        if "default" not in new and not new["kind"].startswith("VAR_"):
            yield f"{name}: {new['name']} is new and required"


def test_names_and_their_arguments(release):
    current, problems = surface.names(), []
    for name, old in release["names"].items():
        if (new := current.get(name)) is None:
            problems.append(f"{name} is gone")
            continue
        if "arguments" in old:
            problems += broken_calls(name, old["arguments"], new.get("arguments", []))
        if "bases" in old:
            problems += [f"{name} is no longer a {it}" for it in old["bases"] if it not in new["bases"]]
            problems += [f"{name} now needs {it}" for it in new["abstract"] if it not in old["abstract"]]
    assert problems == []


def test_flags(release):
    current, problems = surface.flags(), []
    for flag, old in release["flags"].items():
        if (new := current.get(flag)) is None:
            problems.append(f"{flag} is gone")
            continue
        problems += [f"{flag} has lost {it}" for it in old["choices"] if it not in new["choices"]]
        problems += [
            f"{flag} has changed: {key}"
            for key in old.keys() - {"choices"}
            if new[key] != old[key] and (flag, key) not in FREE_DEFAULTS | WIDENED
        ]
    commands = {flag.split()[0] for flag in release["flags"]}
    for flag in current.keys() - release["flags"].keys():
        if current[flag]["required"] and flag.split()[0] in commands:
            problems.append(f"{flag} is new and required")
    assert problems == []


@pytest.mark.parametrize("part", ["hooks", "json_keys", "offers"])
def test_nothing_is_missing_from_the_lists(release, part):
    current = getattr(surface, part)()
    assert release[part].keys() - current.keys() == set()
    assert [(key, it) for key, items in release[part].items() for it in items if it not in current[key]] == []


@pytest.mark.parametrize(
    ("changed", "problem"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: 0, None),
        (lambda a, *, c=2: 0, "f has lost b"),
        (lambda a, d=0, b=1, *, c=2: 0, "f: b has moved"),
        (lambda a, *, b=1, c=2: 0, "f: b is now KEYWORD_ONLY"),
        (lambda a, b, *, c=2: 0, "f: b is now required"),
        (lambda a, b=1, *, c=3: 0, "f: c has another default"),
        (lambda a, b=1, *, c=2, d: 0, "f: d is new and required"),
    ],
)
def test_each_way_to_break_a_call_is_noticed(changed, problem):
    released = surface.arguments_of(lambda a, b=1, *, c=2: 0)
    assert list(broken_calls("f", released, surface.arguments_of(changed))) == ([problem] if problem else [])
