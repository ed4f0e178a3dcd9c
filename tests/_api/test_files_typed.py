"""Every format, as people type and save it."""

import re

import pytest
from fuzzing import SAMPLES

from symineq import read
from symineq._api.files import parse_problem

NAMES = [
    *["plan.ineq", "prism.ine", "wedge.ext", "diet.mps", "workshop.lp", "jobs.smt2"],
    *["tent.ieq", "wedge.poi", "workshop.csv"],
]
KEYWORDS = (
    r"(?i)\b(?:eliminate|begin|end(?:ata)?$|rational|linearity|project|representation|rows|columns"
    r"|ranges|bounds|max(?:imize)?|subject to|assert|let|real|dim|valid|\w+_section|label)\b"
)
FORMS = {
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "minus signs": lambda text: re.sub(r"-(?=[0-9 x])", "\u2212", text),
    "comparison signs": lambda text: text.replace("<=", "≤").replace(">=", "≥"),
    "letter case": lambda text: re.sub(KEYWORDS, lambda word: word[0].swapcase(), text),
    "commas": lambda text: text.replace("\n", ",\n"),
    "semicolons": lambda text: text.replace("\n", " ;\n"),
    "blank lines": lambda text: text.replace("\n", "\r\n\r\n"),
    "carriage returns": lambda text: text.replace("\n", "\r"),
}


# SMT-LIB has no use for commas.
@pytest.mark.parametrize(
    ("name", "form"), [(n, f) for n in NAMES for f in FORMS if (n, f) != ("jobs.smt2", "commas")]
)
def test_typed_forms(tmp_path, name, form):
    clean = SAMPLES[name].decode().replace("|paint shop|", "paint")
    for saved_name, encoding in [(name.upper(), "utf-8-sig"), ("sample.txt", "utf-16")]:
        (tmp_path / saved_name).write_bytes(FORMS[form](clean).encode(encoding))
        assert read(tmp_path / saved_name) == parse_problem(clean, name)
