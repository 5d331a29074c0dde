"""Fails when the package and the Rust trait drift apart.

The Rust side is read from the reference, which another test ties to the source.
"""

import dataclasses
import inspect
import re
import sys

import pytest
from python_protocols import ROOT

sys.path.insert(0, str(ROOT / "python"))
import manet_multipath as manet

REFERENCE = (ROOT / "docs/protocol-reference.md").read_text()
PROXY = (ROOT / "rust/python/src/proxy.rs").read_text()
VIEWS = (ROOT / "rust/python/src/views.rs").read_text()
RUST = re.sub(r" *///.*\n", "", REFERENCE)


def block(opening):
    found = re.findall(rf"^{opening}\b[^\n]*\{{\n(.*?)^\}}", RUST, re.M | re.S)
    return "".join(found)


def functions(text):
    """Each function with the names of its arguments. Python cannot name one `from`."""
    found = re.findall(r"fn (\w+)(?:<[^(]*>)?\((.*?)\)(?: -> [^;]*)?;", text, re.S)
    names = {name: re.findall(r"(\w+): ", arguments) for name, arguments in found}
    return {name: [each.replace("from", "sender") for each in names[name]] for name in names}


def methods(cls):
    public = {name: getattr(cls, name) for name in vars(cls) if not name.startswith("_")}
    signatures = {name: inspect.signature(f) for name, f in public.items() if inspect.isfunction(f)}
    return {name: [p for p in each.parameters if p != "self"] for name, each in signatures.items()}


def fields(name):
    return re.findall(r"pub (\w+):", block(f"pub struct {name}"))


def test_the_methods():
    trait = functions(block("pub trait Protocol"))
    assert methods(manet.Protocol) == trait
    passed_on = re.findall(r"fn (\w+)", PROXY.split("impl Protocol for Proxy")[1])
    assert set(passed_on) == set(trait)


def test_the_rules_and_their_defaults():
    assert [field.name for field in dataclasses.fields(manet.Rules)] == fields("Rules")
    words = {"false": False, "true": True, "None": None, "&[]": (), "Vec::new()": ()}
    words |= {"Paths::Single": manet.Single(), "Answering::AnyNode": manet.AnyNode()}
    defaults = re.findall(r"^        (\w+): (.*),", block("impl Rules"), re.M)
    aodv = {name: words[text] if text in words else float(text) for name, text in defaults}
    assert vars(manet.Rules()) == aodv


@pytest.mark.parametrize("enum", ["Paths", "Answering"])
def test_the_choices_in_the_rules(enum):
    variants = re.findall(r"^    (\w+)( \{.*?\})?,", block(f"pub enum {enum}"), re.M | re.S)
    assert len(variants) > 1
    for name, members in variants:
        own = [field.name for field in dataclasses.fields(getattr(manet, name))]
        assert own == re.findall(r"(\w+): ", members)


def test_the_parts_and_the_methods_that_they_call():
    parts = functions(block("impl Part"))
    assert methods(manet.Part).keys() == parts.keys()
    for name, own in methods(manet.Part).items():
        part = getattr(manet.Part, name)(*own)
        assert [*part.arguments, *filter(None, [part.method])] == parts[name]
        assert part.name == name


def test_what_a_method_sees():
    section = RUST.split("## What a method sees")[1].split("## Helpers")[0]
    names = re.findall(r"^pub (?:struct|enum) (\w+)", section, re.M)
    assert len(names) > 12
    for name in [*names, "Disjoint"]:
        cls = getattr(manet, name)
        if variants := re.findall(r"^    (\w+),", block(f"pub enum {name}"), re.M):
            assert list(cls.__members__) == variants
        elif hasattr(cls, "_fields"):
            assert list(cls._fields) == fields(name)
            # The proxy sends them by position.
            sent = re.search(rf"^    {name} \|it\|(.*?);", VIEWS, re.M | re.S)
            assert name == "Answer" or re.findall(r"it\.(\w+)", sent[1]) == fields(name)
        elif name != "Metrics":
            assert methods(cls) == functions(block(f"impl(?:<'a>)? {name}"))
    here = manet.Here(*inspect.signature(manet.Here).parameters)
    assert [name for name in vars(here) if not name.startswith("_")] == fields("Here")


def test_the_helpers_and_the_kinds_of_parameter():
    helpers = functions(RUST.split("## Helpers")[1].split("## Parts")[0])
    # Times are seconds already.
    del helpers["seconds"]
    assert {n: list(inspect.signature(getattr(manet, n)).parameters) for n in helpers} == helpers
    by_the_defaults_type = {"real", "count", "flag"}
    kinds = functions(block("impl Parameter")).keys() - by_the_defaults_type
    assert methods(manet.Parameter).keys() == kinds


def test_the_version():
    assert f'\nversion = "{manet.__version__}"\n' in (ROOT / "Cargo.toml").read_text()
