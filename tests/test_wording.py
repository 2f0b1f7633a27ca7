"""Messages name Python's arguments, and not the command's flags."""

import re
import warnings

import pytest

import subsup
from subsup._wording import reword

ROWS = {"u": [1.0, 2.0], "v": [2.0, 1.0], "kind": ["a", "b"]}
SITES = {"id": ["a", "b"], "x": [0.0, 900.0], "y": [0.0, 900.0]}
RESULTS = {"agent": ["a", "a", "b", "b"], "question": [1, 2, 1, 2], "correct": [1, 0, 0, 1]}
PRICES = {"agent": ["a", "b"], "input_price": [1, 2], "output_price": [1, 2]}
TOKENS = {"prompt_tokens": 9, "reply_tokens": 9}


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("use --missing skip, or --missing mean", 'use missing="skip", or missing="mean"'),
        ("but --protocol best can", 'but protocol="best" can'),
        ("with --lat and --lon, or --distance", "with lat=... and lon=..., or distance=..."),
        ("(--demand-id names its column)", "(demand_id=... names its column)"),
        ("as in --group class --at-most 3", 'as in group="class", at_most=3'),
        ("give --lon X --lat Y if so", 'give lon="X", lat="Y" if so'),
        ("give --radius 1.5km.", 'give radius="1.5km".'),
        ('try --id "my id" or --columns a,b', 'try id="my id" or columns=["a", "b"]'),
        ("add --checker if you can", "add checker=True if you can"),
        ("no sheet (option `sheet`, or --sheet)", 'no sheet (see reading={"sheet": ...})'),
        ("say --id rows or --id columns; see --id.", 'say id="rows" or id="columns"; see id=...'),
        ("try --header-row 2", 'try reading={"header_row": 2}'),
        ('a--id.csv, --id.csv, column "--id x": "a"b --id x" was written with --log_samples', None),
    ],
)
def test_flags_become_arguments(message, expected):
    assert reword(message) == (expected or message)


@pytest.mark.parametrize(
    ("job", "data", "options", "expected"),
    [
        (subsup.sample, {"u": [1.0, None]}, {}, 'missing="skip"'),
        (subsup.sample, {"u": [1.0, 900.0], "v": [1.0, 2.0]}, {}, 'scaling="standard"'),
        (subsup.sample, ROWS | {"id": ["a", "a"]}, {}, 'id="none"'),
        (subsup.sample, ROWS, {"group": "kind"}, 'group="kind", at_most=3'),
        (subsup.sample, ROWS, {"at_most": 1}, "group=..."),
        (subsup.sample, ROWS, {"power": 0.5}, "power=..."),
        (subsup.sample, ROWS, {"metric": "cosine", "similarity": "dot"}, "metric=..."),
        (subsup.sample, __file__, {"reading": {"delimiter": "ab"}}, 'reading={"delimiter": ...}'),
        (subsup.place, {"id": ["a"], "height": [1]}, {"radius": 1}, "lat="),
        (subsup.place, SITES, {}, "radius="),
        (subsup.place, SITES, {"radius": 1, "unit": "ells"}, "unit: "),
        (subsup.team, RESULTS, {"prices": PRICES}, "prompt_tokens=..."),
        (subsup.team, RESULTS, {"prices": PRICES, "peers": 1, **TOKENS}, 'view="local"'),
        (subsup.team, RESULTS | {"correct": [1, 0, 0.7, 1]}, {"prices": PRICES, **TOKENS}, "pass_mark=..."),
    ],
)
def test_errors_warnings_and_notes_name_no_flag(job, data, options, expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            said = str(job(data, budget=1, **options))
        except ValueError as error:
            said = str(error)
    said = " ".join([said, *(str(warning.message) for warning in caught)])
    assert expected in said
    assert not re.search("--[a-z]", said)


def test_a_problem_file_hears_of_its_keys(tmp_path):
    (tmp_path / "x.csv").write_text("item,value\na,1\n")
    (tmp_path / "p.toml").write_text(
        "delimiter = 'ab'\n[items]\nfile = 'x.csv'\n[objective]\nkind = 'modular'\ncolumn = 'value'\n"
    )
    with pytest.raises(ValueError, match=r"\(option `delimiter`\)$"):
        subsup.load(tmp_path / "p.toml")
