"""Reading Open-PSA fault trees."""

import pytest

import asm
from tests.support import close, mistakes, solved

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")


def tree(formula, more=""):
    events = "\n".join(
        f'<define-basic-event name="{name}"><float value="{p}"/></define-basic-event>'
        for name, p in zip("abc", (0.1, 0.2, 0.3), strict=True)
    )
    return f"""<?xml version="1.0"?>
<opsa-mef>
<define-fault-tree name="plant">
<define-gate name="top">{formula}</define-gate>{more}
</define-fault-tree>
<model-data>{events}</model-data>
</opsa-mef>"""


@pytest.mark.parametrize(
    ("formula", "probability"),
    [
        (A, 0.1),
        (f"<and>{A}{B}</and>", 0.02),
        (f"<or>{A}{B}{A}</or>", 0.28),
        (f"<not>{A}</not>", 0.9),
        (f"<xor>{A}{B}</xor>", 0.26),
        (f'<atleast min="2">{A}{B}{C}</atleast>', 0.098),
        (f"<and>{C}<or>{A}<not>{B}</not></or></and>", 0.3 * 0.82),
    ],
)
def test_connectives(formula, probability):
    assert solved(tree(formula)).unreliability == close(probability)


def test_each_top_gate_is_a_hazard():
    more = f"""<define-gate name="inner"><or>{A}{B}</or></define-gate>
        <define-gate name="other"><and><gate name="inner"/>{C}</and></define-gate>"""
    result = asm.solve(asm.loads(tree('<gate name="inner"/>', more)))
    assert {name: result[name].unreliability for name in result} == close(
        {"top": 0.28, "other": 0.084}
    )
    assert (result.time, result.title, result["top"].kind) == (8760, "plant", "hazard")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "windows-1251", "koi8-r"])
def test_encodings(write, encoding):
    text = tree(A).replace("plant", "станция").replace("?>", f' encoding="{encoding}"?>')
    assert asm.load(write(("\n" + text).lstrip().encode(encoding), "t.xml")).title == "станция"


@pytest.mark.parametrize(
    ("text", "code", "words", "line"),
    [
        (tree(A, '<define-event-tree name="x"/>'), "unsupported", "<define-event-tree>", 4),
        (tree(f"<majority>{A}</majority>"), "unsupported", "<majority>", 4),
        (tree('<gate name="gone"/>'), "unknown-name", "`gone`", 4),
        (tree('<gate name="top"/>'), "circular-definition", "cycle", 4),
        (tree("<and/>"), "bad-xml", "at least one", 4),
        (tree(f"<atleast>{A}</atleast>"), "bad-number", "`min`", 4),
        (tree(A).replace("0.1", "1.1"), "out-of-range", "from 0 to 1", 6),
        (tree(A).replace("0.1", "NaN"), "bad-number", "NaN", 6),
        ("\n\n" + tree(A).replace("</define-gate>", ""), "bad-xml", "mismatched tag", 7),
        ('<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef/>', "unsupported", "entity `b`", 1),
        ("<html/>", "bad-xml", "<opsa-mef>", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(text, code, words, line):
    (found,) = (d for d in mistakes(text) if d.code != "no-criterion")
    assert (found.code, found.line) == (code, line)
    assert words in str(found)
