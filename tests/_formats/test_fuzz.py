"""Damaged and oversized input gives our own errors, and quickly."""

import gzip
import json
import time

import pytest
from fuzzing import (
    CERTIFICATES,
    FRAGMENTS,
    GRAMMARS,
    JSON_VALUES,
    SAMPLES,
    altered,
    sentence,
    spliced,
    try_certificate,
    try_file,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import symineq as si
from symineq import checker
from symineq._api.files import parse_problem, render_problem
from symineq._formats import decoding, lines
from symineq._formats.table import FORMATS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
positions = st.integers(0, 1000)
splices = st.lists(
    st.tuples(positions, st.integers(0, 6), st.sampled_from(FRAGMENTS)), min_size=1, max_size=3
)
alterations = st.lists(st.tuples(positions, st.sampled_from(JSON_VALUES)), min_size=1, max_size=3)

AROUND_A_NUMBER = {
    "ineq": "x <= {}",
    "tex": r"x \le {}",
    "ine": "begin\n1 2 real\n{} 1\nend",
    "ext": "V-representation\nbegin\n1 2 real\n1 {}\nend",
    "mps": "ROWS\n L r\nCOLUMNS\n x r {}\nENDATA",
    "lp": "min x\nst\nx <= {}\nend",
    "smt2": "(declare-const x Real)(assert (< x {}))",
    "ieq": "DIM = 1\nINEQUALITIES_SECTION\nx1 <= {}\nEND",
    "poi": "DIM = 1\nCONV_SECTION\n{}\nEND",
    "csv": "x,b\n1,{}",
    "tsv": "x\tb\n1\t{}",
}
OVERSIZED = {
    "exponent": "1e999999999",
    "tower": "9**9**9**9",
    "digits": "9" * 500_001,
    "brackets": "(" * 200_000 + "1" + ")" * 200_000,
}


@pytest.mark.parametrize("name", SAMPLES)
@seeded
@given(edits=splices)
def test_damaged_files(name, edits):
    try_file(name, spliced(SAMPLES[name], edits))


@pytest.mark.parametrize("format", GRAMMARS)
@seeded
@given(choices=st.binary(min_size=4, max_size=16))
def test_well_formed_sentences(format, choices):
    try_file(f"sentence.{format}", sentence(format, choices))


@pytest.mark.parametrize("kind", checker._CHECKS)
@seeded
@given(changes=alterations, edits=splices)
def test_damaged_certificates(kind, changes, edits):
    assert si.verify(CERTIFICATES[kind])
    try_certificate(altered(CERTIFICATES[kind], changes))
    try_certificate(spliced(CERTIFICATES[kind].encode(), edits))


@pytest.mark.parametrize(
    "text",
    [
        "x < 1e5000 or x > 2e5000",
        "x <= ((y + (if (exists k: x < k) then x))^x)^x",
        "x < (-2)^max(sqrt(if (-2)^y < -2 then (if y > 0 then 1 else x) else pi), sqrt(x))",
        "forall y: 0 < min(0, ((-2)^pi)^(-2))",
        "y = " + "sign(" * 17 + "x" + ")" * 17,
        "x <= exp(mod(log(1e5000), min(x, y)^0))",
        "x <= 0*mod(-2, floor(floor(floor(floor(floor(floor(floor(pi))))))))",
    ],
)
def test_what_the_fuzzer_found(text):
    for padding in range(len(FORMATS)):
        try_file("found.ineq", text.encode() + b" " * padding)


def test_text_too_deep_to_read_is_not_written():
    formula = "".join(f"({'or' if k % 2 else 'and'} (< x {k}) " for k in range(60)) + "p" + ")" * 60
    problem = parse_problem(f"(declare-const x Real)(declare-const p Bool)(assert {formula})", "-")
    with pytest.raises(si.InputError, match="would not read back"):
        render_problem(problem, "ineq")


def assert_refused_quickly(action, error, reason=None):
    start = time.process_time()
    with pytest.raises(error, match=reason):
        action()
    assert time.process_time() - start < 5


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("kind", OVERSIZED)
def test_oversized_numbers(format, kind):
    template = AROUND_A_NUMBER[format]
    assert parse_problem(template.format(1), "-", format).system
    text = template.format(OVERSIZED[kind])
    assert_refused_quickly(lambda: parse_problem(text, "-", format), si.ParseError)


@pytest.mark.parametrize("quote", ['"', ""])
@pytest.mark.parametrize("value", [*OVERSIZED.values(), "[" * 200_000], ids=[*OVERSIZED, "lists"])
def test_oversized_certificates(value, quote):
    text = CERTIFICATES["feasible"].replace('"3"', quote + value + quote)
    assert_refused_quickly(lambda: si.verify(text), si.CertificateError)


def test_a_certificate_cannot_grow_its_sums(monkeypatch):
    monkeypatch.setattr(checker._rows, "MOST_DIGITS", 30)
    document = json.loads(CERTIFICATES["feasible"])
    document["point"] = {"x": f"1/{3**50}", "y": f"1/{7**30}"}
    with pytest.raises(si.CertificateError, match="denominator of over 30 digits"):
        si.verify(document)


@pytest.mark.parametrize(
    ("format", "text", "reason"),
    [
        ("ine", "begin\n100000000000 3 rational\nend", "10,000,000"),
        ("ext", "hull\nbegin\n1 100000000000 rational\nend", "100,000"),
        ("poi", "DIM = 100000000000\nEND", "100,000"),
        ("csv", "x," * 200_000 + "b", "100,000 columns"),
        ("ineq", "x <= (a^9999)^9999", "power is beyond"),
        ("ineq", "x <= (a + b + c + d)^1000", "10,000 terms"),
        ("ineq", "x <= " + "+".join(f"1/(1e30000 + {k})" for k in range(9)), "200,000 digits"),
    ],
    ids=range(7),
)
def test_oversized_shapes(format, text, reason):
    assert_refused_quickly(lambda: parse_problem(text, "-", format), si.ParseError, reason)


@pytest.mark.parametrize("format", FORMATS)
def test_gzip_bombs(tmp_path, monkeypatch, format):
    monkeypatch.setattr(decoding, "MAX_BYTES", 2**20)
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"1" * 2**20) * 500)
    assert_refused_quickly(lambda: si.read(tmp_path / "bomb.gz", format), si.ParseError, "limit")


def test_too_many_lines(monkeypatch):
    monkeypatch.setattr(lines, "MAX_LINES", 10)
    assert si.System.parse("x <= 1" + "\r\n" * 10)
    with pytest.raises(si.ParseError, match="10 lines"):
        si.System.parse("x <= 1" + "\n" * 11)
